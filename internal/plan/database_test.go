package plan_test

import (
	"database/sql"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/mattn/go-sqlite3"
	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/sqliteext"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
	"github.com/rewritesql/rewrite-sql/testcontainers"
)

// database is a new, empty database.
type database struct {
	*sql.DB
	engine  value.Engine
	dialect sqlgen.Dialect
	// log has the statements that PostgreSQL was sent.
	log strings.Builder
}

func init() { sql.Register("extended", &sqlite3.SQLiteDriver{ConnectHook: sqliteext.Add}) }

func newSQLite(t *testing.T) *database {
	t.Helper()
	handle, err := sql.Open("extended", filepath.Join(t.TempDir(), "test.db")+"?_sync=OFF")
	check(t, err)
	t.Cleanup(func() { handle.Close() })
	return &database{DB: handle, engine: value.SQLite, dialect: sqlgen.SQLite()}
}

// newPostgres gives each session the settings.
func newPostgres(t *testing.T, settings map[string]string) *database {
	t.Helper()
	config, err := pgx.ParseConfig(testcontainers.Postgres(t))
	check(t, err)
	db := &database{engine: value.Postgres, dialect: sqlgen.Postgres()}
	config.DefaultQueryExecMode = pgx.QueryExecModeExec
	config.OnNotice = func(_ *pgconn.PgConn, notice *pgconn.Notice) { db.log.WriteString(notice.Message + "\n") }
	config.RuntimeParams["log_statement"] = "all"
	config.RuntimeParams["client_min_messages"] = "log"
	maps.Copy(config.RuntimeParams, settings)
	db.DB = stdlib.OpenDB(*config)
	t.Cleanup(func() { db.Close() })
	return db
}

func onBothEngines(t *testing.T, test func(*testing.T, *database)) {
	t.Run("sqlite", func(t *testing.T) { test(t, newSQLite(t)) })
	t.Run("postgres", func(t *testing.T) { test(t, newPostgres(t, nil)) })
}

func (db *database) exec(t rapid.TB, statements string) {
	t.Helper()
	if _, err := db.Exec(statements); err != nil {
		t.Fatalf("%v\n%s", err, statements)
	}
}

func check(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// texts returns the rows of a query.
func texts(rows *sql.Rows, err error) ([][]string, error) {
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	if err != nil {
		return nil, err
	}
	var all [][]string
	for rows.Next() {
		row := make([]string, len(columns))
		cells := make([]any, len(row))
		for i := range row {
			cells[i] = &row[i]
		}
		if err := rows.Scan(cells...); err != nil {
			return nil, err
		}
		all = append(all, row)
	}
	return all, rows.Err()
}

// sameRows fails unless each row comes equally often in both.
func sameRows(t rapid.TB, what string, got, want [][]string) {
	t.Helper()
	slices.SortFunc(got, slices.Compare)
	slices.SortFunc(want, slices.Compare)
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Fatalf("%s has %d rows, want %d:\n%.300s\n%.300s", what, len(got), len(want), fmt.Sprint(got), fmt.Sprint(want))
	}
}
