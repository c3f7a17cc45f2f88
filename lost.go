package rewritesql

import (
	"context"
	"fmt"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/evaluate"
	"github.com/rewritesql/rewrite-sql/internal/wording"
)

// In the user's SQL a predicate has the name of its table, but only the facts: no row with a NULL.
const lostAdvice = "a row with a NULL is no fact, so leave that column out or fill it in a mapping, or read the table itself by its schema"

// cautionLostRows warns of the rows that a question in SQL does not see.
func (r *Reasoner) cautionLostRows(ctx context.Context, q *question, e *evaluate.Evaluation) error {
	if q.sql == "" || r.options.Caution == nil && r.options.Note == nil {
		return nil
	}
	for _, p := range q.goals {
		for _, source := range r.binding.Nullables(p) {
			count, columns, err := e.RowsWithNull(ctx, source)
			if err != nil {
				return err
			}
			if count > 0 {
				r.options.caution(lostRows(q.names[p], binding.Count(count, "row"), source, columns))
			}
		}
	}
	return nil
}

// cautionLosableRows is cautionLostRows for SQL that will run on other data.
func (r *Reasoner) cautionLosableRows(q *question) {
	if q.sql == "" {
		return
	}
	for _, p := range q.goals {
		for _, source := range r.binding.Nullables(p) {
			r.options.caution(lostRows(q.names[p], "any row", source, source.Columns))
		}
	}
}

func lostRows(name, rows string, source binding.Nullable, columns []string) string {
	return wording.Printable(fmt.Sprintf("in this SQL, %s leaves out %s of %s with NULL in %s: %s", name, rows, source.Source, wording.List(columns), lostAdvice))
}
