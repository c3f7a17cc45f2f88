// Package sqlgen turns a plan into a SQL tree, and prints that. It decides nothing, and does no I/O.
// It is not for use outside this module: use the root package. What was released of it keeps working,
// and nothing is added that another module can call.
package sqlgen

import (
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Dialect is what differs between the engines: Postgres, Citus or SQLite.
type Dialect interface {
	// Quote returns a string literal.
	Quote(text string) string
	// TypeName returns the type of a column that holds values of t.
	TypeName(t value.Type) string

	// table returns how a statement refers to a table.
	table(t *plan.Table) sqltree.Node
	// unlimited has a query give all its rows, and keeps it from being merged into the one that reads it.
	unlimited(q sqltree.Ordered) sqltree.Ordered
	// fixpoint returns the common table expressions of a recursion.
	fixpoint(w writer, t *plan.Table, f *plan.Fixpoint) []sqltree.Definition
	// step returns the statements of a step.
	step(w writer, step plan.Step) []sqltree.Node
	// update returns the statements that bring a result up to date.
	update(w writer, p plan.Publication) update
	// scripts returns the rest of what SQL needs to run without us.
	scripts() scripts
}

// writer makes the trees of one dialect.
type writer struct{ Dialect }

func (w writer) print(n sqltree.Node) string { return sqltree.Print(n, w.Quote) }

func (w writer) statements(nodes ...sqltree.Node) []Statement {
	return lists.Map(nodes, func(n sqltree.Node) Statement { return Statement{SQL: w.print(n)} })
}

// Statement is one SQL statement, without its semicolon.
type Statement struct {
	SQL string
	// About says in a line what the statement computes. It is empty for housekeeping.
	About string
	// Early is set on a statement of a loop that is worth its cost only before LateRound.
	//
	// Deprecated: No generated statement has it.
	Early bool
}

// Identifier returns a name for SQL, in quotes unless it is the same without them.
func Identifier(name string) string { return sqltree.Identifier(name) }

// Marker returns what is written on every table and view of a target: as its comment in PostgreSQL,
// and in its definition in SQLite. Nothing without it is ever replaced or dropped. A target's name
// has only lower-case letters, digits and underscores.
func Marker(target string) string { return "Made by rewrite-sql for " + target + "." }

// ResultName returns how SQL refers to a result.
func ResultName(d Dialect, target, name string) string {
	return writer{d}.print(d.table(resultTable(target, name)))
}

func resultTable(target, name string) *plan.Table {
	return &plan.Table{Kind: plan.Published, Target: target, Name: name}
}

// sql is short for a statement with nodes in its holes.
func sql(format string, nodes ...sqltree.Node) sqltree.Node {
	return sqltree.Statement(format, nodes...)
}

func one(statement sqltree.Node) []sqltree.Node { return []sqltree.Node{statement} }

// commented returns a statement below a comment.
func commented(comment string, statement sqltree.Node) sqltree.Node {
	return sql("{0}\n{1}", sqltree.Comment(comment), statement)
}

func texts(items []string) sqltree.Node { return sqltree.List(lists.Map(items, sqltree.Text)...) }
