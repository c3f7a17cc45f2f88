package dbadapter

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Stage makes a temporary table with the rows of each file that has none yet. It lasts as long as the transaction.
func (s *Session) Stage(ctx context.Context, files []catalog.File) error {
	return s.stage(ctx, files, s.fill)
}

// StageEmpty is Stage without the rows, for queries that are only parsed or planned.
func (s *Session) StageEmpty(ctx context.Context, files []catalog.File) error {
	return s.stage(ctx, files, func(context.Context, string, catalog.File) error { return nil })
}

// filler puts the rows of a file into a table.
type filler func(ctx context.Context, table string, f catalog.File) error

func (s *Session) stage(ctx context.Context, files []catalog.File, fill filler) error {
	for _, f := range files {
		if slices.Contains(s.staged, f.Name) {
			continue
		}
		s.staged = append(s.staged, f.Name)
		if err := s.stageOne(ctx, f, fill); err != nil {
			return fmt.Errorf("%s: %w", f.Path, err)
		}
	}
	return nil
}

// stageOne makes a file readable under its name.
func (s *Session) stageOne(ctx context.Context, f catalog.File, fill filler) error {
	schema, ending, stored := "temp.", "", f
	if s.db.postgres {
		if _, err := texts(ctx, s, keepTypesVisible, f.Name); err != nil {
			return err
		}
		schema, ending = "pg_temp.", " ON COMMIT DROP"
		stored, _ = withoutSystemNames(f)
	}
	table, isResident := s.resident[f.Table]
	if !isResident {
		table = f.Name
		// A view has no system columns, and so can have the file's names. It is dropped with its table.
		if s.db.postgres && slices.ContainsFunc(f.Columns, isSystemColumn) {
			table = "rows of " + f.Name
		}
		if _, err := s.exec(ctx, "CREATE TEMP TABLE "+sqlgen.Identifier(table)+s.columnsOf(stored)+ending); err != nil {
			return err
		}
		if err := fill(ctx, schema+sqlgen.Identifier(table), f); err != nil {
			return err
		}
	}
	if table == f.Name {
		return nil
	}
	columns := lists.Map(f.Columns, func(c csv.Column) string { return sqlgen.Identifier(c.Name) })
	_, err := s.exec(ctx, "CREATE TEMP VIEW "+sqlgen.Identifier(f.Name)+" ("+strings.Join(columns, ", ")+") AS SELECT * FROM "+schema+sqlgen.Identifier(table))
	return err
}

// unstage drops the files' tables in SQLite, where they would outlast a commit.
func (s *Session) unstage(ctx context.Context) error {
	if !s.db.postgres {
		for _, name := range s.staged {
			if _, err := s.exec(ctx, "DROP TABLE temp."+sqlgen.Identifier(name)); err != nil {
				return err
			}
		}
	}
	s.staged = nil
	return nil
}

// keepTypesVisible is for a file such as date.csv. Each table has a type of its name, and by default
// PostgreSQL looks among the temporary ones before its own.
const keepTypesVisible = `SELECT set_config('search_path', concat_ws(', ', 'pg_catalog', 'pg_temp', nullif(current_setting('search_path'), '')), true)
	FROM pg_catalog.pg_type WHERE typname = $1 AND typnamespace = CAST('pg_catalog' AS pg_catalog.regnamespace)`
