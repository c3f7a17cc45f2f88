// Package released has the types that deprecated functions of sqlgen and dbadapter take and return.
// Programs may use their fields and methods, so those stay as they are. The product uses none of them.
package released

import (
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Table is a catalog.Table.
type Table struct {
	SQL         string
	Name        string
	Columns     []catalog.Column
	Keys        [][]int
	Positional  bool
	Placement   catalog.Placement
	Optional    bool
	Distributed bool
	Unreadable  bool
}

// TableOf returns a table of the catalog in its released form.
func TableOf(t *catalog.Table) *Table {
	if t == nil {
		return nil
	}
	return &Table{
		SQL: t.SQL, Name: t.Name, Columns: t.Columns, Keys: t.Keys, Positional: t.Positional,
		Placement: t.Placement, Optional: t.Optional, Distributed: t.Distributed, Unreadable: t.Unreadable,
	}
}

// Source returns as much of a table as a query needs to read it.
func Source(t *Table) *catalog.Table {
	return &catalog.Table{SQL: t.SQL, Name: t.Name, Columns: t.Columns, Positional: t.Positional}
}

// Stored returns a relation whose arguments are the given columns of t.
func (t *Table) Stored(name string, columns ...int) *Relation {
	r := &Relation{Name: name, Arity: len(columns), Table: t}
	for _, c := range columns {
		r.Values = append(r.Values, Value{Columns: []int{c}})
	}
	return r
}

// Relation is a datalog.Relation.
type Relation struct {
	Name      string
	Arity     int
	Types     []value.Type
	Table     *Table
	Values    []Value
	Rows      [][]logic.Term
	Placement catalog.Placement
	Small     bool
}

// Value is a datalog.Value.
type Value struct {
	Shape   *datalog.Shape
	Columns []int
	Shown   bool
}

// IsDerived reports whether rules make the relation's rows.
func (r *Relation) IsDerived() bool { return r.Table == nil && r.Rows == nil }

// IsIndexed reports whether the table has an index that finds rows by the ith argument.
func (r *Relation) IsIndexed(i int) bool {
	if r.Table == nil || r.Values[i].Shape != nil {
		return false
	}
	return datalog.Stored(Source(r.Table), r.Name, r.Values[i].Columns[0]).IsIndexed(0)
}
