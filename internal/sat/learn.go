package sat

import (
	"cmp"
	"slices"
)

// longJump is the most literals that a backjump may undo beyond the conflict's own level. They are
// mostly the work of unrelated parts of the problem, and redoing it at each conflict is quadratic.
const longJump = 200

// learn adds a clause that rules out the conflict, backjumps, and assigns what the clause forces.
func (s *solver) learn(conflict int32) {
	top := len(s.levels) - 1
	decision := s.trail[s.levels[top].trail]
	firstFailure := !s.order.atoms[decision.atom()].involved
	learnt := s.analyze(conflict, firstImplicationPoint)
	forced, jump := s.clause(learnt)[0], s.assertionLevel(learnt)

	// An assumption or a mending decision is itself refuted too. Otherwise it would be made and
	// propagated again for each implication point between it and the conflict.
	refutation := int32(noClause)
	if firstFailure && forced != decision.not() {
		refutation = s.analyze(conflict, theDecision)
		jump = max(jump, s.assertionLevel(refutation))
	}
	if s.levels[top].trail-s.levels[jump].trail > longJump {
		jump = top
	}
	s.backtrack(jump)
	s.assert(learnt)
	if refutation != noClause {
		s.assert(refutation)
	}
	s.order.decay()
}

// assert assigns the first literal of a clause just learnt. A unit gets level 0 even above it.
func (s *solver) assert(c int32) {
	literals := s.clause(c)
	s.assign(literals[0], c)
	if len(literals) == 1 {
		s.atoms[literals[0].atom()].level = 0
	}
}

// assertionLevel returns the lowest level at which a clause just learnt forces its first literal.
func (s *solver) assertionLevel(c int32) int {
	if literals := s.clause(c); len(literals) > 1 {
		return int(s.atoms[literals[1].atom()].level)
	}
	return 0
}

// lastLiteral says which of the top level's literals a learnt clause keeps.
type lastLiteral uint8

const (
	firstImplicationPoint lastLiteral = iota
	theDecision
)

// analyze resolves the conflict with the reasons of the top level's literals until one is left. It adds
// the resolvent, that literal first.
func (s *solver) analyze(conflict int32, until lastLiteral) int32 {
	top := int32(len(s.levels))
	s.learnt, s.marked = append(s.learnt[:0], 0), s.marked[:0]
	open := 0
	resolve := func(c int32) {
		s.clauses[c].used = true
		for _, l := range s.clause(c) {
			state := &s.atoms[l.atom()]
			if state.seen || state.level == 0 {
				continue
			}
			state.seen = true
			s.marked = append(s.marked, l.atom())
			s.order.bump(l.atom())
			if state.level == top {
				open++
			} else {
				s.learnt = append(s.learnt, l)
			}
		}
	}
	resolve(conflict)
	for _, l := range slices.Backward(s.trail) {
		s.work++
		state := s.atoms[l.atom()]
		if state.reason == noClause || state.seen && open == 1 && until == firstImplicationPoint {
			s.learnt[0] = l.not()
			break
		}
		if state.seen {
			open--
			resolve(state.reason)
		}
	}
	rest := slices.DeleteFunc(s.learnt[1:], s.redundant)
	for _, a := range s.marked {
		s.atoms[a].seen = false
	}
	return s.add(s.learnt[:1+len(rest)])
}

// redundant reports whether the other literals of the clause being learnt imply l.
func (s *solver) redundant(l literal) bool {
	reason := s.atoms[l.atom()].reason
	if reason == noClause {
		return false
	}
	for _, other := range s.clause(reason) {
		if state := s.atoms[other.atom()]; !state.seen && state.level > 0 {
			return false
		}
	}
	s.clauses[reason].used = true
	return true
}

// add stores a learnt clause, watching its first literal and the latest of the others.
func (s *solver) add(literals []literal) int32 {
	levelOf := func(l literal) int32 { return s.atoms[l.atom()].level }
	slices.SortFunc(literals[1:], func(a, b literal) int { return cmp.Compare(levelOf(b), levelOf(a)) })
	c := clause{start: int32(len(s.literals)), end: int32(len(s.literals) + len(literals)), glue: 1}
	for i := 1; i < len(literals); i++ {
		if levelOf(literals[i]) != levelOf(literals[i-1]) {
			c.glue++
		}
	}
	s.literals, s.clauses = append(s.literals, literals...), append(s.clauses, c)
	s.attach(int32(len(s.clauses) - 1))
	return int32(len(s.clauses) - 1)
}

// reduce drops the half of the learnt clauses that spanned the most levels, the older ones first.
// It runs at level 0, where no learnt clause is needed as a reason.
func (s *solver) reduce() {
	for _, l := range s.trail {
		if state := &s.atoms[l.atom()]; state.reason >= s.given {
			state.reason = noClause
		}
	}
	for l, watches := range s.watches {
		s.watches[l] = slices.DeleteFunc(watches, func(w watch) bool { return w.clause >= s.given })
	}
	learnt := s.clauses[s.given:]
	slices.SortFunc(learnt, func(a, b clause) int { return cmp.Or(cmp.Compare(a.glue, b.glue), cmp.Compare(b.start, a.start)) })
	learnt = learnt[:len(learnt)/2]
	slices.SortFunc(learnt, func(a, b clause) int { return cmp.Compare(a.start, b.start) })

	s.clauses = s.clauses[:s.given]
	end := s.clauses[s.given-1].end
	for _, c := range learnt {
		if c.end-c.start > 1 {
			start := end
			end += int32(copy(s.literals[start:], s.literals[c.start:c.end]))
			s.clauses = append(s.clauses, clause{start: start, end: end, glue: c.glue})
			s.attach(int32(len(s.clauses) - 1))
		}
	}
	s.literals = s.literals[:end]
	s.maxLearnt += 300
}
