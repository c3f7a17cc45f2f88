package binding

import (
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Nullable is a source whose rows are no facts where they hold a NULL.
type Nullable struct {
	Source string
	Table  *catalog.Table
	// Columns names those that may hold one.
	Columns []string
}

// Nullables returns the plain sources of a predicate that may hold a NULL.
func (b *Binding) Nullables(p logic.Predicate) []Nullable {
	var found []Nullable
	for _, feed := range b.Feeds(p) {
		var columns []string
		for _, column := range feed.Columns {
			if !column.NotNull {
				columns = append(columns, column.Name)
			}
		}
		if columns != nil && !feed.Guessed {
			found = append(found, Nullable{feed.Source, feed.Body[0].Relation.Table, columns})
		}
	}
	return found
}
