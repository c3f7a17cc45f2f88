package sat

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
)

type outcome uint8

const (
	satisfied     outcome = iota // the model satisfies the goal
	blocked                      // the trail falsifies the goal; at level 0, so does every model
	contradictory                // there is no model
	interrupted
)

// solve makes s.model a model, one broken clause at a time.
func (s *solver) solve(ctx context.Context) outcome {
	for c := range s.given {
		switch literals := s.clause(c); {
		case len(literals) == 0 || len(literals) == 1 && s.holds[literals[0].not()]:
			s.clauses[c].used = true
			return contradictory
		case len(literals) == 1 && !s.holds[literals[0]]:
			s.assign(literals[0], c)
		}
	}
	for c := range s.given {
		// The trail may satisfy a clause only until it is undone, so it is the model that counts.
		if !slices.ContainsFunc(s.clause(c), func(l literal) bool { return s.model[l] }) {
			if result := s.repair(ctx, s.clause(c)); result != satisfied {
				return result
			}
		}
	}
	if ctx.Err() != nil {
		return interrupted
	}
	return satisfied
}

// settle leaves just those candidates on the trail that are true in every model.
//
// It assumes one candidate after another to be false. The assumptions pile up, so what many of them
// imply is propagated once. A candidate that the pile makes true waits for the next pass; the first
// of a pass never does. The order is shuffled so that, as in quicksort, a chain of candidates that
// imply each other is cut near its middle and not worn down from one end.
func (s *solver) settle(ctx context.Context, candidates []Atom) outcome {
	var random rand.PCG
	for i := range candidates {
		j := random.Uint64() % uint64(i+1)
		candidates[i], candidates[j] = candidates[j], candidates[i]
	}
	for {
		s.backtrack(0)
		waiting := 0
		for i, a := range candidates {
			if s.model[positive(a)] && !s.holds[positive(a)] {
				if s.repair(ctx, []literal{negative(a)}) == interrupted {
					return interrupted
				}
			}
			if s.model[positive(a)] && (!s.holds[positive(a)] || s.atoms[a].level > 0) {
				candidates[i], candidates[waiting] = candidates[waiting], a
				waiting++
			}
		}
		candidates = candidates[:waiting]
		if waiting == 0 {
			s.backtrack(0)
			return satisfied
		}
	}
}

// restartUnit is the number of conflicts that the Luby sequence is multiplied by.
const restartUnit = 100

// repair changes the model to satisfy goal, without breaking a clause that it satisfied.
// A goal of one literal is an assumption.
func (s *solver) repair(ctx context.Context, goal []literal) outcome {
	s.order.forget()
	conflicts, restarts := 0, uint(1)
	for {
		if ctx.Err() != nil || s.stop > 0 && s.work > s.stop {
			return interrupted
		}
		if conflict := s.propagate(); conflict != noClause {
			if len(s.levels) == 0 {
				s.clauses[conflict].used = true
				return contradictory
			}
			s.learn(conflict)
			conflicts++
			continue
		}
		// A long trail is costly to rebuild, so it takes more conflicts to give it up.
		crowded := len(s.clauses)-int(s.given) > s.maxLearnt
		if crowded || conflicts >= restartUnit*luby(restarts)+len(s.trail)/4 {
			conflicts, restarts = 0, restarts+1
			s.backtrack(0)
			if crowded {
				s.reduce()
			}
			continue
		}
		broken := goal
		if !s.broken(goal) {
			if a, ok := s.order.next(s.holds); ok {
				s.decide(s.atoms[a].phase)
				continue
			}
			broken = s.nextBroken()
			if broken == nil {
				s.commit()
				return satisfied
			}
		}
		l, ok := s.choose(broken)
		if !ok {
			return blocked
		}
		s.decide(l)
	}
}

// luby returns the ith of 1, 1, 2, 1, 1, 2, 4, …, counting from 1.
func luby(i uint) int {
	for i&(i+1) != 0 {
		i -= 1<<(bits.Len(i)-1) - 1
	}
	return int(i+1) / 2
}

// broken reports whether a clause is false in the model as the trail overrides it.
func (s *solver) broken(literals []literal) bool {
	return !slices.ContainsFunc(literals, func(l literal) bool {
		return s.holds[l] || s.model[l] && !s.holds[l.not()]
	})
}

// nextBroken returns a clause that the trail has broken, or nil.
func (s *solver) nextBroken() []literal {
	for at := &s.checked; at.trail < len(s.trail); *at = (cursor{trail: at.trail + 1}) {
		l := s.trail[at.trail]
		if s.model[l] {
			continue
		}
		for clauses := s.occurrences.at(int32(l.not())); at.occurrence < len(clauses); at.occurrence++ {
			s.work++
			if literals := s.clause(clauses[at.occurrence]); s.broken(literals) {
				return literals
			}
		}
	}
	return nil
}

// choose picks an unassigned literal to mend a clause with. It prefers to make an atom false,
// because every false atom is a candidate less.
func (s *solver) choose(literals []literal) (choice literal, ok bool) {
	for _, l := range literals {
		if !s.assigned(l) && (!ok || l.isNegative() && !choice.isNegative()) {
			choice, ok = l, true
		}
	}
	return choice, ok
}

// commit writes the trail into the model.
func (s *solver) commit() {
	for _, l := range s.trail[s.committed:] {
		s.model[l], s.model[l.not()] = true, false
	}
	s.committed = len(s.trail)
}
