package binding

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Literals returns the constants that mappings state, and the types that they give to columns, both sorted.
func (b *Binding) Literals() (constants []logic.Term, types []termtype.Mapped) {
	b.mutex.RLock()
	defer b.mutex.RUnlock()
	for _, feeds := range b.feeds {
		for _, feed := range feeds {
			for i, t := range feed.Args {
				if t.IsVar() {
					types = append(types, termtype.Mapped{Type: feed.termType(i), OfText: feed.readsText(t)})
				} else {
					constants = append(constants, t)
				}
			}
		}
	}
	slices.SortFunc(constants, func(a, b logic.Term) int {
		return cmp.Or(cmp.Compare(a.Text, b.Text), cmp.Compare(a.Datatype, b.Datatype), cmp.Compare(a.Language, b.Language), cmp.Compare(a.Kind, b.Kind))
	})
	types = lists.Distinct(types)
	slices.SortFunc(types, func(a, b termtype.Mapped) int { return cmp.Compare(a.Type, b.Type) })
	return constants, types
}

// readsText reports whether a variable is built by a template, or taken from a column of text.
func (f Feed) readsText(v logic.Term) bool {
	return slices.ContainsFunc(f.Body, func(a datalog.Atom) bool {
		i := slices.Index(a.Args, v)
		if i < 0 {
			return false
		}
		read := a.Relation.Values[i]
		return !read.Shape.IsWhole() || a.Relation.Table.Columns[read.Columns[0]].Type.Kind == value.Text
	})
}
