package plan

import (
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Result is a table or view for users to read. Package sqlgen has released it, and Selection, so what is
// added to either is reached by functions, and not by exported fields or methods.
type Result struct {
	// Name comes after the target's.
	Name string
	Selection
	// Packed is set where the outputs are of many predicates, and a first column says which.
	Packed bool

	isNamed bool
}

// WithNamedColumns marks a result whose columns the rules name. A column with another name is then another column.
func WithNamedColumns(r Result) Result {
	r.isNamed = true
	return r
}

// HasNamedColumns reports whether a result is so marked.
func HasNamedColumns(r Result) bool { return r.isNamed }

// Layout returns the columns of a result, with their types.
func (r Result) Layout() []catalog.Column {
	names, types := r.Columns, typesOf(r.Outputs, len(r.Columns))
	if r.Packed {
		names = append([]string{"predicate"}, names...)
		types = append([]value.Type{value.TextType}, types...)
	}
	return columnsOf(names, types)
}

func (p *Planner) resultTable(target string, r Result) *Table {
	t := &Table{Kind: Published, Target: target, Name: r.Name, Columns: r.Layout(), Placement: p.resultPlacement(r)}
	if p.hasKeys() {
		t.Key = keyOrder(t.Columns)
	}
	return t
}
