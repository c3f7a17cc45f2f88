package sat

import "slices"

// solver is a conflict-driven clause-learning solver that repairs a model instead of building one.
//
// An atom that is not on the trail has its value in model. So the solver decides only where the
// trail, by departing from the model, breaks a clause, and it stops as soon as none is broken.
type solver struct {
	literals    []literal
	clauses     []clause // the given ones, then the learnt
	given       int32
	occurrences groups    // by literal: the given clauses that have it
	watches     [][]watch // by literal: the clauses to visit when it becomes false

	model []bool // by literal
	holds []bool // by literal: whether it is on the trail
	atoms []atomState

	trail      []literal
	levels     []level
	propagated int       // trail[:propagated] is propagated or postponed
	postponed  []literal // false literals whose watches are still to be visited
	checked    cursor    // no clause before it is broken
	committed  int       // trail[:committed] agrees with model

	order      order
	learnt     []literal // scratch space for analysis
	marked     []Atom    // likewise
	maxLearnt  int
	work, stop int64 // the search is interrupted when work passes stop, unless that is 0
}

type clause struct {
	start, end int32
	glue       int32 // of a learnt clause: how many levels it spanned
	used       bool  // whether anything was learnt from it
}

// watch is a clause and one of its literals; while that holds, the clause need not be read.
type watch struct {
	clause  int32
	blocker literal
}

type atomState struct {
	level, reason int32
	phase         literal // its last value on the trail
	seen          bool
}

// level is the solver's state just before a decision.
type level struct {
	trail   int
	checked cursor
}

// cursor points at an occurrence of the negation of a literal on the trail.
type cursor struct{ trail, occurrence int }

// reset takes s.clauses as given, and starts from the model in which every atom is false.
func (s *solver) reset(atoms int) {
	s.given = int32(len(s.clauses))
	s.maxLearnt = 2000 + len(s.clauses)/2
	s.model, s.holds = zeroed(s.model, 2*atoms), zeroed(s.holds, 2*atoms)
	s.atoms = zeroed(s.atoms, atoms)
	s.trail, s.levels, s.postponed = s.trail[:0], s.levels[:0], s.postponed[:0]
	s.propagated, s.committed, s.checked = 0, 0, cursor{}
	s.order.reset(atoms)
	for a := range Atom(atoms) {
		s.model[negative(a)] = true
	}
	s.occurrences.fill(2*atoms, func(put func(group, member int32)) {
		for c := range s.given {
			for _, l := range s.clause(c) {
				put(int32(l), c)
			}
		}
	})
	s.watches = slices.Grow(s.watches[:0], 2*atoms)[:2*atoms]
	for l := range s.watches {
		s.watches[l] = s.watches[l][:0]
	}
	for c := range s.given {
		s.attach(c)
	}
	s.work += int64(len(s.literals))
}

func (s *solver) clause(c int32) []literal { return s.literals[s.clauses[c].start:s.clauses[c].end] }

// attach watches a clause's first two literals. A shorter clause is satisfied at level 0 for good.
func (s *solver) attach(c int32) {
	literals := s.clause(c)
	if len(literals) < 2 {
		return
	}
	s.watches[literals[0]] = append(s.watches[literals[0]], watch{c, literals[1]})
	s.watches[literals[1]] = append(s.watches[literals[1]], watch{c, literals[0]})
}

func (s *solver) assigned(l literal) bool { return s.holds[l] || s.holds[l.not()] }

func (s *solver) assign(l literal, reason int32) {
	s.holds[l] = true
	s.atoms[l.atom()] = atomState{level: int32(len(s.levels)), reason: reason, phase: l}
	s.trail = append(s.trail, l)
}

func (s *solver) decide(l literal) {
	s.levels = append(s.levels, level{len(s.trail), s.checked})
	s.assign(l, noClause)
}

// backtrack keeps the first n decisions, and the learnt units wherever they are on the trail.
func (s *solver) backtrack(n int) {
	if n >= len(s.levels) {
		return
	}
	to := s.levels[n]
	kept := s.trail[:to.trail]
	for _, l := range s.trail[to.trail:] {
		if s.atoms[l.atom()].level == 0 {
			kept = append(kept, l)
			continue
		}
		s.holds[l] = false
		s.order.restore(l.atom())
	}
	s.trail, s.levels, s.postponed = kept, s.levels[:n], s.postponed[:0]
	s.propagated, s.committed, s.checked = to.trail, min(s.committed, to.trail), to.checked
	if s.checked.trail < s.committed {
		s.checked = cursor{trail: s.committed}
	}
}

// manyWatches makes a literal a hub. Hubs propagate last, so that a conflict next to one is found
// without visiting everything else that hangs on it.
const manyWatches = 256

// propagate assigns what the trail forces. It returns a falsified clause, or noClause.
func (s *solver) propagate() int32 {
	for {
		var l literal
		switch {
		case s.propagated < len(s.trail):
			l = s.trail[s.propagated].not()
			s.propagated++
			if len(s.watches[l]) > manyWatches {
				s.postponed = append(s.postponed, l)
				continue
			}
		case len(s.postponed) > 0:
			last := len(s.postponed) - 1
			l, s.postponed = s.postponed[last], s.postponed[:last]
		default:
			return noClause
		}
		if conflict := s.visit(l); conflict != noClause {
			return conflict
		}
	}
}

// visit moves the watches of a false literal to other literals, where there are any.
func (s *solver) visit(l literal) int32 {
	watches := s.watches[l]
	kept := watches[:0]
	s.work += int64(len(watches)) + 1
next:
	for i, w := range watches {
		if s.holds[w.blocker] {
			kept = append(kept, w)
			continue
		}
		literals := s.clause(w.clause)
		if literals[0] == l {
			literals[0], literals[1] = literals[1], l
		}
		w.blocker = literals[0]
		if s.holds[w.blocker] {
			kept = append(kept, w)
			continue
		}
		for k := 2; k < len(literals); k++ {
			if other := literals[k]; !s.holds[other.not()] {
				literals[1], literals[k] = other, l
				s.watches[other] = append(s.watches[other], w)
				continue next
			}
		}
		kept = append(kept, w)
		if s.holds[w.blocker.not()] {
			s.watches[l] = append(kept, watches[i+1:]...)
			return w.clause
		}
		s.assign(w.blocker, w.clause)
	}
	s.watches[l] = kept
	return noClause
}
