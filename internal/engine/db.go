package engine

import (
	"context"
	"database/sql"

	"github.com/rewritesql/rewrite-sql/dbadapter"
)

// DB is a PostgreSQL or SQLite database. It is safe for concurrent use.
type DB struct{ adapter *dbadapter.DB }

// Open connects to a database that exists.
func Open(ctx context.Context, address string) (*DB, error) {
	const create = false
	adapter, err := dbadapter.Open(ctx, address, create)
	if err != nil {
		return nil, err
	}
	return &DB{adapter}, nil
}

// Wrap uses an application's own handle.
func Wrap(handle *sql.DB) (*DB, error) {
	adapter, err := dbadapter.Wrap(handle)
	if err != nil {
		return nil, err
	}
	return &DB{adapter}, nil
}

// Waiting returns the same database, for calls that are to wait for locks.
func (db *DB) Waiting() *DB { return &DB{db.adapter.Waiting()} }

// Close closes the connections.
func (db *DB) Close() error { return db.adapter.Close() }
