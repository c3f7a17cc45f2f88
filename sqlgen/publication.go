package sqlgen

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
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
	// Checksums, if set, can show after Fill that there is no difference: its two rows are then equal.
	Checksums plan.Query
	written   int64
}

// Written returns how many rows a new table has, or 0 if that is not known.
func (p Publication) Written(private.Token) int64 { return p.written }

// update is a Publication's Ensure, Delete and Insert. The last statement of delete removes the rows.
type update struct {
	ensure sqltree.Node
	delete []sqltree.Node
	insert sqltree.Node
}

// Publish returns the SQL of a publication.
func Publish(d Dialect, p plan.Publication) Publication {
	w := writer{d}
	publication := Publication{Result: p.Result, Fill: Statements(d, p.Fill), Checksums: p.Checksums, written: p.Written}
	if p.IsNew {
		return publication
	}
	u := d.update(w, p)
	publication.Ensure = w.statements(u.ensure)
	publication.Delete.SQL = strings.Join(lists.Map(u.delete, w.print), ";\n")
	publication.Insert.SQL = w.print(u.insert)
	return publication
}

// Prepare returns the statements that make the place where a target's results go.
func Prepare(d Dialect, target string) []Statement {
	return writer{d}.statements(d.scripts().prepare(target)...)
}

// sameResultRow is sameRow for old_row of a result and new_row of what it should hold. A row that is
// now spelled differently is another, so that the result follows.
func sameResultRow(p plan.Publication) *sqltree.Expr {
	same := []*sqltree.Expr{sameRow("new_row", p.Rows, "old_row", p.Table)}
	for i, column := range p.Table.Columns {
		if value.Postgres.HasSpellings(column.Type) {
			same = append(same, value.SameSpelling(sqltree.Column("new_row", p.Rows.Columns[i].Name), sqltree.Column("old_row", column.Name)))
		}
	}
	return sqltree.And(same...)
}
