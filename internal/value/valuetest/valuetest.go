// Package valuetest runs the SQL of package value on real databases.
package valuetest

import (
	"database/sql"
	"os"
	"regexp"
	"strings"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib" // the driver
	"github.com/mattn/go-sqlite3"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/testcontainers"
)

// withRegexp names a driver of SQLite that has the function for patterns.
const withRegexp = "sqlite3 with regexp"

func init() {
	sql.Register(withRegexp, &sqlite3.SQLiteDriver{ConnectHook: func(c *sqlite3.SQLiteConn) error {
		return c.RegisterFunc("regexp", regexp.MatchString, true)
	}})
}

// Main is the TestMain of a package that calls Databases.
func Main(m *testing.M) { os.Exit(testcontainers.Run(m)) }

// Database is one connection to an empty database.
type Database struct {
	*sql.DB
	Name   string
	Engine value.Engine
}

// Databases returns one of each engine.
func Databases(t *testing.T) []Database {
	t.Helper()
	open := func(driver, address string) *sql.DB {
		db, err := sql.Open(driver, address)
		if err != nil {
			t.Fatal(err)
		}
		db.SetMaxOpenConns(1)
		t.Cleanup(func() { db.Close() })
		return db
	}
	return []Database{
		{open(withRegexp, ":memory:"), "SQLite", value.SQLite},
		{open("pgx", testcontainers.Postgres(t)), "PostgreSQL", value.Postgres},
	}
}

// Constant returns a number of a kind.
func (db Database) Constant(spelling string, k value.Kind) value.Expr {
	constants, t := value.Constants{Engine: db.Engine}, value.Type{Kind: k}
	return value.Expr{SQL: constants.Typed(value.NumberTerm(spelling), t), Type: t}
}

// Print returns the SQL of an expression.
func Print(e *sqltree.Expr) string {
	return sqltree.Print(e, func(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" })
}

// Value returns the text that an expression gives, which is empty for NULL.
func (db Database) Value(e *sqltree.Expr) (string, error) {
	var text sql.NullString
	err := db.QueryRow("SELECT " + Print(e)).Scan(&text) //nolint:noctx // it reads no table
	return text.String, err
}
