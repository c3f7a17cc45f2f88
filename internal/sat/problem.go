// Package sat finds the atoms that are true in every model of a set of ground clauses.
//
// The clauses come from data, so there are very many and nearly all are easy. The solver is
// therefore built to do work in proportion to what a question touches, not to the whole problem.
package sat

import (
	"context"
	"fmt"
	"slices"
)

// Atom is a ground atom. Atoms count from 0, and memory grows with the largest.
type Atom int32

// literal is an atom or its negation: 2a or 2a+1.
type literal int32

func positive(a Atom) literal { return literal(a << 1) }
func negative(a Atom) literal { return literal(a<<1 | 1) }

func (l literal) atom() Atom       { return Atom(l >> 1) }
func (l literal) not() literal     { return l ^ 1 }
func (l literal) isNegative() bool { return l&1 == 1 }

// of returns the literal of another atom that has the same sign.
func (l literal) of(a Atom) literal { return positive(a) | l&1 }

// Problem is a set of clauses. The zero value is the empty set.
type Problem struct {
	literals []literal
	ends     []int32 // where each clause ends in literals
	atoms    int
}

// Add adds the clause that all of body implies one of head. Either may be empty, and neither is
// kept. Clauses are numbered from 0, in the order added.
func (p *Problem) Add(body, head []Atom) {
	start := len(p.literals)
	for _, a := range body {
		p.literals = append(p.literals, negative(a))
	}
	for _, a := range head {
		p.literals = append(p.literals, positive(a))
	}
	clause := p.literals[start:]
	slices.Sort(clause)
	clause = slices.Compact(clause)
	if len(clause) > 0 {
		p.atoms = max(p.atoms, int(clause[len(clause)-1].atom())+1)
	}
	p.literals = p.literals[:start+len(clause)]
	p.ends = append(p.ends, int32(len(p.literals)))
}

// Len returns the number of clauses.
func (p *Problem) Len() int { return len(p.ends) }

func (p *Problem) clause(i int32) []literal {
	if i == 0 {
		return p.literals[:p.ends[0]]
	}
	return p.literals[p.ends[i-1]:p.ends[i]]
}

// Unsatisfiable is the error for clauses that have no model.
type Unsatisfiable struct {
	// Clauses lists, in ascending order, clauses that together have no model. None of them can be
	// left out, unless it took too long to make sure.
	Clauses []int
}

func (e *Unsatisfiable) Error() string {
	return fmt.Sprintf("%d ground clauses contradict each other", len(e.Clauses))
}

// Certain returns, in ascending order, the wanted atoms that are true in every model. If there is
// no model the error is an *Unsatisfiable. If ctx ends first, the error wraps ctx.Err().
func (p *Problem) Certain(ctx context.Context, wanted func(Atom) bool) ([]Atom, error) {
	forced, conflict := p.propagateUnits(ctx)
	if conflict != noClause {
		return nil, p.explain(ctx, forced.withReasons([]int32{conflict}))
	}
	components := p.components(ctx, forced)
	if err := ctx.Err(); err != nil {
		return nil, fmt.Errorf("simplifying %d ground clauses: %w", p.Len(), err)
	}

	var certain []Atom
	for a := range Atom(p.atoms) {
		if forced.holds[positive(a)] && wanted(a) {
			certain = append(certain, a)
		}
	}
	part := newPart(p)
	for i := range components.len() {
		clauses := components.at(i)
		if len(clauses) == 0 {
			continue
		}
		s := part.load(ctx, clauses, forced.holds)
		var result outcome
		certain, result = part.appendCertain(ctx, certain, wanted)
		switch result {
		case contradictory:
			return nil, p.explain(ctx, forced.withReasons(s.used(clauses)))
		case interrupted:
			return nil, fmt.Errorf("deciding a component of %d atoms and %d ground clauses: %w",
				len(part.atoms), len(clauses), ctx.Err())
		}
	}
	slices.Sort(certain)
	return certain, nil
}

// noClause stands where a clause's number is expected and there is none.
const noClause = -1

// ended reports whether ctx has ended, but looks only at some steps of a long loop.
func ended(ctx context.Context, step int32) bool { return step%1024 == 1023 && ctx.Err() != nil }
