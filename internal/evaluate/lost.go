package evaluate

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// RowsWithNull counts the rows of a source that hold a NULL, and names the columns that do.
func (e *Evaluation) RowsWithNull(ctx context.Context, source binding.Nullable) (count int, columns []string, err error) {
	if !slices.Contains(TablesOf(e.Program), source.Table) {
		return 0, nil, nil
	}
	counts, tests := []string{"count(*)"}, []string{}
	for _, name := range source.Columns {
		column := "t." + sqlgen.Identifier(name)
		counts = append(counts, "count("+column+")")
		tests = append(tests, column+" IS NULL")
	}
	rows, err := e.Session.Query(ctx, "SELECT "+strings.Join(counts, ", ")+" FROM "+source.Table.SQL+" AS t WHERE "+strings.Join(tests, " OR "))
	if err != nil {
		return 0, nil, err
	}
	for row, err := range rows.All {
		if err != nil {
			return 0, nil, err
		}
		if count, err = strconv.Atoi(row[0].Text); err != nil {
			return 0, nil, err
		}
		for i, name := range source.Columns {
			if row[i+1].Text != row[0].Text {
				columns = append(columns, name)
			}
		}
	}
	return count, columns, nil
}
