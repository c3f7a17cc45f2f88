// Package catalog describes the user's tables, as plain data.
package catalog

import "github.com/rewritesql/rewrite-sql/internal/value"

// Table is a table, view or query in the user's database.
type Table struct {
	// SQL is what FROM reads: a quoted name, or a query in parentheses.
	SQL string
	// Name is how messages refer to it.
	Name    string
	Columns []Column
	// Keys lists sets of columns on which no two rows agree, NULLs aside.
	Keys [][]int
	// Positional is set where the names of the columns are not known, so that SQL must give them some.
	Positional bool
	// Placement says where a cluster keeps the rows, if that lets them be joined where they are.
	Placement Placement
	// Optional is set where it is not known whether the table exists. Name is then its predicate's.
	Optional bool
	// Distributed is set where the rows are, or come from, shards of a cluster.
	Distributed bool
	// Computed is set where the rows are those of a query: a view's, a mapping's or another server's.
	Computed bool
	// Unreadable is set where the user may not select from it.
	Unreadable bool
}

// Placement says where a cluster keeps the rows of a relation. The zero value says nothing.
type Placement struct {
	// Replicated rows are on every worker.
	Replicated bool
	// Sharded rows are spread by the hash of Column. Equal values of one type are on one worker.
	Sharded bool
	Column  int
}

// Column is a column of a Table.
type Column struct {
	Name    string
	Type    value.Type
	NotNull bool
	// Indexed is set if an index starts with this column.
	Indexed bool
	// Read says what must be done to the column to give it Type.
	Read Reading
}

// Reading is a way to read a column.
type Reading uint8

const (
	// AsIs needs nothing.
	AsIs Reading = iota
	// AsText casts a column whose type has no ordinary equality, or is mixed or unknown.
	AsText
	// AsBaseType casts a domain, whose checks need not hold of derived values, to its base type.
	AsBaseType
	// Recollated sets aside a collation, so that equal means the same text.
	Recollated
)

// IsQuery reports whether the table is a mapping's query.
func (t *Table) IsQuery() bool { return t.SQL[0] == '(' }
