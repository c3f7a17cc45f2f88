package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
)

// Prune drops the rules that can never apply, the outputs that must then be empty, and the rules
// that no output needs.
func Prune(p *Program) *Program { return withoutUnneeded(withoutEmpty(p)) }

func withoutEmpty(p *Program) *Program {
	var h digraph.Implications[*Relation]
	var premises, heads []*Relation
	for _, r := range p.Rules {
		premises = premises[:0]
		for _, a := range r.Body {
			if a.Relation.IsDerived() && !a.Not {
				premises = append(premises, a.Relation)
			}
		}
		heads = appendRelations(append(heads[:0], r.Head.Relation), r.Or)
		h.Add(premises, heads...)
	}
	hasRows := h.Solve()
	isEmpty := func(r *Relation) bool { return r.IsDerived() && !hasRows[r] }
	readsEmpty := func(a Atom) bool { return isEmpty(a.Relation) }
	neverHolds := func(a Atom) bool { return !a.Not && readsEmpty(a) }

	rules := make([]*Rule, 0, len(p.Rules))
	for _, r := range p.Rules {
		switch {
		case !slices.ContainsFunc(r.Body, readsEmpty):
			rules = append(rules, r)
		case !slices.ContainsFunc(r.Body, neverHolds): // what is empty is negated, which always holds
			rules = append(rules, r.withBody(slices.DeleteFunc(slices.Clone(r.Body), readsEmpty)))
		}
	}
	staysEmpty := func(o Output) bool { return isEmpty(o.Relation) && o.Family == 0 } // a solver may add to a family
	return &Program{Rules: rules, Outputs: slices.DeleteFunc(slices.Clone(p.Outputs), staysEmpty)}
}

// withoutUnneeded keeps a disjunctive rule only if each of its alternatives is needed: any other is
// satisfied by letting what nothing needs hold of everything.
func withoutUnneeded(p *Program) *Program {
	var h digraph.Implications[*Relation]
	for _, o := range p.Outputs {
		h.Add(nil, o.Relation)
	}
	var heads, body []*Relation
	for _, r := range p.Rules {
		heads = appendRelations(append(heads[:0], r.Head.Relation), r.Or)
		body = appendRelations(body[:0], r.Body)
		h.Add(heads, body...)
	}
	isNeeded := h.Solve()
	isUnneeded := func(a Atom) bool { return !isNeeded[a.Relation] }
	return p.WithRules(slices.DeleteFunc(slices.Clone(p.Rules), func(r *Rule) bool {
		return isUnneeded(r.Head) || slices.ContainsFunc(r.Or, isUnneeded)
	}))
}
