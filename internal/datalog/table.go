package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Value makes an argument of a table's row.
type Value struct {
	// Shape, if set, builds an RDF term from the columns. Otherwise the value is the one column.
	Shape   *Shape
	Columns []int
	// Shown reads a column only to show it, and even if it is NULL: as its text, or as NullText.
	Shown bool
	// IsKey is set where the column stands for the RDF term that is built from it.
	IsKey bool
	// Guessed is set where a literal has its column's datatype, and there was no database to ask for that.
	Guessed bool
	// As, if set, reads a column of text as values of that type.
	As value.Type
}

// NullText is what a Value that is Shown has for NULL.
const NullText = "NULL"

// Stored returns a relation whose arguments are the given columns of t.
func Stored(t *catalog.Table, name string, columns ...int) *Relation {
	r := &Relation{Name: name, Arity: len(columns), Table: t}
	for _, c := range columns {
		r.Values = append(r.Values, Value{Columns: []int{c}})
	}
	return r
}

// IsIndexed reports whether the table has an index that finds rows by the ith argument.
func (r *Relation) IsIndexed(i int) bool {
	if r.Table == nil || r.Values[i].Shape != nil {
		return false
	}
	return r.Table.Columns[r.Values[i].Columns[0]].CanSeek()
}

// Distinct drops repeated rows, in place.
func Distinct(rows [][]logic.Term) [][]logic.Term {
	seen := make(map[string]bool, len(rows))
	var key []byte
	return slices.DeleteFunc(rows, func(row []logic.Term) bool {
		key = key[:0]
		for _, t := range row {
			for _, part := range []string{t.Text, t.Datatype, t.Language} {
				key = append(key, part...)
				key = append(key, 0xff, byte(t.Kind))
			}
		}
		if seen[string(key)] {
			return true
		}
		seen[string(key)] = true
		return false
	})
}
