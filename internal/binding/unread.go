package binding

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Unread returns a gap for the predicates of some rules whose tables, if there are any, a program
// would not read. That happens only without a database.
func (b *Binding) Unread(rules []*logic.Rule, tables Tables) []logic.Gap {
	if b.sources.Catalog != nil || b.IsRDF {
		return nil
	}
	gap := logic.Gap{Reason: "without a database, predicates that have a rule or a fact are taken to have no table (give --db)"}
	if len(b.sources.Files) > 0 {
		gap.Reason = "without a database, predicates that have no file are taken to have no table (give --db)"
	}
	for p := range usesOf(rules) {
		if b.isUnread(p, tables) {
			gap.Affects = append(gap.Affects, p)
		}
	}
	if gap.Affects == nil {
		return nil
	}
	gap.Position.File = rules[0].Origins()[0].Position.File
	return []logic.Gap{gap}
}

func (b *Binding) isUnread(p logic.Predicate, tables Tables) bool {
	if p.Helper || p.Arity == 0 || p == logic.Top() {
		return false
	}
	b.mutex.RLock()
	defer b.mutex.RUnlock()
	if len(b.feeds[p]) == 0 {
		return !b.hasSource[p]
	}
	return slices.ContainsFunc(b.feeds[p], tables.leavesOut)
}
