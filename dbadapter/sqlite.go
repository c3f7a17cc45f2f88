package dbadapter

import (
	"context"
	"database/sql"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

type sqliteEngine struct{ conn *sql.Conn }

// exec passes a cancellation on a moment late. The driver interrupts just once, and SQLite forgets
// an interrupt that comes before the statement's first step.
func (e *sqliteEngine) exec(ctx context.Context, statement string) (int64, error) {
	if err := context.Cause(ctx); err != nil {
		return 0, err
	}
	late, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(50*time.Millisecond, cancel) })()
	result, err := e.conn.ExecContext(late, statement)
	if err != nil {
		return 0, explain(ctx, err)
	}
	return result.RowsAffected()
}

// begin reads at once, so that no later statement meets a writer's lock.
func (e *sqliteEngine) begin(ctx context.Context) error {
	return e.start(ctx, "BEGIN; SELECT 1 FROM main.sqlite_master LIMIT 1")
}

// start begins a transaction, and makes sure that the database can be read rightly in it.
func (e *sqliteEngine) start(ctx context.Context, statement string) error {
	if err := extend(e.conn); err != nil {
		return err
	}
	if _, err := e.exec(ctx, statement); err != nil {
		return err
	}
	rows, err := texts(ctx, e, "PRAGMA encoding")
	if err == nil && rows[0][0] != "UTF-8" {
		return fmt.Errorf("the SQLite database has the encoding %s, in which text sorts wrongly: "+
			"make a copy in UTF-8 with sqlite3 OLD .dump | sqlite3 NEW", rows[0][0])
	}
	return err
}

// take holds all targets, as SQLite has one writer at a time.
func (e *sqliteEngine) take(ctx context.Context, _ string) error {
	return e.start(ctx, "BEGIN IMMEDIATE")
}

func (e *sqliteEngine) commit(ctx context.Context) error {
	_, err := e.exec(ctx, "COMMIT")
	return err
}

func (e *sqliteEngine) taken(ctx context.Context, _ string) bool {
	_, err := e.exec(context.WithoutCancel(ctx), "BEGIN IMMEDIATE; ROLLBACK")
	return err != nil
}

func (e *sqliteEngine) verify(context.Context) error { return nil }

func (e *sqliteEngine) Abilities(ctx context.Context) (Abilities, error) {
	rows, err := texts(ctx, e, "SELECT query_only FROM pragma_query_only")
	return Abilities{Temporary: err == nil && rows[0][0] == "0"}, err
}

// open starts a query.
func (e *sqliteEngine) open(ctx context.Context, statement string, args []any) (*sql.Rows, []*sql.ColumnType, error) {
	rows, err := e.conn.QueryContext(ctx, statement, args...) //nolint:rowserrcheck // the caller reads them
	if err != nil {
		return nil, nil, explain(ctx, err)
	}
	columns, err := rows.ColumnTypes()
	if err != nil {
		return nil, nil, errors.Join(explain(ctx, err), rows.Close())
	}
	return rows, columns, nil
}

// query gives values as they are stored. The driver would turn those of columns declared as dates
// or booleans into Go's, and lose what does not parse; under a unary plus they have no declared type.
func (e *sqliteEngine) query(ctx context.Context, statement string, args []any) (*Rows, error) {
	rows, columns, err := e.open(ctx, statement, args) //nolint:rowserrcheck // next checks
	if err != nil {
		return nil, err
	}
	result := &Rows{}
	converted, booleans := false, make([]bool, len(columns))
	for i, column := range columns {
		result.Columns = append(result.Columns, column.Name())
		switch declared := strings.ToLower(column.DatabaseTypeName()); declared {
		case "date", "datetime", "timestamp", "boolean":
			converted, booleans[i] = true, declared == "boolean"
		}
	}
	if converted {
		rows.Close()
		names := plan.Numbered(len(columns))
		statement = "WITH _stored (" + strings.Join(names, ", ") + ") AS (" + statement + "\n) SELECT +" + strings.Join(names, ", +") + " FROM _stored"
		if rows, _, err = e.open(ctx, statement, args); err != nil { //nolint:rowserrcheck // likewise
			return nil, err
		}
	}

	row, targets := make([]Value, len(columns)), make([]any, len(columns))
	for i := range row {
		targets[i] = (*scanned)(&row[i])
	}
	result.close = func() { rows.Close() }
	result.next = func() ([]Value, error) {
		if !rows.Next() {
			return nil, explain(ctx, rows.Err())
		}
		if err := rows.Scan(targets...); err != nil {
			return nil, explain(ctx, err)
		}
		for i, v := range row {
			if booleans[i] && (v.Text == "0" || v.Text == "1") {
				row[i] = Value{Boolean, strconv.FormatBool(v.Text == "1")}
			}
		}
		return row, nil
	}
	return result, nil
}

type scanned Value

func (s *scanned) Scan(source any) error {
	switch v := source.(type) {
	case nil:
		*s = scanned{}
	case string:
		*s = scanned{Text, v}
	case int64:
		*s = scanned{Number, strconv.FormatInt(v, 10)}
	case float64:
		*s = scanned{Number, value.SpellFloat(v, value.Double)}
		if math.Abs(v) < 1e15 && v == math.Trunc(v) { // as SQLite shows it
			s.Text += ".0"
		}
	case []byte:
		*s = scanned{Text, `\x` + hex.EncodeToString(v)}
	default:
		return fmt.Errorf("unexpected value of type %T", source)
	}
	return nil
}
