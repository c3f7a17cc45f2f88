package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/logic"
)

// methodFor returns how PostgreSQL is to join in a stratum that does not recurse. Given the memory that we
// allow it, it hashes a large table rather than merge two indexes, which takes three times as long.
func (p *Planner) methodFor(s *datalog.Stratum) Method {
	if len(s.Rules) == 1 && !p.isFlat && isDifferenceOfIndexes(s.Rules[0]) {
		return Merge
	}
	return Free
}

// isDifferenceOfIndexes reports whether a rule takes the values of one column that are not in another, and
// an index has each in order.
func isDifferenceOfIndexes(r *datalog.Rule) bool {
	needsRows := func(a datalog.Atom) bool {
		used := positionsOf(a, func(t logic.Term) bool { return t != datalog.Any() })
		return len(used) != 1 || !a.Args[used[0]].IsVar() || !a.Relation.IsIndexed(used[0])
	}
	return len(r.Body) == 2 && r.Body[0].Not != r.Body[1].Not && !slices.ContainsFunc(r.Body, needsRows)
}
