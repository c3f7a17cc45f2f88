package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// withDeclaredTypes keeps the declared types of a SQLite view's columns, by which drivers tell dates
// and booleans. A column that is computed has none, and a union has those of its last branch.
// So a last branch, which has no row, names a source column of each type.
func (p *Planner) withDeclaredTypes(q Query, view *Table) Query {
	if p.Engine != value.SQLite {
		return q
	}
	sources := sourcesOf(q, view)
	if !slices.ContainsFunc(sources, sourceColumn.isComputed) {
		return q
	}
	declaring := &Project{About: []string{"no rows: this only declares the types of the columns"}}
	scans, aliases := map[*Table]*Scan{}, namer{}
	for i, from := range sources {
		column := Column{Value: sqltree.Null, Name: view.Columns[i].Name}
		if from.table != nil {
			if scans[from.table] == nil {
				scans[from.table] = &Scan{Table: from.table, Alias: aliases.alias(from.table.Name)}
				declaring.Input = beside(declaring.Input, scans[from.table])
			}
			column.Value = scans[from.table].Column(from.index).SQL
		}
		declaring.Columns = append(declaring.Columns, column)
	}
	declaring.Input = Where(declaring.Input, sqltree.False)
	if _, isWith := q.(*With); isWith {
		q = Subquery(q, "result")
	}
	return &Union{Queries: []Query{q, declaring}}
}

// sourceColumn is a column of a table that a query reads. The zero value is none.
type sourceColumn struct {
	table *Table
	index int
}

func (c sourceColumn) isComputed() bool {
	return c.table != nil && c.table.Columns[c.index].Read == catalog.AsValue
}

// sourcesOf returns, for each column of a view, one of its type in the tables that the query reads.
func sourcesOf(q Query, view *Table) []sourceColumn {
	sources := make([]sourceColumn, len(view.Columns))
	Walk(q, func(op Operator) {
		scan, isScan := op.(*Scan)
		if !isScan || scan.Table == nil || scan.Table.Kind == Named || scan.Table.StandIn != nil {
			return
		}
		for i, wanted := range view.Columns {
			index := slices.IndexFunc(scan.Table.Columns, func(c catalog.Column) bool { return c.Type.Kind == wanted.Type.Kind })
			if sources[i].table == nil && index >= 0 {
				sources[i] = sourceColumn{scan.Table, index}
			}
		}
	})
	return sources
}

func beside(left Input, right *Scan) Input {
	if left == nil {
		return right
	}
	return &Join{Left: left, Right: right}
}
