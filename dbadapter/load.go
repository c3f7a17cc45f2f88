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

// systemColumns are those that PostgreSQL gives every table.
var systemColumns = []string{"tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"}

func isSystemColumn(c csv.Column) bool { return slices.Contains(systemColumns, c.Name) }

// withoutSystemNames returns the file with other names for the columns that no table of PostgreSQL
// can have, and a note on each of those.
func withoutSystemNames(f catalog.File) (renamed catalog.File, notes []string) {
	table := *f.Table
	table.Columns = slices.Clone(table.Columns)
	for i, c := range table.Columns {
		if !isSystemColumn(c) {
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
