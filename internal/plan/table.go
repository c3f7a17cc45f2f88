package plan

import (
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Table is something that a plan reads or fills. Tables compare by identity.
type Table struct {
	Kind    TableKind
	Name    string
	Columns []catalog.Column
	// Key is set where the table drops repeated rows itself. It lists all columns, in the key's order.
	Key []int
	// Placement says where a cluster keeps the rows.
	Placement catalog.Placement
	// Target is the place of a Published table, and what a Kept one is kept for.
	Target string
	// Source is the user's table behind a Stored one. StandIn, if set, gives its rows instead.
	Source  *catalog.Table
	StandIn Query
	// View, if set, names a temporary view through which a script may read a table that might not exist.
	View string
}

// TableKind says who owns a table, and how long it lasts.
type TableKind uint8

const (
	// Named tables last as long as the With that defines them.
	Named TableKind = iota
	// Work tables last as long as the transaction.
	Work
	// Published tables and views are the results.
	Published
	// Stored tables are the user's, and are only read.
	Stored
	// Kept tables last from run to run, for the upkeep of a target.
	Kept
)

// ColumnNames returns the names of the columns.
func (t *Table) ColumnNames() []string {
	return lists.Map(t.Columns, func(c catalog.Column) string { return c.Name })
}

// Numbered returns the column names c1 to cn.
func Numbered(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = "c" + strconv.Itoa(i+1)
	}
	return names
}

// columnsOf pairs names with types. A relation without arguments gets the one column that SQL needs.
func columnsOf(names []string, types []value.Type) []catalog.Column {
	if len(types) == 0 {
		return []catalog.Column{{Name: "holds", Type: value.Type{Kind: value.Integer}}}
	}
	columns := make([]catalog.Column, len(types))
	for i, t := range types {
		columns[i] = catalog.Column{Name: names[i], Type: t}
	}
	return columns
}

// keyOrder returns the order of the columns in a key. Tags go last: rows are sought by value.
func keyOrder(columns []catalog.Column) []int {
	var values, tags []int
	for i, c := range columns {
		if c.Type.Kind == value.Tag {
			tags = append(tags, i)
		} else {
			values = append(values, i)
		}
	}
	return append(values, tags...)
}

// hasKeys reports whether tables drop repeated rows by a key. In SQLite a table is its own index, and
// a flat query has no DISTINCT. One PostgreSQL is faster without.
func (p *Planner) hasKeys() bool { return p.Engine == value.SQLite || p.isFlat }

// newTable returns a work table.
func (p *Planner) newTable(stem string, columns []catalog.Column) *Table {
	t := &Table{Kind: Work, Name: p.names.name("_", stem), Columns: columns}
	if p.hasKeys() {
		t.Key = keyOrder(columns)
	}
	return t
}

// namedTable returns a table for a With to define.
func (p *Planner) namedTable(stem string, columns []catalog.Column) *Table {
	return &Table{Name: p.names.name("_", stem), Columns: columns}
}

// tableLike returns a new table with the layout of another.
func (p *Planner) tableLike(other *Table, stem string) *Table {
	t := p.newTable(stem, other.Columns)
	t.Placement = other.Placement
	return t
}

// tableOf returns where the rows of a relation are, and names the place if it is new.
func (p *Planner) tableOf(r *datalog.Relation) *Table {
	if r.Table != nil {
		return p.source(r.Table)
	}
	switch {
	case p.tables[r] != nil:
	case p.inTables:
		p.tables[r] = p.newTable(r.Name, columnsOf(Numbered(r.Arity), r.Types))
		p.tables[r].Placement = p.placements[r]
		if r.Bag {
			p.tables[r].Key = nil
		}
	default:
		p.tables[r] = p.namedTable(r.Name, columnsOf(Numbered(r.Arity), r.Types))
	}
	return p.tables[r]
}

// source returns the plan's table for one of the user's.
func (p *Planner) source(stored *catalog.Table) *Table {
	if p.sources[stored] == nil {
		t := &Table{Kind: Stored, Name: stored.Name, Columns: stored.Columns, Source: stored}
		if files := p.Files[stored]; files != nil {
			t.StandIn = p.embedded(stored, files)
		}
		p.sources[stored] = t
	}
	return p.sources[stored]
}
