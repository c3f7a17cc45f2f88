package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// longestJoin lies well below SQLite's limit of 64 tables, and keeps PostgreSQL's planning quick.
const longestJoin = 16

// splitJoins cuts long bodies into a chain of shorter ones.
func splitJoins(p *Program) *Program {
	var rules []*Rule
	for _, r := range p.Rules {
		for len(r.Body) > longestJoin {
			first, rest := connectedPart(r.Body)
			if len(first) < 2 {
				break
			}
			later := Variables(append(slices.Clone(rest), r.Head)...)
			kept := slices.DeleteFunc(Variables(first...), func(v logic.Term) bool { return !slices.Contains(later, v) })
			part := Over(r.Head.Relation.Name+"_part", kept, first)
			rules, r = append(rules, r.With(part, first...)), r.With(r.Head, append([]Atom{part}, rest...)...)
		}
		rules = append(rules, r)
	}
	return p.WithRules(rules)
}

// connectedPart takes positive atoms from the front, each sharing a variable with those before if any does.
func connectedPart(body []Atom) (first, rest []Atom) {
	rest = slices.Clone(body)
	for len(first) < longestJoin/2 {
		vars := Variables(first...)
		i := slices.IndexFunc(rest, func(a Atom) bool { return !a.Not && slices.ContainsFunc(vars, a.Has) })
		if i < 0 {
			if i = slices.IndexFunc(rest, isPositive); i < 0 {
				break
			}
		}
		first, rest = append(first, rest[i]), slices.Delete(rest, i, i+1)
	}
	return first, rest
}
