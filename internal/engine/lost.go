package engine

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/engine/question"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/wording"
)

// In the user's SQL a predicate has the name of its table, but only the facts: no row with a NULL.
const lostAdvice = "a row with a NULL is no fact, so leave that column out or fill it in a mapping, or read the table itself by its schema"

// cautionLostRows warns of the rows that a question in SQL does not see.
func (e *Engine) cautionLostRows(ctx context.Context, q *question.Question, v *evaluation) error {
	if q.SQL == "" || e.options.Caution == nil && e.options.Note == nil {
		return nil
	}
	for _, p := range q.Goals {
		for _, nullable := range e.binding.Nullables(p) {
			count, columns, err := v.rowsWithNull(ctx, nullable)
			if err != nil {
				return err
			}
			if count > 0 {
				e.options.caution(lostRows(q.Names[p], wording.Count(count, "row"), nullable, columns))
			}
		}
	}
	return nil
}

// cautionLosableRows is cautionLostRows for SQL that will run on other data.
func (e *Engine) cautionLosableRows(q *question.Question) {
	if q.SQL == "" {
		return
	}
	for _, p := range q.Goals {
		for _, nullable := range e.binding.Nullables(p) {
			e.options.caution(lostRows(q.Names[p], "any row", nullable, nullable.Columns))
		}
	}
}

func lostRows(name, rows string, nullable binding.Nullable, columns []string) string {
	return wording.Printable(fmt.Sprintf("in this SQL, %s leaves out %s of %s with NULL in %s: %s", name, rows, nullable.Source, wording.List(columns), lostAdvice))
}

// rowsWithNull counts the rows of a source that hold a NULL, and names the columns that do.
func (v *evaluation) rowsWithNull(ctx context.Context, nullable binding.Nullable) (count int, columns []string, err error) {
	if !slices.Contains(tablesOf(v.planner.Program), nullable.Table) {
		return 0, nil, nil
	}
	counts := []plan.Column{{Value: sqltree.Form("count(*)")}}
	var tests []*sqltree.Expr
	for _, name := range nullable.Columns {
		column := sqltree.Column("t", name)
		counts = append(counts, plan.Column{Value: sqltree.Call("count", column)})
		tests = append(tests, v.isNull(column))
	}
	lost := &plan.Filter{Input: &plan.Scan{Table: storedTable(nullable.Table), Alias: "t"}, Conditions: []*sqltree.Expr{sqltree.Or(tests...)}}
	answer, err := v.session.Ask(ctx, &plan.Aggregate{Input: lost, Columns: counts})
	if err != nil {
		return 0, nil, err
	}
	all, filled := answer[0][0], answer[0][1:]
	for i, name := range nullable.Columns {
		if filled[i] != all {
			columns = append(columns, name)
		}
	}
	count, err = strconv.Atoi(all)
	return count, columns, err
}

// isNull tests a column. In PostgreSQL, IS NULL also holds of a composite whose fields are all NULL.
func (v *evaluation) isNull(column *sqltree.Expr) *sqltree.Expr {
	if v.planner.Engine == value.Postgres {
		return sqltree.Compare(column, "IS NOT DISTINCT FROM", sqltree.Null)
	}
	return sqltree.IsNull(column)
}
