//go:build cgo

package dbadapter

import (
	"database/sql"
	"database/sql/driver"
	"errors"

	"github.com/mattn/go-sqlite3"

	"github.com/rewritesql/rewrite-sql/internal/sqliteext"
)

func haveSQLite() error { return nil }

func sqliteDriver() driver.Driver { return &sqlite3.SQLiteDriver{ConnectHook: prepareSQLite} }

// prepareSQLite gives work tables as large a cache as the address gives the database itself, and has
// ANALYZE read a sample.
func prepareSQLite(conn *sqlite3.SQLiteConn) error {
	if _, err := conn.Exec("PRAGMA temp.cache_size = -50000; PRAGMA analysis_limit = 1000", nil); err != nil {
		return err
	}
	return sqliteext.Add(conn)
}

// extend gives an application's connection what sqliteDriver gives ours.
func extend(conn *sql.Conn) error {
	return conn.Raw(func(raw any) error {
		if own, ok := raw.(*sqlite3.SQLiteConn); ok {
			return sqliteext.Add(own)
		}
		return nil
	})
}

func isBusy(err error) bool {
	reported, ok := errors.AsType[sqlite3.Error](err)
	return ok && reported.Code == sqlite3.ErrBusy
}
