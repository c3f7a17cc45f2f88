// Package solver decides what disjunctions leave open. The database finds a lower and an upper bound,
// and the rule instances between them go to a SAT solver.
package solver

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/sat"
	"github.com/rewritesql/rewrite-sql/logic"
)

// groundAtom is a family, and its values.
type groundAtom struct {
	family int
	values tuple
}

// Grounding holds the rule instances that lie between the bounds.
type Grounding struct {
	// outputs has those of the program, by their family.
	outputs map[int]datalog.Output
	numbers map[groundAtom]sat.Atom
	atoms   []groundAtom
	// isOpen marks the atoms that are in some head. All others are in the lower bound.
	isOpen []bool
	// literals holds each clause's body and then its head.
	literals []sat.Atom
	clauses  []span
}

type span struct{ start, head, end int }

// New returns an empty grounding of a compiled program.
func New(program *datalog.Program) *Grounding {
	g := &Grounding{outputs: map[int]datalog.Output{}, numbers: map[groundAtom]sat.Atom{}}
	for _, o := range program.Outputs {
		if o.Family != 0 {
			g.outputs[o.Family] = o
		}
	}
	return g
}

// Add enters the instance of a clause for a row of its output.
func (g *Grounding) Add(clause *datalog.Clause, row []string) {
	instance := span{start: len(g.literals)}
	for _, l := range clause.Body {
		g.literals = append(g.literals, g.number(l, row))
	}
	instance.head = len(g.literals)
	for _, l := range clause.Head {
		n := g.number(l, row)
		g.literals = append(g.literals, n)
		g.isOpen[n] = true
	}
	instance.end = len(g.literals)
	g.clauses = append(g.clauses, instance)
}

func (g *Grounding) number(l datalog.Literal, row []string) sat.Atom {
	a := groundAtom{l.Family, tupleOf(row, l.Columns)}
	n, isKnown := g.numbers[a]
	if !isKnown {
		n = sat.Atom(len(g.atoms))
		g.numbers[a] = n
		g.atoms = append(g.atoms, a)
		g.isOpen = append(g.isOpen, false)
	}
	return n
}

// Solution is what the outputs still lack: the atoms that hold in every model, or if there is no
// model, the violations that between them close every case.
type Solution struct {
	IsConsistent bool
	Additions    []Addition
}

// Addition is rows for a relation.
type Addition struct {
	Relation *datalog.Relation
	Rows     [][]logic.Term
}

// Solve decides the instances that have been added.
func (g *Grounding) Solve(ctx context.Context) (Solution, error) {
	certain, err := g.problem().Certain(ctx, g.isAnswer)
	if core, isInconsistent := errors.AsType[*sat.Unsatisfiable](err); isInconsistent {
		return Solution{Additions: g.additions(g.violations(core))}, nil
	}
	if err != nil {
		return Solution{}, fmt.Errorf("%w, while deciding disjunctions: %w", context.Cause(ctx), err)
	}
	return Solution{IsConsistent: true, Additions: g.additions(certain)}, nil
}

// problem returns the clauses, without the atoms that are known to hold. A violation is an empty head.
func (g *Grounding) problem() *sat.Problem {
	var problem sat.Problem
	var body []sat.Atom
	for _, c := range g.clauses {
		body = append(body[:0], g.literals[c.start:c.head]...)
		body = slices.DeleteFunc(body, func(a sat.Atom) bool { return !g.isOpen[a] })
		head := g.literals[c.head:c.end]
		if g.isViolation(head[0]) {
			head = nil
		}
		problem.Add(body, head)
	}
	return &problem
}

func (g *Grounding) isViolation(a sat.Atom) bool {
	return g.outputs[g.atoms[a].family].Contradicts()
}

func (g *Grounding) isAnswer(a sat.Atom) bool {
	o, isOutput := g.outputs[g.atoms[a].family]
	return isOutput && !o.Contradicts()
}

// violations returns those that take part in a contradiction.
func (g *Grounding) violations(core *sat.Unsatisfiable) []sat.Atom {
	var found []sat.Atom
	for _, i := range core.Clauses {
		head := g.literals[g.clauses[i].head]
		if g.isViolation(head) && !slices.Contains(found, head) {
			found = append(found, head)
		}
	}
	return found
}

// additions returns atoms as rows of their outputs' relations.
func (g *Grounding) additions(atoms []sat.Atom) []Addition {
	var additions []Addition
	places := map[*datalog.Relation]int{}
	for _, a := range atoms {
		o := g.outputs[g.atoms[a].family]
		row := o.Tagged()
		for _, value := range g.atoms[a].values.texts() {
			row = append(row, logic.Typed(value, ""))
		}
		if _, isPlaced := places[o.Relation]; !isPlaced {
			places[o.Relation] = len(additions)
			additions = append(additions, Addition{Relation: o.Relation})
		}
		addition := &additions[places[o.Relation]]
		addition.Rows = append(addition.Rows, row[:o.Relation.Arity])
	}
	return additions
}
