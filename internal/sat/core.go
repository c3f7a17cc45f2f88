package sat

import (
	"context"
	"slices"
)

// used returns the given clauses that a contradiction rests on, and perhaps more.
// Given clause i is called names[i].
func (s *solver) used(names []int32) []int32 {
	needed := make([]bool, len(s.atoms))
	need := func(c int32) {
		s.clauses[c].used = true
		for _, l := range s.clause(c) {
			needed[l.atom()] = true
		}
	}
	for c := range s.given {
		if s.clauses[c].used {
			need(c)
		}
	}
	// Learning skips the literals of level 0, so their reasons are still to be added.
	for _, l := range slices.Backward(s.trail) {
		if reason := s.atoms[l.atom()].reason; needed[l.atom()] && reason != noClause {
			need(reason)
		}
	}
	var used []int32
	for c := range s.given {
		if s.clauses[c].used {
			used = append(used, names[c])
		}
	}
	return used
}

// The work spent on shrinking a core is at most shrinkWork, plus shrinkWorkEach for each clause.
const (
	shrinkWork     = 2_000_000
	shrinkWorkEach = 50
)

// explain shrinks a set of clauses that has no model. It tries to do without each half, then each
// quarter, and so on, and after a success keeps only what the solver used.
func (p *Problem) explain(ctx context.Context, core []int32) *Unsatisfiable {
	slices.Sort(core)
	part := newPart(p)
	part.solver.stop = shrinkWork + shrinkWorkEach*int64(len(core))
	var rest []int32
shrink:
	for size := len(core); size > 1; {
		size = (min(size, len(core)) + 1) / 2
		for at := 0; at < len(core); {
			first := core[at]
			rest = append(append(rest[:0], core[:at]...), core[min(at+size, len(core)):]...)
			s := part.load(ctx, rest, nil)
			switch result := s.solve(ctx); {
			case result == contradictory:
				core = s.used(rest)
				at, _ = slices.BinarySearch(core, first)
			case result == interrupted || s.work > s.stop:
				break shrink
			default:
				at += size
			}
		}
	}
	clauses := make([]int, len(core))
	for i, c := range core {
		clauses[i] = int(c)
	}
	return &Unsatisfiable{Clauses: clauses}
}
