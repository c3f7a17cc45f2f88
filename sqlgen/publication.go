package sqlgen

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// Publication brings one result table up to date.
type Publication struct {
	Result plan.Result
	// Fill makes the table, if it is new, or else a work table with the rows that it should have.
	Fill []Statement
	// Ensure makes the table, empty, if it is not there.
	Ensure []Statement
	// Delete and Insert apply the difference to a table that was there.
	Delete, Insert Statement
}

// update is a Publication's Ensure, Delete and Insert. The last statement of delete removes the rows.
type update struct {
	ensure sqltree.Node
	delete []sqltree.Node
	insert sqltree.Node
}

// Publish returns the SQL of a publication.
func Publish(d Dialect, p plan.Publication) Publication {
	w := writer{d}
	publication := Publication{Result: p.Result, Fill: Statements(d, p.Fill)}
	if p.IsNew {
		return publication
	}
	u := d.update(w, p)
	publication.Ensure = w.statements(u.ensure)
	publication.Delete.SQL = strings.Join(each(u.delete, w.print), ";\n")
	publication.Insert.SQL = w.print(u.insert)
	return publication
}

// updateByKey looks each row up in the other table, which suits tables with keys.
func (w writer) updateByKey(p plan.Publication, ensure sqltree.Node) update {
	result, rows, same := w.table(p.Table), w.table(p.Rows), sameRow("new_row", p.Rows, "old_row", p.Table)
	return update{
		ensure: ensure,
		delete: []sqltree.Node{sql("DELETE FROM {0} AS old_row\nWHERE NOT EXISTS (SELECT 1 FROM {1} AS new_row WHERE {2})", result, rows, same)},
		insert: sql("INSERT INTO {0} ({3})\nSELECT * FROM {1} AS new_row\nWHERE NOT EXISTS (SELECT 1 FROM {0} AS old_row WHERE {2})",
			result, rows, same, sqltree.Names(p.Table.ColumnNames())),
	}
}

// Prepare returns the statements that make the place where a target's results go.
func Prepare(d Dialect, target string) []Statement {
	return writer{d}.statements(d.scripts().prepare(target)...)
}
