package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// The way to evaluate a program is chosen by what this file tells of its plan in single statements.

// Slow returns the names of the relations that a single statement can compute only by carrying all
// their facts from round to round.
func (p *Planner) Slow() []string {
	isMerged := len(p.strata) < len(p.Program.Strata())
	var names []string
	for _, s := range p.strata {
		if !s.IsLinear() || isMerged {
			names = append(names, lists.Map(s.Relations, func(r *datalog.Relation) string { return r.Name })...)
		}
	}
	return names
}

// ScansInRecursion reports whether a recursive rule joins something large that has no index for it.
// A single statement may then read all of that in each round.
func (p *Planner) ScansInRecursion() bool {
	const few = 100
	for _, s := range p.strata {
		for _, r := range s.Rules {
			for i, a := range r.Body {
				isFew := a.IsCondition() || a.Relation.Restricted || a.Relation.Rows != nil && len(a.Relation.Rows) <= few
				if len(s.Recursions(r)) > 0 && !s.Has(a.Relation) && !isFew && !hasIndexesForJoins(r, i) {
					return true
				}
			}
		}
	}
	return false
}

// hasIndexesForJoins reports whether the ith atom is a table with an index for each variable that it is joined on.
func hasIndexesForJoins(r *datalog.Rule, i int) bool {
	others := datalog.Variables(slices.DeleteFunc(lists.WithoutAt(r.Body, i), datalog.Atom.IsCondition)...)
	joined := r.Body[i].Positions(func(t logic.Term) bool { return slices.Contains(others, t) })
	return len(joined) > 0 && len(lists.Filter(joined, r.Body[i].Relation.IsIndexed)) == len(joined)
}
