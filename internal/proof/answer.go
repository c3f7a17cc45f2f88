package proof

import (
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/parameter"
	"github.com/rewritesql/rewrite-sql/internal/sparql"
	"github.com/rewritesql/rewrite-sql/logic"
)

// A query is proved as rules for its goal, one for each branch. Only the printing tells them from others.

func isAnswer(a logic.Atom) bool { return a.Predicate == sparql.Answer(a.Predicate.Arity) }

func isBranch(r *logic.Rule) bool { return len(r.Head) == 1 && isAnswer(r.Head[0][0]) }

func isParameter(a logic.Atom) bool {
	_, is := parameter.NameOf(a.Predicate)
	return is
}

// ruleText returns a rule in DLGP, and a branch of a query as a query.
func ruleText(r *logic.Rule) string {
	if !isBranch(r) {
		return r.String()
	}
	body := lists.Filter(r.Body, func(a logic.Atom) bool { return !isParameter(a) })
	return (&logic.Query{Answer: r.Head[0][0].Args, Branches: [][]logic.Atom{body}, Aggregates: r.Aggregates}).String()
}
