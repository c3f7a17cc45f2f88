package sat

import (
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
)

// noClause stands where a clause's number is expected and there is none.
const noClause = -1

// ended reports whether ctx has ended, but looks only at some steps of a long loop.
func ended(ctx context.Context, step int32) bool { return step%1024 == 1023 && ctx.Err() != nil }

// groups holds lists of clause numbers in one array.
type groups struct{ starts, members []int32 }

// fill makes n lists. It calls each twice, which must put the same both times.
func (g *groups) fill(n int, each func(put func(group, member int32))) {
	g.starts = zeroed(g.starts, n+2)
	each(func(group, _ int32) { g.starts[group+2]++ })
	for i := 2; i < len(g.starts); i++ {
		g.starts[i] += g.starts[i-1]
	}
	g.members = zeroed(g.members, int(g.starts[n+1]))
	each(func(group, member int32) {
		g.members[g.starts[group+1]] = member
		g.starts[group+1]++
	})
}

func (g *groups) len() int32         { return int32(len(g.starts) - 2) }
func (g *groups) at(i int32) []int32 { return g.members[g.starts[i]:g.starts[i+1]] }

// zeroed returns n zero values, in the memory of s if they fit.
func zeroed[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n)
	}
	clear(s[:n])
	return s[:n]
}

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
		if open[c] = int32(len(p.clause(c))); open[c] <= 1 {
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
				if open[c]--; open[c] == 1 {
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

// components groups the clauses that are not yet satisfied, so that no two groups share an
// undecided atom. Some groups are empty. The result is nil if ctx ends.
func (p *Problem) components(ctx context.Context, forced *units) *groups {
	classes := digraph.NewUnionFind[Atom](p.atoms)
	const none = -1
	member := make([]Atom, p.Len()) // by clause: one of its undecided atoms
	for c := range int32(p.Len()) {
		if ended(ctx, c) {
			return nil
		}
		member[c] = none
		if slices.ContainsFunc(p.clause(c), func(l literal) bool { return forced.holds[l] }) {
			continue
		}
		for _, l := range p.clause(c) {
			if forced.holds[l.not()] {
				continue
			}
			if member[c] == none {
				member[c] = l.atom()
			}
			classes.Union(member[c], l.atom())
		}
	}
	var g groups
	g.fill(p.atoms, func(put func(group, member int32)) {
		for c, a := range member {
			if a != none {
				put(int32(classes.Find(a)), int32(c))
			}
		}
	})
	return &g
}

// part hands some of a problem's clauses to a solver, their atoms renumbered from 0.
// One part serves for any number of loads, and allocates only to grow.
type part struct {
	problem *Problem
	solver  solver
	atoms   []Atom // by the solver's atom: the problem's
	local   []Atom // by the problem's atom: the solver's, plus one
}

func newPart(p *Problem) *part { return &part{problem: p, local: make([]Atom, p.atoms)} }

// load leaves out the literals whose negation holds; holds may be nil. If ctx ends it leaves out
// clauses too, which is harmless because the solver then gives no answer.
func (p *part) load(ctx context.Context, clauses []int32, holds []bool) *solver {
	for _, a := range p.atoms {
		p.local[a] = 0
	}
	p.atoms = p.atoms[:0]
	s := &p.solver
	s.literals, s.clauses = s.literals[:0], s.clauses[:0]
	for i, c := range clauses {
		if ended(ctx, int32(i)) {
			break
		}
		start := len(s.literals)
		for _, l := range p.problem.clause(c) {
			if holds != nil && holds[l.not()] {
				continue
			}
			if p.local[l.atom()] == 0 {
				p.atoms = append(p.atoms, l.atom())
				p.local[l.atom()] = Atom(len(p.atoms))
			}
			s.literals = append(s.literals, positive(p.local[l.atom()]-1)|l&1)
		}
		s.clauses = append(s.clauses, clause{start: int32(start), end: int32(len(s.literals))})
	}
	s.reset(len(p.atoms))
	return s
}
