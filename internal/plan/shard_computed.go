package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
)

// computedApart cuts each rule with both negation and computation, since a flat query can have no
// subquery. A negated atom goes before a computation that it may keep from overflowing, and after one
// whose value it needs:
//
//	p(Y) :- a(X), not b(X), Y = X * X, not c(Y).    becomes    q(X) :- a(X), not b(X).
//	                                                           r(Y) :- q(X), Y = X * X.
//	                                                           p(Y) :- r(Y), not c(Y).
func computedApart(p *datalog.Program) *datalog.Program {
	var rules []*datalog.Rule
	for _, r := range p.Rules {
		cut := func(isFirst func(datalog.Atom) bool) {
			first := lists.Filter(r.Body, isFirst)
			rest := slices.DeleteFunc(slices.Clone(r.Body), isFirst)
			part := datalog.Over(r.Head.Relation.Name+"_part", datalog.NeededOf(first, rest, r.Head), first)
			part.Relation.Bag = r.Head.Relation.CountsMatches()
			rules = append(rules, r.With(part, first...))
			r = r.With(r.Head, append([]datalog.Atom{part}, rest...)...)
		}
		read := readVariables(r)
		isReady := func(a datalog.Atom) bool { return lists.IsSubset(datalog.Variables(a), read) }
		isEarly := func(a datalog.Atom) bool { return isReady(a) && (!a.IsCondition() || isSafeTest(a)) }
		negated := lists.Filter(r.Body, datalog.Atom.IsNegated)
		if slices.ContainsFunc(r.Body, datalog.Atom.MayFail) && slices.ContainsFunc(negated, isEarly) {
			cut(isEarly)
		}
		isLate := func(a datalog.Atom) bool { return a.Not && !isReady(a) }
		if slices.ContainsFunc(negated, isLate) {
			cut(func(a datalog.Atom) bool { return !isLate(a) })
		}
		rules = append(rules, r)
	}
	return p.WithRules(rules)
}
