package dbadapter

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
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

func (s *Session) stage(ctx context.Context, files []catalog.File, fill func(context.Context, string, catalog.File) error) error {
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
func (s *Session) stageOne(ctx context.Context, f catalog.File, fill func(context.Context, string, catalog.File) error) error {
	schema, ending := "temp.", ""
	stored, notes := f, []string(nil)
	if s.db.postgres {
		if _, err := texts(ctx, s, keepTypesVisible, f.Name); err != nil {
			return err
		}
		schema, ending = "pg_temp.", " ON COMMIT DROP"
		stored, notes = withoutSystemNames(f)
	}
	name, isResident := s.resident[f.Table]
	if !isResident {
		name = f.Name
		if notes != nil { // a view has no system columns, and so can have the file's names; it is dropped with its table
			name = "rows of " + f.Name
		}
		if _, err := s.exec(ctx, "CREATE TEMP TABLE "+sqlgen.Identifier(name)+s.columnsOf(stored)+ending); err != nil {
			return err
		}
		if err := fill(ctx, schema+sqlgen.Identifier(name), f); err != nil || name == f.Name {
			return err
		}
	}
	var columns []string
	for _, c := range f.Columns {
		columns = append(columns, sqlgen.Identifier(c.Name))
	}
	_, err := s.exec(ctx, "CREATE TEMP VIEW "+sqlgen.Identifier(f.Name)+" ("+strings.Join(columns, ", ")+") AS SELECT * FROM "+schema+sqlgen.Identifier(name))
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

// systemColumns are those that PostgreSQL gives every table.
var systemColumns = []string{"tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"}

// withoutSystemNames returns the file with other names for the columns that no table of PostgreSQL
// can have, and a note on each of those.
func withoutSystemNames(f catalog.File) (renamed catalog.File, notes []string) {
	table := *f.Table
	table.Columns = slices.Clone(table.Columns)
	for i, c := range table.Columns {
		if !slices.Contains(systemColumns, c.Name) {
			continue
		}
		name := c.Name + "_"
		for slices.ContainsFunc(table.Columns, func(other csv.Column) bool { return other.Name == name }) {
			name += "_"
		}
		table.Columns[i].Name = name
		notes = append(notes, fmt.Sprintf("%s: PostgreSQL keeps the name %s for itself, so the column is called %s", f.Path, c.Name, name))
	}
	return catalog.File{Name: f.Name, Table: &table}, notes
}

// columnsOf returns what follows the name in the CREATE TABLE for a file.
func (s *Session) columnsOf(f catalog.File) string {
	var definitions []string
	for _, c := range f.AsTable(s.db.valueEngine()).Columns {
		definitions = append(definitions, sqlgen.Identifier(c.Name)+" "+s.dialect.TypeName(c.Type))
	}
	return " (" + strings.Join(definitions, ", ") + ")"
}

func (s *Session) fill(ctx context.Context, table string, f catalog.File) error {
	err := s.copyRows(ctx, table, f.Columns, f.Rows())
	if err == nil && s.db.postgres {
		_, err = s.exec(ctx, "ANALYZE "+table)
	}
	return err
}

// Load makes a table of each file, all or none. It replaces no table, and adds to none.
// Where a column needs another name, the file's description gets that name and a note.
func (s *Session) Load(ctx context.Context, files []catalog.File) error {
	begin := s.Begin
	if !s.db.postgres {
		begin = func(ctx context.Context) error { return s.hold(ctx, "") }
	}
	if err := begin(ctx); err != nil {
		return err
	}
	existing, err := s.tableNames(ctx, "")
	if err != nil {
		return err
	}
	for _, f := range files {
		if slices.ContainsFunc(existing, func(t catalog.TableName) bool { return t.Visible && strings.EqualFold(t.Name, f.Name) }) {
			return fmt.Errorf("%s: there is a table %s already; drop it first, or rename the file", f.Path, f.Name)
		}
		if s.db.postgres && len(f.Name) > catalog.MaxName {
			return fmt.Errorf("%s: PostgreSQL allows a table's name %d bytes; rename the file", f.Path, catalog.MaxName)
		}
		if s.db.postgres {
			renamed, notes := withoutSystemNames(f)
			f.Columns, f.Notes = renamed.Columns, append(f.Notes, notes...)
		}
		table := sqlgen.Identifier(f.Name)
		_, err := s.exec(ctx, "CREATE TABLE "+table+s.columnsOf(f))
		if err == nil {
			err = s.fill(ctx, table, f)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", f.Path, err)
		}
	}
	return s.Commit(ctx)
}
