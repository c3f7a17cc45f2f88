package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
)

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
		body := slices.DeleteFunc(slices.Clone(r.Body), Atom.IsNegated)
		for _, a := range lists.Filter(r.Body, Atom.IsNegated) {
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
