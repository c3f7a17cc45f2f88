package engine

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
)

// Load makes a table of each CSV file, all or none, and returns the files. A SQLite file is made if there is none.
func Load(ctx context.Context, address string, options CSVOptions, paths []string) ([]catalog.File, error) {
	files, err := openFiles(options, paths)
	if err != nil {
		return nil, err
	}
	_, err = os.Stat(address)
	isNew := errors.Is(err, fs.ErrNotExist)
	const create = true
	db, err := dbadapter.Open(ctx, address, create)
	if err != nil {
		return nil, err
	}
	err = errors.Join(load(ctx, db, files), db.Close())
	if err != nil {
		if isNew && !db.IsPostgres() {
			_ = os.Remove(address) // it is ours, and empty
		}
		return nil, err
	}
	return files, nil
}

func openFiles(options CSVOptions, paths []string) ([]catalog.File, error) {
	found, err := csv.Find(paths...)
	if err != nil {
		return nil, err
	}
	var files []catalog.File
	for _, f := range found {
		table, err := csv.Open(f.Path, options.read())
		if err != nil {
			return nil, err
		}
		if len(table.Columns) == 0 {
			return nil, fmt.Errorf("%s is empty, so its table would have no columns", f.Path)
		}
		files = append(files, catalog.File{Name: f.Table, Table: table})
	}
	return files, nil
}

func load(ctx context.Context, db *dbadapter.DB, files []catalog.File) error {
	session, err := db.Session(ctx)
	if err != nil {
		return err
	}
	defer session.Close()
	return session.Load(ctx, files)
}
