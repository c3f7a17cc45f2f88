package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
)

// ComputedApart cuts each rule with both negation and computation, for a planner that can use no
// subquery. A negated atom goes before a computation that it may keep from overflowing, and after one
// whose value it needs:
//
//	p(Y) :- a(X), not b(X), Y = X * X, not c(Y).    becomes    q(X) :- a(X), not b(X).
//	                                                           r(Y) :- q(X), Y = X * X.
//	                                                           p(Y) :- r(Y), not c(Y).
func ComputedApart(p *Program) *Program {
	var rules []*Rule
	for _, r := range p.Rules {
		cut := func(isFirst func(Atom) bool) {
			first := lists.Filter(r.Body, isFirst)
			rest := lists.Filter(r.Body, func(a Atom) bool { return !isFirst(a) })
			part := Over(r.Head.Relation.Name+"_part", neededOf(first, rest, r.Head), first)
			part.Relation.Bag = r.countsMatches()
			rules = append(rules, r.With(part, first...))
			r = r.With(r.Head, append([]Atom{part}, rest...)...)
		}
		if !r.negates() {
			rules = append(rules, r)
			continue
		}
		read := Variables(lists.Filter(r.Body, Atom.IsPositive)...)
		isEarly := func(a Atom) bool { return !a.assigns() && !a.MayFail() && isReady(a, read) }
		if slices.ContainsFunc(r.Body, Atom.MayFail) && slices.ContainsFunc(lists.Filter(r.Body, isNegated), isEarly) {
			cut(isEarly)
		}
		isLate := func(a Atom) bool { return a.Not && !isReady(a, read) }
		if slices.ContainsFunc(r.Body, isLate) {
			cut(func(a Atom) bool { return !isLate(a) })
		}
		rules = append(rules, r)
	}
	return p.WithRules(rules)
}
