package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// decideConditions drops each condition that holds of all values of its types, and each rule with one
// that holds of none. So a range costs nothing where the columns already have its type.
func decideConditions(p *Program) *Program {
	outcomes := map[*Relation]*sqltree.Expr{}
	is := func(outcome *sqltree.Expr) func(Atom) bool {
		return func(a Atom) bool {
			if !a.IsCondition() || a.assigns() {
				return false
			}
			if outcomes[a.Relation] == nil {
				checked, _ := a.Relation.check() // one that is wrong stays, to be reported
				outcomes[a.Relation] = checked.SQL
			}
			return outcomes[a.Relation] == outcome
		}
	}
	rules := make([]*Rule, 0, len(p.Rules))
	for _, r := range p.Rules {
		switch {
		case slices.ContainsFunc(r.Body, is(sqltree.False)):
		case slices.ContainsFunc(r.Body, is(sqltree.True)):
			rules = append(rules, r.withBody(slices.DeleteFunc(slices.Clone(r.Body), is(sqltree.True))))
		default:
			rules = append(rules, r)
		}
	}
	return Prune(p.WithRules(rules))
}
