package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// widestIndex lies below PostgreSQL's limit of 32 columns.
const widestIndex = 16

// hasIndex reports whether the key or an index of one of our tables starts with just these columns.
func (p *Planner) hasIndex(t *Table, columns []int) bool {
	columns = columns[:min(len(columns), widestIndex)]
	serves := func(order []int) bool {
		return len(order) >= len(columns) && lists.IsSubset(columns, order[:len(columns)])
	}
	return serves(t.Key) || slices.ContainsFunc(p.indexes, func(index *Index) bool { return index.Table == t && serves(index.columns) })
}

// index makes sure that rows can be found by the given columns, and returns those that are hashed
// for that. A new index goes on with the other columns, so that it serves more lookups.
func (p *Planner) index(t *Table, given []int) (hashed []int) {
	given = given[:min(len(given), widestIndex)]
	isGiven := func(i int) bool { return slices.Contains(given, i) }
	if !p.hasIndex(t, given) {
		order := keyOrder(t.Columns)
		order = append(lists.Filter(order, isGiven), lists.Filter(order, func(i int) bool { return !isGiven(i) })...)
		index := p.newIndex(t, order[:min(len(order), widestIndex)])
		p.indexes = append(p.indexes, index)
		p.emit(index)
	}
	return lists.Filter(given, func(i int) bool {
		_, isHash := p.indexKey(t, i)
		return isHash
	})
}

func (p *Planner) newIndex(t *Table, columns []int) *Index {
	keys := lists.Map(columns, func(i int) *sqltree.Expr {
		key, _ := p.indexKey(t, i)
		return key
	})
	return &Index{Table: t, Label: p.indexName(t, columns), Keys: keys, columns: columns}
}

// indexName keeps an index on a result, which lies among the user's objects, in our own names.
func (p *Planner) indexName(t *Table, columns []int) string {
	if p.keptFor != "" && t.Kind != Work {
		return keptIndexName(t, columns)
	}
	if t.Kind == Published {
		return p.names.name("rewrite_sql_", t.Name+"_index")
	}
	return p.names.name("", t.Name+"_index")
}

// indexKey returns what an index holds of a column. A table with a key has no value too long for one.
func (p *Planner) indexKey(t *Table, i int) (key *sqltree.Expr, isHash bool) {
	column := (&Scan{Table: t}).Column(i)
	if t.Key != nil {
		return column.SQL, false
	}
	key = value.IndexKey(column)
	return key, key != column.SQL
}

// hashesOf returns the hashes of both sides of a key, as an index on a column of that type holds them.
func hashesOf(key Key, ofType value.Type) Key {
	return Key{
		Left:  value.IndexKey(value.Expr{SQL: key.Left, Type: ofType}),
		Right: value.IndexKey(value.Expr{SQL: key.Right, Type: ofType}),
	}
}
