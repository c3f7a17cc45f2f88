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

// Column is a column of a Table.
type Column struct {
	Name    string
	Type    value.Type
	NotNull bool
	// Indexed is set if an index starts with this column.
	Indexed bool
	// Read says what must be done to the column to give it Type.
	Read Reading
	// Probed is set where Type is only that of the values that the column had when it was described.
	Probed bool
	// Unseen is set where there was no database to ask for the type.
	Unseen bool
	// Valueless is set for a column of a file that has no value to tell its type by.
	Valueless bool
	// Collation is set aside in reading, so that equal means the same text.
	Collation Collation
}

// IsPlain reports whether the column is read just as it is.
func (c Column) IsPlain() bool { return c.Read == AsIs && c.Collation == Collation{} }

// CanSeek reports whether an index finds the rows in which the column, as it is read, has a value.
func (c Column) CanSeek() bool {
	return c.Indexed && !c.Read.Converts() && c.Collation != UnknownCollation
}

// Collation is that of a column. The zero value is the database's usual one, or none.
type Collation struct {
	// SQL is what COLLATE takes.
	SQL string
	// IsLoose is set if it may hold different texts to be equal. Otherwise it only orders them.
	IsLoose bool
}

// UnknownCollation may be any.
var UnknownCollation = Collation{IsLoose: true}

// Reading is a way to read a column.
type Reading uint8

const (
	// AsIs needs nothing.
	AsIs Reading = iota
	// AsText casts a column whose type has no ordinary equality, or is unknown.
	AsText
	// AsBaseType casts a domain, whose checks need not hold of derived values, to its base type.
	AsBaseType
	// AsMixed spells each value of a SQLite column as text, by its own storage class.
	AsMixed
	// AsValue gives each value of a SQLite column its one spelling.
	AsValue
)

// Converts reports whether values are read as other than they are stored. Two may then be read as one.
func (r Reading) Converts() bool { return r != AsIs && r != AsBaseType }

// IsQuery reports whether the table is a mapping's query.
func (t *Table) IsQuery() bool { return t.SQL[0] == '(' }
