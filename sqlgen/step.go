package sqlgen

import (
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Statements returns the SQL of steps. Of each step, the first statement is the one that writes rows.
func Statements(d Dialect, steps []plan.Step) []Statement {
	w := writer{d}
	var all []Statement
	for _, step := range steps {
		own := w.statements(d.step(w, step)...)
		if len(own) > 0 {
			own[0].About = plan.About(step)
		}
		all = append(all, own...)
	}
	return all
}

// Pending returns a query that has a row if a loop goes on. It is for a client that runs each statement
// itself. A script has the same statements, within whatever its engine loops by.
func Pending(d Dialect, loop *plan.Loop) string {
	w := writer{d}
	return w.print(sql("SELECT 1 WHERE {0}", w.pending(loop)))
}

// pending tests whether a loop goes on.
func (w writer) pending(loop *plan.Loop) *sqltree.Expr {
	return sqltree.Or(lists.Map(loop.While, func(t *plan.Table) *sqltree.Expr {
		return sqltree.Form("EXISTS (SELECT 1 FROM {0} LIMIT 1)", w.table(t))
	})...)
}

func (w writer) steps(steps []plan.Step) []sqltree.Node {
	var nodes []sqltree.Node
	for _, step := range steps {
		nodes = append(nodes, w.step(w, step)...)
	}
	return nodes
}

// columns returns the columns of a table with their types, and its key if it has one.
func (w writer) columns(t *plan.Table) sqltree.Node {
	columns := lists.Map(t.Columns, func(c catalog.Column) sqltree.Node {
		if w.TypeName(c.Type) == "" {
			return sqltree.Name(c.Name)
		}
		return sql("{0} {1}", sqltree.Name(c.Name), sqltree.Verbatim(w.TypeName(c.Type)))
	})
	if t.Key != nil {
		key := lists.Map(t.Key, func(i int) string { return t.Columns[i].Name })
		columns = append(columns, sql("PRIMARY KEY ({0})", sqltree.Names(key)))
	}
	return sqltree.List(columns...)
}

func (w writer) index(index *plan.Index) sqltree.Node {
	return sql("CREATE INDEX {0} ON {1} ({2})", sqltree.Name(index.Label), w.table(index.Table), sqltree.List(index.Keys...))
}

// sameRow compares the rows of two tables, column by column.
func sameRow(alias string, t *plan.Table, otherAlias string, other *plan.Table) *sqltree.Expr {
	same := make([]*sqltree.Expr, len(t.Columns))
	for i, column := range t.Columns {
		same[i] = value.Equal(sqltree.Column(alias, column.Name), sqltree.Column(otherAlias, other.Columns[i].Name), column.Type)
	}
	return sqltree.And(same...)
}
