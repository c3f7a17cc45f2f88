package dbadapter

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// File is a CSV file and the name of its table.
type File struct {
	Name string
	*csv.Table
}

// MaxName is where PostgreSQL cuts a name.
const MaxName = 63

// AsTable returns the file's temporary table. SQLite has no type that keeps the zeros of 12.50.
func (f File) AsTable(d sqlgen.Dialect) *catalog.Table {
	kinds := map[csv.Kind]value.Kind{
		csv.Text: value.Text, csv.Integer: value.BigInt, csv.Decimal: value.Decimal, csv.FixedDecimal: value.Text, csv.Date: value.Date,
	}
	t := &catalog.Table{Name: f.Path, SQL: "temp." + sqlgen.Identifier(f.Name)}
	if d != sqlgen.SQLite() {
		kinds[csv.FixedDecimal], t.SQL = value.Decimal, "pg_"+t.SQL
	}
	for _, c := range f.Columns {
		t.Columns = append(t.Columns, catalog.Column{Name: c.Name, Type: value.Type{Kind: kinds[c.Kind]}})
	}
	return t
}

// Stage makes a temporary table for a file, with its rows if they are wanted. It lasts as long as the transaction.
func (s *Session) Stage(ctx context.Context, f File, withRows bool) error {
	name := sqlgen.Identifier(f.Name)
	if !s.db.postgres {
		s.staged = append(s.staged, sqlgen.Statement{SQL: "DROP TABLE temp." + name})
		return s.fill(ctx, f, "CREATE TEMP TABLE "+name, "", "temp."+name, withRows)
	}
	if _, err := texts(ctx, s, keepTypesVisible, f.Name); err != nil {
		return err
	}
	renamed, notes := f.withoutSystemNames()
	if notes == nil {
		return s.fill(ctx, f, "CREATE TEMP TABLE "+name, " ON COMMIT DROP", "pg_temp."+name, withRows)
	}
	// A view has no system columns, and so can have the file's names. It is dropped with its table.
	table := sqlgen.Identifier("rows of " + f.Name)
	if err := s.fill(ctx, renamed, "CREATE TEMP TABLE "+table, " ON COMMIT DROP", "pg_temp."+table, withRows); err != nil {
		return err
	}
	var columns []string
	for _, c := range f.Columns {
		columns = append(columns, sqlgen.Identifier(c.Name))
	}
	_, err := s.exec(ctx, "CREATE TEMP VIEW "+name+" ("+strings.Join(columns, ", ")+") AS TABLE pg_temp."+table)
	return err
}

// keepTypesVisible is for a file such as date.csv. Each table has a type of its name, and by default
// PostgreSQL looks among the temporary ones before its own.
const keepTypesVisible = `SELECT set_config('search_path', concat_ws(', ', 'pg_catalog', 'pg_temp', nullif(current_setting('search_path'), '')), true)
	FROM pg_catalog.pg_type WHERE typname = $1 AND typnamespace = CAST('pg_catalog' AS pg_catalog.regnamespace)`

// systemColumns are those that PostgreSQL gives every table.
var systemColumns = []string{"tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"}

// withoutSystemNames returns the file with other names for the columns that no table of PostgreSQL
// can have, and a note on each of those.
func (f File) withoutSystemNames() (renamed File, notes []string) {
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
	return File{f.Name, &table}, notes
}

func (s *Session) fill(ctx context.Context, f File, create, lifetime, name string, withRows bool) error {
	var definitions []string
	for _, c := range f.AsTable(s.dialect).Columns {
		definitions = append(definitions, sqlgen.Identifier(c.Name)+" "+s.dialect.TypeName(c.Type))
	}
	_, err := s.exec(ctx, create+" ("+strings.Join(definitions, ", ")+")"+lifetime)
	if err == nil && withRows {
		err = s.copyRows(ctx, name, f.Columns, f.Rows())
	}
	if err == nil && withRows && s.db.postgres {
		_, err = s.exec(ctx, "ANALYZE "+name)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", f.Path, err)
	}
	return nil
}

// Load makes a table of each file, all or none. It replaces no table, and adds to none.
// Where a column needs another name, the file's description gets that name and a note.
func (s *Session) Load(ctx context.Context, files []File) error {
	begin := s.Begin
	if !s.db.postgres {
		begin = func(ctx context.Context) error { return s.hold(ctx, "") }
	}
	if err := begin(ctx); err != nil {
		return err
	}
	existing, err := s.Tables(ctx, "")
	if err != nil {
		return err
	}
	for _, f := range files {
		if slices.ContainsFunc(existing, func(t TableName) bool { return t.Visible && strings.EqualFold(t.Name, f.Name) }) {
			return fmt.Errorf("%s: there is a table %s already; drop it first, or rename the file", f.Path, f.Name)
		}
		if s.db.postgres && len(f.Name) > MaxName {
			return fmt.Errorf("%s: PostgreSQL allows a table's name %d bytes; rename the file", f.Path, MaxName)
		}
		if s.db.postgres {
			renamed, notes := f.withoutSystemNames()
			f.Columns, f.Notes = renamed.Columns, append(f.Notes, notes...)
		}
		if err := s.fill(ctx, f, "CREATE TABLE "+sqlgen.Identifier(f.Name), "", sqlgen.Identifier(f.Name), true); err != nil {
			return err
		}
	}
	return s.Commit(ctx)
}
