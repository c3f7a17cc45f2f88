package rewritesql

import (
	"context"
	"database/sql"

	"github.com/rewritesql/rewrite-sql/internal/engine"
)

// DB is a PostgreSQL or SQLite database. It is safe for concurrent use.
type DB struct{ opened *engine.DB }

// Open connects to a postgres:// URL, for which libpq's variables and .pgpass work, or opens a
// SQLite file that exists. The empty address is a new SQLite database in memory.
func Open(ctx context.Context, address string) (*DB, error) {
	opened, err := engine.Open(ctx, address)
	if err != nil {
		return nil, err
	}
	return &DB{opened}, nil
}

// Wrap uses an application's own handle, which must have the driver of pgx or of go-sqlite3.
// Close leaves it open. A SQLite connection gets the maths functions, REGEXP and a reader of FTS5
// tables, if it lacks them. For a pgx pool, see stdlib.OpenDBFromPool.
func Wrap(handle *sql.DB) (*DB, error) {
	opened, err := engine.Wrap(handle)
	if err != nil {
		return nil, err
	}
	return &DB{opened}, nil
}

// Waiting returns the same database, for calls that are to wait for another run or writer as long
// as their context lasts. Otherwise they fail within seconds, and say who holds the lock.
func (db *DB) Waiting() *DB { return &DB{db.opened.Waiting()} }

// Close closes the connections.
func (db *DB) Close() error { return db.opened.Close() }

// Loaded describes a table that Load made.
type Loaded struct {
	Table, Path string
	Rows        int64
	Columns     []LoadedColumn
	// Notes say what in the file was skipped, renamed or rewritten.
	Notes []string
}

// LoadedColumn is a column, and the kind of its values, such as "integer".
type LoadedColumn struct{ Name, Kind string }

// Load makes a table of each CSV file, or of each in a folder, named after it in lower case. It
// makes all or none, and refuses a name that is taken. A SQLite file is made if there is none.
func Load(ctx context.Context, address string, options CSVOptions, paths ...string) (loaded []Loaded, err error) {
	files, err := engine.Load(ctx, address, engine.CSVOptions(options), paths)
	for _, f := range files {
		own := Loaded{Table: f.Name, Path: f.Path, Rows: f.RowCount, Notes: f.Notes}
		for _, c := range f.Columns {
			own.Columns = append(own.Columns, LoadedColumn{c.Name, c.Kind.String()})
		}
		loaded = append(loaded, own)
	}
	return loaded, err
}
