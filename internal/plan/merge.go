package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// methodFor returns how PostgreSQL is to join in a stratum that does not recurse. Given the memory that we
// allow it, it hashes a large table rather than merge two indexes, which takes three times as long.
func (p *Planner) methodFor(s *datalog.Stratum) Method {
	if len(s.Rules) == 1 && !p.isFlat && joinsIndexesAlone(s.Rules[0]) {
		return Merge
	}
	return Free
}

// joinsIndexesAlone reports whether a rule joins tables on one variable, needs no other column of them, and
// has an index for each. Its atoms may be negated.
func joinsIndexesAlone(r *datalog.Rule) bool {
	atoms := append([]datalog.Atom{r.Head}, r.Body...)
	isNeeded := func(t logic.Term) bool {
		has := func(a datalog.Atom) bool { return a.Has(t) }
		return t != datalog.Any() && (!t.IsVar() || len(lists.Filter(atoms, has)) > 1)
	}
	needsRows := func(a datalog.Atom) bool {
		needed := a.Positions(isNeeded)
		return len(needed) != 1 || !a.Relation.IsIndexed(needed[0])
	}
	return len(r.Body) > 1 && len(lists.Filter(datalog.Variables(r.Body...), isNeeded)) == 1 && !slices.ContainsFunc(r.Body, needsRows)
}
