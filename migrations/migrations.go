// Package migrations makes the tables in which rewrite-sql keeps its history. They have a version
// table of their own, so that an application's goose history is left alone.
//
// A released migration is never edited: a change of format is a new one.
package migrations

import (
	"context"
	"database/sql"
	"embed"
	"io/fs"

	"github.com/pressly/goose/v3"
)

// Latest is the format that this release writes, and the newest that it reads.
const Latest = 3

//go:embed postgres sqlite
var files embed.FS

// Up brings the history to the latest format. In PostgreSQL, the schema rewrite_sql must exist.
func Up(ctx context.Context, db *sql.DB, postgres bool) error {
	dialect, folder, versions := goose.DialectSQLite3, "sqlite", "rewrite_sql_version"
	if postgres {
		dialect, folder, versions = goose.DialectPostgres, "postgres", "rewrite_sql.version"
	}
	own, err := fs.Sub(files, folder)
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(dialect, db, own, goose.WithTableName(versions), goose.WithDisableGlobalRegistry(true))
	if err != nil {
		return err
	}
	_, err = provider.Up(ctx)
	return err
}
