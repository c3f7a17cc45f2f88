package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Clause says how to read a row as a ground clause: all of Body implies one of Head.
type Clause struct {
	Body, Head []Literal
}

// Literal is an atom of a Clause.
type Literal struct {
	// Family is the same for all atoms of one relation.
	Family int
	// Columns says which column of the row each argument is.
	Columns []int
}

// lowerBound drops the disjunctive rules. What is left derives only certain facts.
func lowerBound(p *Program) *Program {
	return p.WithRules(slices.DeleteFunc(slices.Clone(p.Rules), (*Rule).isDisjunctive))
}

// ground prepares a disjunctive program for a SAT solver, and leaves the bulk to the database.
//
// The Horn rules give a lower bound. With | read as "and", all rules give an upper one, of which
// only the part above the lower bound is computed: "maybe". A rule instance matters only if its
// body is within the upper bound and no alternative is in the lower; each becomes an output row.
// A body atom that is the head of no such instance is in the lower bound.
//
// The other outputs are the lower bounds, to which the caller adds what the solver finds certain.
func ground(p *Program) *Program {
	g := &grounding{
		uncertain: p.uncertain(), result: lowerBound(p), families: map[*Relation]int{},
		maybe: map[*Relation]*Relation{}, upper: map[*Relation]*Relation{},
	}
	g.result.Outputs = slices.Clone(p.Outputs)
	for i, o := range p.Outputs {
		if g.uncertain[o.Relation] {
			g.result.Outputs[i].Family = g.family(o.Relation)
		}
	}
	for _, r := range p.Rules {
		if r.isDisjunctive() || slices.ContainsFunc(r.Body, g.isUncertain) {
			g.instances(r)
		}
	}
	return g.result
}

type grounding struct {
	result       *Program
	uncertain    map[*Relation]bool
	families     map[*Relation]int
	maybe, upper map[*Relation]*Relation
}

func (g *grounding) isUncertain(a Atom) bool { return g.uncertain[a.Relation] }

func (g *grounding) add(r *Rule) { g.result.Rules = append(g.result.Rules, r) }

func (g *grounding) family(r *Relation) int {
	if g.families[r] == 0 {
		g.families[r] = len(g.families) + 1
		g.maybe[r] = r.Like("maybe_" + r.Name)
		g.upper[r] = r.Like("upper_" + r.Name)
		row := atomOf(r, Numbered(r.Arity)...)
		g.add(newRule(row.On(g.upper[r]), row))
		g.add(newRule(row.On(g.upper[r]), row.On(g.maybe[r])))
	}
	return g.families[r]
}

// instances adds an output for the instances of r that matter, and makes their heads possible.
func (g *grounding) instances(r *Rule) {
	var columns instanceColumns
	literal := func(a Atom) Literal { return Literal{Family: g.family(a.Relation), Columns: columns.of(a)} }
	clause := &Clause{}
	body := slices.Clone(r.Body)
	for i, a := range r.Body {
		if g.isUncertain(a) {
			clause.Body = append(clause.Body, literal(a))
			body[i] = a.On(g.upper[a.Relation])
		}
	}
	for _, head := range r.heads() {
		clause.Head = append(clause.Head, literal(head))
		body = append(body, Atom{Relation: head.Relation, Args: head.Args, Not: true})
	}
	instance := columns.atom()

	if r.isDisjunctive() {
		g.add(r.With(instance, body...))
	}
	for i, a := range r.Body {
		if !r.isDisjunctive() && g.isUncertain(a) { // with no atom above the lower bound, the head would be in it
			above := slices.Clone(body)
			above[i] = a.On(g.maybe[a.Relation])
			g.add(r.With(instance, above...))
		}
	}
	row := atomOf(instance.Relation, Numbered(len(columns))...)
	for i, head := range r.heads() {
		maybe := atomOf(g.maybe[head.Relation], lists.Pick(row.Args, clause.Head[i].Columns)...)
		g.add(r.With(maybe, row))
	}
	g.result.Outputs = append(g.result.Outputs, Output{Relation: instance.Relation, Clause: clause})
}

// instanceColumns has a column for each type that a term takes, so that an atom always reads the same.
type instanceColumns []typedTerm

type typedTerm struct {
	term     logic.Term
	termType value.Type
}

// of returns the column of each argument, and adds those that are missing.
func (c *instanceColumns) of(a Atom) []int {
	var columns []int
	for i, t := range a.Args {
		column := typedTerm{t, a.Relation.Types[i]}
		if !slices.Contains(*c, column) {
			*c = append(*c, column)
		}
		columns = append(columns, slices.Index(*c, column))
	}
	return columns
}

func (c instanceColumns) atom() Atom {
	a := atomOf(&Relation{Name: "instance", Arity: len(c), Types: make([]value.Type, len(c))})
	for i, column := range c {
		a.Args = append(a.Args, column.term)
		a.Relation.Types[i] = column.termType
	}
	return a
}

// WithRows returns the program with more rows for a derived relation.
func WithRows(p *Program, r *Relation, rows [][]logic.Term) *Program {
	listed := r.Like(r.Name + "_certain")
	listed.Rows = rows
	row := atomOf(r, Numbered(r.Arity)...)
	return p.WithRules(append(slices.Clip(p.Rules), newRule(row, row.On(listed))))
}
