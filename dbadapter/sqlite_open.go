package dbadapter

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
)

func sqliteURI(path, parameters string) string {
	if strings.HasPrefix(path, "//") { // that would start a host's name
		path = filepath.Clean(path)
	}
	return "file:" + (&url.URL{Path: filepath.ToSlash(path)}).EscapedPath() + "?" + parameters
}

func openSQLite(ctx context.Context, path string, create bool) (*DB, error) {
	if err := haveSQLite(); err != nil {
		return nil, err
	}
	// The driver would lower synchronous from SQLite's own default, which risks the user's file in a power cut.
	// SQLite's own waiting cannot be cancelled, so it is short, and retry does the rest.
	const parameters = "_busy_timeout=200&_txlock=immediate&_synchronous=FULL&_mutex=no&_cache_size=-50000"
	address := sqliteURI(path, parameters+"&mode=rw")
	switch info, err := os.Stat(path); {
	case path == "" || path == ":memory:":
		path, address = "", "file::memory:?"+parameters
	case errors.Is(err, fs.ErrNotExist) && create:
		address += "c"
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no SQLite database at %s; only the command load makes a new one", secret.ReplaceAllString(path, "…"))
	case err == nil && info.IsDir():
		return nil, fmt.Errorf("%s is a folder, not a SQLite database", path)
	}
	db := &DB{pool: sql.OpenDB(sqliteConnector(address)), path: path}
	if path == "" { // each connection would have a database of its own
		db.pool.SetMaxOpenConns(1)
	}
	if _, err := db.pool.ExecContext(ctx, "SELECT 1 FROM sqlite_master LIMIT 1"); err != nil && !isBusy(err) {
		db.Close()
		return nil, fmt.Errorf("cannot open the SQLite database %s: %w", path, err)
	}
	return db, nil
}

// secret finds the password in a mistyped address, which is then taken for a path.
var secret = lazy.NewRegexp(`(?is):.*@|(password|pwd)\s*=.*`)

type sqliteConnector string

func (c sqliteConnector) Connect(context.Context) (driver.Conn, error) {
	return c.Driver().Open(string(c))
}

func (sqliteConnector) Driver() driver.Driver { return sqliteDriver() }
