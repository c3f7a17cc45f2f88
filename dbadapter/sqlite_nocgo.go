//go:build !cgo

package dbadapter

import (
	"database/sql"
	"database/sql/driver"
	"errors"

	"github.com/mattn/go-sqlite3"
)

func haveSQLite() error {
	return errors.New("this build has no SQLite, because it was made without cgo: " +
		"give a postgres:// database, or build with CGO_ENABLED=1 and a C compiler")
}

func sqliteDriver() driver.Driver { return &sqlite3.SQLiteDriver{} }

func extend(*sql.Conn) error { return nil }

func isBusy(error) bool { return false }
