package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
)

// Unstratified returns a rule that needs all of a relation which depends on the rule's own head, if there is one.
func (p *Program) Unstratified() *Rule {
	if !slices.ContainsFunc(p.Rules, (*Rule).needsWhole) {
		return nil
	}
	strata := stratumOf(p.Strata())
	for _, r := range p.Rules {
		if slices.ContainsFunc(r.Body, func(a Atom) bool { return a.NeedsWhole() && strata[r.Head.Relation].Has(a.Relation) }) {
			return r
		}
	}
	return nil
}

func (r *Rule) needsWhole() bool { return slices.ContainsFunc(r.Body, Atom.NeedsWhole) }

// AboveDisjunction returns a rule that the outputs need, and that negates or aggregates what a
// disjunctive rule leaves open, with that rule. It returns nil if there is none.
func (p *Program) AboveDisjunction() (above, disjunctive *Rule) {
	if !p.IsDisjunctive() || !slices.ContainsFunc(p.Rules, (*Rule).needsWhole) {
		return nil, nil
	}
	p = Prune(p)
	uncertain := p.uncertain()
	for _, r := range p.Rules {
		for _, a := range r.Body {
			if a.NeedsWhole() && uncertain[a.Relation] {
				return r, p.disjunctionBelow(a.Relation)
			}
		}
	}
	return nil, nil
}

// disjunctionBelow returns a disjunctive rule on which an uncertain relation depends.
func (p *Program) disjunctionBelow(r *Relation) *Rule {
	below := p.below(r)
	return p.Rules[slices.IndexFunc(p.Rules, func(rule *Rule) bool {
		return rule.isDisjunctive() && slices.ContainsFunc(rule.heads(), func(a Atom) bool { return below[a.Relation] })
	})]
}

// negateSources puts in the place of a negated relation those that it only copies or projects:
//
//	idle(X) :- user(X), not q(X).    q(X) :- orders(_, X).    become    idle(X) :- user(X), not orders(_, X).
//
// A row is in none of a union's parts just if it is not in the union. The database then looks into the
// user's table, by its index, and nothing is computed for the negation.
func negateSources(p *Program) *Program {
	if !slices.ContainsFunc(p.Rules, (*Rule).negates) {
		return p
	}
	definitions, strata := p.ByHead(), stratumOf(p.Strata())
	// sources returns at most so many negated atoms that together say what one does.
	var sources func(a Atom, most int) []Atom
	sources = func(a Atom, most int) []Atom {
		own := definitions[a.Relation]
		if own == nil || len(own) > most || a.Relation.IsAggregate() || strata[a.Relation].IsRecursive() {
			return []Atom{a}
		}
		var all []Atom
		for _, definition := range own {
			source, isProjection := sourceOf(a, definition)
			if !isProjection {
				return []Atom{a}
			}
			all = append(all, sources(source, most/len(own))...)
		}
		return all
	}
	const fewParts = 4
	rules := slices.Clone(p.Rules)
	for i, r := range rules {
		if !r.negates() {
			continue
		}
		body := slices.DeleteFunc(slices.Clone(r.Body), isNegated)
		for _, a := range lists.Filter(r.Body, isNegated) {
			body = append(body, sources(a, fewParts)...)
		}
		rules[i] = r.withBody(body)
	}
	return Prune(p.WithRules(rules))
}

// sourceOf returns an atom on the relation that a rule projects, if it does no more than that and
// changes no type. A column that is dropped must never be NULL, unless the rule takes any value there.
func sourceOf(a Atom, r *Rule) (_ Atom, isProjection bool) {
	if len(r.Body) != 1 || !r.Body[0].IsPositive() || len(Variables(r.Head)) != len(r.Head.Args) {
		return Atom{}, false
	}
	from := r.Body[0]
	source := Atom{Relation: from.Relation, Args: slices.Clone(from.Args), Not: a.Not}
	for i, t := range from.Args {
		at := slices.Index(r.Head.Args, t)
		switch {
		case !IsVariable(t):
		case at >= 0 && from.Relation.Types[i] != a.Relation.Types[at]:
			return Atom{}, false
		case at >= 0 && a.Args[at] != Any():
			source.Args[i] = a.Args[at]
		case from.Relation.mayBeNull(i) || slices.Contains(lists.WithoutAt(from.Args, i), t):
			return Atom{}, false
		default:
			source.Args[i] = Any()
		}
	}
	return source, !from.Relation.IsParameter()
}

// mayBeNull reports whether a row of the relation's table can lack the ith argument.
func (r *Relation) mayBeNull(i int) bool {
	return r.Table != nil && slices.ContainsFunc(r.Values[i].Columns, func(c int) bool { return !r.Table.Columns[c].NotNull })
}
