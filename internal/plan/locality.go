package plan

import (
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// cachedRows is about how many rows of a table SQLite's cache holds.
const cachedRows = 1_500_000

// scatters reports whether a rule's rows would go all over a table that is larger than SQLite's cache.
// Each would then read and write a page, which takes three times as long as to sort them first.
// A rule that mostly repeats itself is left alone, since the repeats would be sorted too.
func (b *body) scatters(a arrangement) bool {
	const mostRepeats = 4
	if b.Engine != value.SQLite || !b.inTables || !b.isMeasured || b.isRepeated || b.rule.Head.Relation.IsAggregate() || len(a.links) < 2 {
		return false
	}
	distinct := a.flow.distinct(datalog.Variables(b.rule.Head))
	return distinct > cachedRows && a.flow.rows < mostRepeats*distinct && !b.keepsKeyOrder(a)
}

// keepsKeyOrder reports whether the first atom is read in the order of the head's key.
func (b *body) keepsKeyOrder(a arrangement) bool {
	head, first := b.rule.Head, b.rule.Body[a.links[0].atom]
	headKey, firstKey := b.tableOf(head.Relation).Key, b.tableOf(first.Relation).Key
	return len(headKey) > 0 && len(firstKey) > 0 && len(first.Args) > 0 && head.Args[headKey[0]] == first.Args[firstKey[0]]
}

// inKeyOrder sorts the rows of a branch by the key of their table.
func inKeyOrder(t *Table, b branch) Query {
	return &Sort{Query: b.Project, By: lists.Map(t.Key, func(i int) SortKey { return SortKey{Value: b.Columns[i].Value} })}
}
