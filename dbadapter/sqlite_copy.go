package dbadapter

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"iter"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// copyRows inserts many rows with each statement: calls into C are what takes the time.
func (e *sqliteEngine) copyRows(ctx context.Context, table string, columns []csv.Column, rows iter.Seq2[[]csv.Field, error]) error {
	insert := func(n int) string {
		row := "(" + strings.Repeat(",?", len(columns))[1:] + ")"
		return "INSERT INTO " + table + " VALUES " + strings.Repeat(","+row, n)[1:]
	}
	batch := max(1, 200/len(columns))
	var prepared *sql.Stmt
	var values []any
	for row, err := range rows {
		if err := cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
		for i, field := range row {
			values = append(values, sqliteValue(field, columns[i].Kind))
		}
		if len(values) < batch*len(columns) {
			continue
		}
		if prepared == nil {
			if prepared, err = e.conn.PrepareContext(ctx, insert(batch)); err != nil {
				return explain(ctx, err)
			}
			defer prepared.Close()
		}
		if _, err := prepared.ExecContext(ctx, values...); err != nil {
			return explain(ctx, err)
		}
		values = values[:0]
	}
	if len(values) == 0 {
		return nil
	}
	_, err := e.conn.ExecContext(ctx, insert(len(values)/len(columns)), values...)
	return explain(ctx, err)
}

// sqliteValue leaves conversion to the column's type, which a decimal column does not have.
func sqliteValue(field csv.Field, kind csv.Kind) driver.Value {
	if field.Null {
		return nil
	}
	if kind == csv.Decimal || kind == csv.FixedDecimal {
		if n, err := strconv.ParseInt(value.SpellDecimal(field.Text), 10, 64); err == nil {
			return n
		}
		if f, err := strconv.ParseFloat(field.Text, 64); err == nil {
			return f
		}
	}
	return field.Text
}
