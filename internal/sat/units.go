package sat

import (
	"context"
	"slices"
)

// units is what unit propagation forces.
type units struct {
	problem *Problem
	holds   []bool  // by literal
	reason  []int32 // by atom: the clause that forced it
}

// propagateUnits also returns a clause that the forced literals falsify, or noClause.
// It stops early if ctx ends.
func (p *Problem) propagateUnits(ctx context.Context) (*units, int32) {
	u := &units{problem: p, holds: make([]bool, 2*p.atoms), reason: make([]int32, p.atoms)}
	open := make([]int32, p.Len()) // by clause: the literals not yet seen to be false
	var queue []int32              // the clauses with at most one
	for c := range int32(p.Len()) {
		open[c] = int32(len(p.clause(c)))
		if open[c] <= 1 {
			queue = append(queue, c)
		}
	}
	if len(queue) == 0 {
		return u, noClause
	}
	var occurrences groups
	occurrences.fill(2*p.atoms, func(put func(group, member int32)) {
		for c := int32(0); int(c) < p.Len() && !ended(ctx, c); c++ {
			for _, l := range p.clause(c) {
				put(int32(l), c)
			}
		}
	})
	for next := 0; next < len(queue) && ctx.Err() == nil; next++ {
		clause := p.clause(queue[next])
		at := slices.IndexFunc(clause, func(l literal) bool { return !u.holds[l.not()] })
		if at < 0 {
			return u, queue[next]
		}
		if l := clause[at]; !u.holds[l] {
			u.holds[l], u.reason[l.atom()] = true, queue[next]
			for _, c := range occurrences.at(int32(l.not())) {
				open[c]--
				if open[c] == 1 {
					queue = append(queue, c)
				}
			}
		}
	}
	return u, noClause
}

// withReasons adds to clauses those that made their literals false, and so on.
func (u *units) withReasons(clauses []int32) []int32 {
	seen := make([]bool, u.problem.Len())
	for _, c := range clauses {
		seen[c] = true
	}
	for i := 0; i < len(clauses); i++ {
		for _, l := range u.problem.clause(clauses[i]) {
			if c := u.reason[l.atom()]; u.holds[l.not()] && !seen[c] {
				seen[c] = true
				clauses = append(clauses, c)
			}
		}
	}
	return clauses
}
