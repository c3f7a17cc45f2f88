package datalog

import (
	"slices"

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

// IsDisjunctive reports whether any rule has alternatives.
func (p *Program) IsDisjunctive() bool {
	return slices.ContainsFunc(p.Rules, func(r *Rule) bool { return len(r.Or) > 0 })
}

// lowerBound drops the disjunctive rules. What is left derives only certain facts.
func lowerBound(p *Program) *Program {
	return p.WithRules(slices.DeleteFunc(slices.Clone(p.Rules), func(r *Rule) bool { return len(r.Or) > 0 }))
}

// uncertain returns the relations that depend on a disjunctive rule.
func (p *Program) uncertain() map[*Relation]bool {
	users := map[*Relation][]*Rule{}
	var agenda []*Rule
	for _, r := range p.Rules {
		if len(r.Or) > 0 {
			agenda = append(agenda, r)
		}
		for _, a := range r.Body {
			users[a.Relation] = append(users[a.Relation], r)
		}
	}
	found := map[*Relation]bool{}
	for next := 0; next < len(agenda); next++ {
		for _, head := range agenda[next].heads() {
			if !found[head.Relation] {
				found[head.Relation], agenda = true, append(agenda, users[head.Relation]...)
			}
		}
	}
	return found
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
		if len(r.Or) > 0 || slices.ContainsFunc(r.Body, g.isUncertain) {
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
		g.maybe[r], g.upper[r] = r.Like("maybe_"+r.Name), r.Like("upper_"+r.Name)
		g.maybe[r].level, g.upper[r].level = 1, 1
		all := Atom{Relation: r, Args: Numbered(r.Arity)}
		g.add(&Rule{Head: all.On(g.upper[r]), Body: []Atom{all}})
		g.add(&Rule{Head: all.On(g.upper[r]), Body: []Atom{all.On(g.maybe[r])}})
	}
	return g.families[r]
}

func (g *grounding) instances(r *Rule) {
	instance := Atom{Relation: &Relation{Name: "instance", level: 2, Types: []value.Type{}}}
	clause := &Clause{}
	// A value has a column for each type that it takes, so that an atom always reads the same.
	literal := func(a Atom) Literal {
		l := Literal{Family: g.family(a.Relation)}
		for i, t := range a.Args {
			column := -1
			for j, other := range instance.Args {
				if other == t && instance.Relation.Types[j] == a.Relation.Types[i] {
					column = j
				}
			}
			if column < 0 {
				column = len(instance.Args)
				instance.Args, instance.Relation.Types = append(instance.Args, t), append(instance.Relation.Types, a.Relation.Types[i])
			}
			l.Columns = append(l.Columns, column)
		}
		return l
	}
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
	instance.Relation.Arity = len(instance.Args)

	if len(r.Or) > 0 {
		g.add(r.With(instance, body...))
	}
	for i, a := range r.Body {
		if len(r.Or) == 0 && g.isUncertain(a) { // with no atom above the lower bound, the head would be in it
			above := slices.Clone(body)
			above[i] = a.On(g.maybe[a.Relation])
			g.add(r.With(instance, above...))
		}
	}
	row := Atom{Relation: instance.Relation, Args: Numbered(len(instance.Args))}
	for i, head := range r.heads() {
		maybe := Atom{Relation: g.maybe[head.Relation]}
		for _, column := range clause.Head[i].Columns {
			maybe.Args = append(maybe.Args, row.Args[column])
		}
		g.add(r.With(maybe, row))
	}
	g.result.Outputs = append(g.result.Outputs, Output{Relation: instance.Relation, Clause: clause})
}

// Undecidable returns the outputs that a disjunctive rule can matter to, and those rules.
func (p *Program) Undecidable() (outputs []Output, rules []*Rule) {
	uncertain := p.uncertain()
	var violations []Output
	for _, o := range p.Outputs {
		if o.Violation != nil {
			violations = append(violations, o)
		}
	}
	seen := map[*Rule]bool{}
	for _, o := range p.Outputs {
		if !uncertain[o.Relation] {
			continue
		}
		// The exact test takes time in the size of the program, so a large one goes without it.
		needed := p
		if len(p.Outputs)*len(p.Rules) < 2_000_000 {
			needed = withoutUnneeded(&Program{Rules: p.Rules, Outputs: append(slices.Clip(violations), o)})
			if !needed.uncertain()[o.Relation] {
				continue
			}
		} else if len(rules) > 0 {
			needed = &Program{}
		}
		outputs = append(outputs, o)
		for _, r := range needed.Rules {
			if len(r.Or) > 0 && !seen[r] {
				seen[r], rules = true, append(rules, r)
			}
		}
	}
	return outputs, rules
}

// WithRows returns the program with more rows for a derived relation.
func WithRows(p *Program, r *Relation, rows [][]logic.Term) *Program {
	listed := r.Like(r.Name + "_certain")
	listed.Rows = rows
	all := Atom{Relation: r, Args: Numbered(r.Arity)}
	return p.WithRules(append(slices.Clip(p.Rules), &Rule{Head: all, Body: []Atom{all.On(listed)}}))
}
