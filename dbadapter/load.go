package dbadapter

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// File is a CSV file and the name of its table.
type File struct {
	Name string
	*csv.Table
}

// maxName is where PostgreSQL cuts a name.
const maxName = 63

// Columns returns the columns of the file's table. SQLite has no type that keeps the zeros of 12.50.
func (db *DB) Columns(f File) []datalog.Column {
	kinds := map[csv.Kind]datalog.Kind{
		csv.Text: datalog.Text, csv.Integer: datalog.BigInt, csv.Decimal: datalog.Decimal, csv.FixedDecimal: datalog.Text, csv.Date: datalog.Date,
	}
	if db.postgres {
		kinds[csv.FixedDecimal] = datalog.Decimal
	}
	columns := make([]datalog.Column, len(f.Columns))
	for i, c := range f.Columns {
		columns[i] = datalog.Column{Name: c.Name, Type: datalog.Type{Kind: kinds[c.Kind]}}
	}
	return columns
}

// TemporaryName returns how SQL refers to the temporary table of a file.
func (db *DB) TemporaryName(f File) string {
	if db.postgres {
		return "pg_temp." + sqlgen.Identifier(f.Name)
	}
	return "temp." + sqlgen.Identifier(f.Name)
}

// Stage makes a temporary table for a file, with its rows if they are wanted. It lasts as long as the transaction.
func (s *Session) Stage(ctx context.Context, f File, withRows bool) error {
	lifetime := ""
	if s.db.postgres {
		lifetime = " ON COMMIT DROP"
	} else {
		s.staged = append(s.staged, sqlgen.Statement{SQL: "DROP TABLE " + s.db.TemporaryName(f)})
	}
	return s.fill(ctx, f, "CREATE TEMP TABLE "+sqlgen.Identifier(f.Name), lifetime, s.db.TemporaryName(f), withRows)
}

func (s *Session) fill(ctx context.Context, f File, create, lifetime, name string, withRows bool) error {
	var definitions []string
	for _, c := range s.db.Columns(f) {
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
func (s *Session) Load(ctx context.Context, files []File) error {
	s.open = true
	if err := s.begin(ctx, true); err != nil {
		return err
	}
	existing, err := s.Tables(ctx)
	if err != nil {
		return err
	}
	for _, f := range files {
		if slices.ContainsFunc(existing, func(t TableName) bool { return t.Visible && strings.EqualFold(t.Name, f.Name) }) {
			return fmt.Errorf("%s: there is a table %s already; drop it first, or rename the file", f.Path, f.Name)
		}
		if s.db.postgres && len(f.Name) > maxName {
			return fmt.Errorf("%s: PostgreSQL allows a table's name %d bytes; rename the file", f.Path, maxName)
		}
		if err := s.fill(ctx, f, "CREATE TABLE "+sqlgen.Identifier(f.Name), "", sqlgen.Identifier(f.Name), true); err != nil {
			return err
		}
	}
	return s.Commit(ctx)
}
