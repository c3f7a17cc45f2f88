// Package dbadapter talks to PostgreSQL, Citus and SQLite: it reads the catalog, runs generated
// SQL, locks, publishes and keeps the history. It is not for use outside this module: use the root
// package. What was released of it keeps working, and nothing is added that another module can call.
package dbadapter

import (
	"context"
	"database/sql"
	"errors"
	"strings"

	"github.com/jackc/pgx/v5/stdlib"
	"github.com/mattn/go-sqlite3"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// DB is a database. It is safe for concurrent use.
type DB struct {
	pool     *sql.DB
	postgres bool
	// path is the SQLite file, if we opened one.
	path     string
	borrowed bool
	// waits is set if no lock is given up on.
	waits bool
}

var (
	hasScheme   = lazy.NewRegexp(`^[A-Za-z][A-Za-z0-9+.-]+:/`)
	hasKeywords = lazy.NewRegexp(`(^|\s)(host|hostaddr|port|dbname|user|password|passfile|service|sslmode|options|application_name|connect_timeout)\s*=`)
)

// Open connects to a postgres:// URL, or opens a SQLite file, which it makes only if asked to.
// The empty address is a new SQLite database in memory. No error repeats a password.
func Open(ctx context.Context, address string, create bool) (*DB, error) {
	switch {
	case strings.HasPrefix(address, "jdbc:"):
		return nil, errors.New(`the database must be a postgres:// URL or the path of a SQLite file: leave out "jdbc:", or for a file "jdbc:sqlite:"`)
	case isPostgresURL(address), hasKeywords.MatchString(address):
		return openPostgres(ctx, address)
	case hasScheme.MatchString(address), strings.Contains(address, "://"):
		return nil, errors.New("the database must be a postgres:// URL or the path of a SQLite file")
	}
	return openSQLite(ctx, address, create)
}

// Wrap uses an application's own handle, which Close leaves open.
func Wrap(pool *sql.DB) (*DB, error) {
	switch pool.Driver().(type) {
	case *stdlib.Driver:
		return &DB{pool: pool, postgres: true, borrowed: true}, nil
	case *sqlite3.SQLiteDriver:
		return &DB{pool: pool, borrowed: true}, nil
	}
	return nil, errors.New("the database handle must use the driver of pgx or of go-sqlite3")
}

// Close closes the connections.
func (db *DB) Close() error {
	if db.borrowed {
		return nil
	}
	return db.pool.Close()
}

// IsPostgres tells the engines apart.
func (db *DB) IsPostgres() bool { return db.postgres }

// InMemory reports whether the database ends with the process.
func (db *DB) InMemory() bool { return !db.postgres && !db.borrowed && db.path == "" }

// Dialect returns the SQL that the database speaks, shards aside.
func (db *DB) Dialect() sqlgen.Dialect {
	if db.postgres {
		return sqlgen.Postgres()
	}
	return sqlgen.SQLite()
}

// valueEngine returns the SQL for the database's values.
func (db *DB) valueEngine() value.Engine {
	if db.postgres {
		return value.Postgres
	}
	return value.SQLite
}

// Ping reports whether the database can be reached. One in memory always can, though its one connection may be busy.
func (db *DB) Ping(ctx context.Context) error {
	if db.InMemory() {
		return nil
	}
	if err := db.pool.PingContext(ctx); !isBusy(err) {
		return explain(ctx, err)
	}
	return nil
}
