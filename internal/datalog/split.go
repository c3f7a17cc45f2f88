package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// longestJoin lies well below SQLite's limit of 64 tables, and keeps PostgreSQL's planning quick.
const longestJoin = 16

// splitJoins keeps products small, and cuts long bodies into a chain of shorter ones.
func splitJoins(p *Program) *Program {
	var separate, rules []*Rule
	for _, r := range p.Rules {
		separate = append(separate, withFactorsApart(r)...)
	}
	for _, r := range separate {
		for isLongJoin(r) {
			first, rest := connectedPart(r.Body)
			part := Over(r.Head.Relation.Name+"_part", NeededOf(first, rest, r.Head), first)
			rules = append(rules, r.With(part, first...))
			r = r.With(r.Head, append([]Atom{part}, rest...)...)
		}
		rules = append(rules, r)
	}
	return p.WithRules(rules)
}

// withFactorsApart gives rules of their own to the parts of a body that share no variable, where a
// part would repeat the others for matches that the head does not tell apart:
//
//	p(X, Y) :- a(X, _), b(Y), c(Z), d(Z).    becomes    f(X) :- a(X, _).
//	                                                    g() :- c(Z), d(Z).
//	                                                    p(X, Y) :- f(X), b(Y), g().
func withFactorsApart(r *Rule) []*Rule {
	factors := Connected(r.Body)
	if len(factors) < 2 || r.countsMatches() {
		return []*Rule{r}
	}
	givesValues := func(factor []Atom) bool { return slices.ContainsFunc(factor, r.Head.joins) }
	isProduct := len(lists.Filter(factors, givesValues)) > 1
	var rules []*Rule
	var body []Atom
	for _, factor := range factors {
		isJoinedTest := !givesValues(factor) && len(lists.Filter(factor, Atom.IsPositive)) > 1 // one atom is tested in place
		if isJoinedTest || isProduct && givesValues(factor) && hasMoreThan(r.Head, factor) {
			part := Over(r.Head.Relation.Name+"_factor", NeededOf(factor, nil, r.Head), factor)
			part.Relation.Restricted = r.Head.Relation.Restricted
			rules = append(rules, r.With(part, factor...))
			factor = []Atom{part}
		}
		body = append(body, factor...)
	}
	if rules == nil {
		return []*Rule{r}
	}
	return append(rules, r.With(r.Head, body...))
}

// hasMoreThan reports whether the positive atoms have a _, or a variable that the head lacks.
func hasMoreThan(head Atom, atoms []Atom) bool {
	return slices.ContainsFunc(atoms, func(a Atom) bool {
		return !a.Not && slices.ContainsFunc(a.Args, func(t logic.Term) bool { return t.IsVar() && !head.Has(t) })
	})
}

func isLongJoin(r *Rule) bool {
	return !r.countsMatches() && len(r.Body) > longestJoin && len(lists.Filter(r.Body, Atom.IsPositive)) > 1
}

// connectedPart takes positive atoms from the front, each sharing a variable with those before if any does.
func connectedPart(body []Atom) (first, rest []Atom) {
	rest = body
	for len(first) < longestJoin/2 && slices.ContainsFunc(rest, Atom.IsPositive) {
		i := slices.IndexFunc(rest, func(a Atom) bool { return a.IsPositive() && slices.ContainsFunc(first, a.joins) })
		if i < 0 {
			i = slices.IndexFunc(rest, Atom.IsPositive)
		}
		first = append(first, rest[i])
		rest = lists.WithoutAt(rest, i)
	}
	return first, rest
}
