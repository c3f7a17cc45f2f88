package sat

import (
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
)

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
	problem    *Problem
	solver     solver
	atoms      []Atom // by the solver's atom: the problem's
	local      []Atom // by the problem's atom: the solver's, plus one
	candidates []Atom // scratch space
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
			s.literals = append(s.literals, l.of(p.local[l.atom()]-1))
		}
		s.clauses = append(s.clauses, clause{start: int32(start), end: int32(len(s.literals))})
	}
	s.reset(len(p.atoms))
	return s
}

// appendCertain appends the wanted atoms that are true in every model of what is loaded.
func (p *part) appendCertain(ctx context.Context, certain []Atom, wanted func(Atom) bool) ([]Atom, outcome) {
	s := &p.solver
	if result := s.solve(ctx); result != satisfied {
		return certain, result
	}
	p.candidates = p.candidates[:0]
	for local, a := range p.atoms {
		if s.model[positive(Atom(local))] && wanted(a) {
			p.candidates = append(p.candidates, Atom(local))
		}
	}
	result := s.settle(ctx, p.candidates)
	for _, local := range p.candidates {
		if s.holds[positive(local)] {
			certain = append(certain, p.atoms[local])
		}
	}
	return certain, result
}
