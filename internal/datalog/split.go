package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// longestJoin lies well below SQLite's limit of 64 tables, and keeps PostgreSQL's planning quick.
const longestJoin = 16

// splitJoins cuts from bodies the joins that are only tests, and cuts long bodies into a chain of shorter ones.
func splitJoins(p *Program) *Program {
	var separate, rules []*Rule
	for _, r := range p.Rules {
		separate = append(separate, withTestsApart(r)...)
	}
	for _, r := range separate {
		for isLongJoin(r) {
			first, rest := connectedPart(r.Body)
			part := Over(r.Head.Relation.Name+"_part", neededOf(first, rest, r.Head), first)
			rules = append(rules, r.With(part, first...))
			r = r.With(r.Head, append([]Atom{part}, rest...)...)
		}
		rules = append(rules, r)
	}
	return p.WithRules(rules)
}

// withTestsApart gives a rule of its own to each join that shares no variable with the head or the
// rest of the body. The rest is then not repeated for each of its matches:
//
//	p(X) :- a(X), b(Y), c(Y).    becomes    test() :- b(Y), c(Y).
//	                                        p(X) :- a(X), test().
func withTestsApart(r *Rule) []*Rule {
	const fewestAtoms = 3
	if len(r.Body) < fewestAtoms {
		return []*Rule{r}
	}
	var tests []*Rule
	var body []Atom
	for _, group := range Connected(r.Body) {
		isOwnJoin := len(filter(group, isPositive)) > 1 && len(group) < len(r.Body)
		if isOwnJoin && !slices.ContainsFunc(group, r.Head.joins) {
			test := Over(r.Head.Relation.Name+"_test", nil, group)
			tests = append(tests, r.With(test, group...))
			group = []Atom{test}
		}
		body = append(body, group...)
	}
	if tests == nil {
		return []*Rule{r}
	}
	return append(tests, r.With(r.Head, body...))
}

func isLongJoin(r *Rule) bool {
	return len(r.Body) > longestJoin && len(filter(r.Body, isPositive)) > 1
}

// neededOf returns the variables of a part of a body that the rest or the head has too.
func neededOf(part, rest []Atom, head Atom) []logic.Term {
	return filter(Variables(part...), func(v logic.Term) bool { return head.Has(v) || occursIn(v, rest) })
}

// connectedPart takes positive atoms from the front, each sharing a variable with those before if any does.
func connectedPart(body []Atom) (first, rest []Atom) {
	rest = body
	for len(first) < longestJoin/2 && slices.ContainsFunc(rest, isPositive) {
		i := slices.IndexFunc(rest, func(a Atom) bool { return !a.Not && slices.ContainsFunc(first, a.joins) })
		if i < 0 {
			i = slices.IndexFunc(rest, isPositive)
		}
		first = append(first, rest[i])
		rest = without(rest, i)
	}
	return first, rest
}
