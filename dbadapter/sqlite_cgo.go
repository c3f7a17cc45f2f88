//go:build cgo

package dbadapter

import (
	"database/sql/driver"
	"errors"
	"regexp"

	"github.com/mattn/go-sqlite3"
)

func haveSQLite() error { return nil }

// sqliteDriver adds the function behind REGEXP, which SPARQL's REGEX needs.
func sqliteDriver() driver.Driver {
	return &sqlite3.SQLiteDriver{ConnectHook: func(conn *sqlite3.SQLiteConn) error {
		var last *regexp.Regexp
		return conn.RegisterFunc("regexp", func(pattern, text any) (any, error) {
			source, isText := pattern.(string)
			subject, alsoText := text.(string)
			if !isText || !alsoText {
				return nil, nil
			}
			if last == nil || last.String() != source {
				var err error
				if last, err = regexp.Compile(source); err != nil {
					return nil, err
				}
			}
			return last.MatchString(subject), nil
		}, true)
	}}
}

func isBusy(err error) bool {
	reported, ok := errors.AsType[sqlite3.Error](err)
	return ok && reported.Code == sqlite3.ErrBusy
}
