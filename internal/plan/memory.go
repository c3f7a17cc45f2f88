package plan

import (
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// memory returns the bytes that a recursion may take: three quarters of effective_cache_size, by which
// the server's owner says how much memory it has to spare.
func (p *Planner) memory() int64 {
	var spare int64 = 4 << 30 // the setting's default
	if p.Database != nil {
		spare = p.askNumber(&Project{Columns: unnamed(sqltree.Form("pg_size_bytes(current_setting('effective_cache_size'))"))})
	}
	return spare / 4 * 3
}

// rowsThatFit estimates how many rows of a table a recursion can keep in memory. They are taken to be
// at least as wide as those that it starts from.
func (p *Planner) rowsThatFit(t *Table, starts []*datalog.Rule) int64 {
	const overhead, fixed, variable = 64, 8, 64 // in bytes
	var width int64
	for _, column := range t.Columns {
		if kind := column.Type.Kind; kind == value.Text || kind == value.Binary || kind == value.Other {
			width += variable
		} else {
			width += fixed
		}
	}
	if isVariable := width > fixed*int64(len(t.Columns)); isVariable && p.isAdaptive() {
		for _, start := range starts {
			width = max(width, p.widthOf(p.tableOf(start.Body[0].Relation)))
		}
	}
	return max(1, p.memory()/(overhead+width))
}

// widthOf returns the mean bytes of a table's first rows, or 0 if it has none.
func (p *Planner) widthOf(t *Table) int64 {
	first := &Scan{Query: &Limit{Query: rowsOf(t), Count: catalog.SampleSize}, Alias: "t"}
	return p.askNumber(&Aggregate{Input: first, Columns: unnamed(sqltree.Form("CAST(coalesce(avg(pg_column_size(t.*)), 0) AS bigint)"))})
}
