package dbadapter

import (
	"context"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

func (e *sqliteEngine) tableNames(ctx context.Context, target string) ([]catalog.TableName, error) {
	rows, err := texts(ctx, e, `SELECT name, sql FROM main.sqlite_master WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*'
		AND NOT (name GLOB ?1 || '_*' AND instr(sql, ?2)) ORDER BY name`, target, sqlgen.Marker(target))
	rows = slices.DeleteFunc(rows, func(row []string) bool { return upkeepTable.MatchString(row[0]) })
	names := make([]catalog.TableName, len(rows))
	for i, row := range rows {
		names[i] = catalog.TableName{Schema: "main", Name: row[0], Visible: true}
		if isResult(row[0], row[1]) {
			names[i].Visible, names[i].Role = false, catalog.ResultOnPath
		}
	}
	return names, err
}

// isResult reports whether a definition has the marker of a target with which the name starts.
func isResult(name, definition string) bool {
	for i, c := range name {
		if c == '_' && strings.Contains(definition, sqlgen.Marker(name[:i])) {
			return true
		}
	}
	return false
}

// describeTables names a table's schema only where a temporary table hides it: a view that says "main"
// breaks when its file is attached under another name.
func (e *sqliteEngine) describeTables(ctx context.Context, names []catalog.TableName) ([]*catalog.Table, error) {
	schema, err := e.schema(ctx)
	if err != nil {
		return nil, err
	}
	tables := make([]*catalog.Table, len(names))
	for i, name := range names {
		t := &catalog.Table{SQL: sqlgen.Identifier(name.Name), Name: name.Name}
		if name.Hidden {
			t.SQL = "main." + t.SQL
		}
		if err := e.describe(ctx, t, schema); err != nil {
			return nil, err
		}
		if err := e.keys(ctx, t); err != nil {
			return nil, err
		}
		tables[i] = t
	}
	return tables, nil
}

func (e *sqliteEngine) describeQuery(ctx context.Context, query string) (*catalog.Table, error) {
	schema, err := e.schema(ctx)
	if err != nil {
		return nil, err
	}
	t := &catalog.Table{SQL: "(" + query + ")", Computed: true}
	return t, e.describe(ctx, t, schema)
}

var plainType = lazy.NewRegexp(`^[A-Za-z][A-Za-z0-9_ ]*(\([0-9, +-]*\))?$`)

// sqliteType follows SQLite's rules of affinity. It is the zero Type where those promise nothing.
func sqliteType(declared string) value.Type {
	upper := strings.ToUpper(declared)
	has := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(upper, word) })
	}
	t := value.Type{Kind: value.Other}
	switch {
	case upper == "" || upper == "ANY" || !plainType.MatchString(declared):
		return value.Type{}
	case has("INT"):
		t.Kind = value.BigInt
	case has("CHAR", "CLOB", "TEXT"):
		t.Kind = value.Text
	case has("BLOB", "BINARY", "BYTEA"):
		t.Kind = value.Binary
	case has("REAL", "FLOA", "DOUB"): //nolint:misspell // SQLite looks for just these letters
		t.Kind = value.Double
	case has("BOOL"):
		t.Kind = value.Boolean
	case has("NUM", "DEC"):
		t.Kind = value.Decimal
	case has("DATETIME", "TIMESTAMP"):
		t.Kind = value.Timestamp
	case has("DATE"):
		t.Kind = value.Date
	case upper == "TIME" || strings.HasPrefix(upper, "TIME("):
		t.Kind = value.Time
	case upper == "UUID":
		t.Kind = value.UUID
	}
	if upper != sqlgen.SQLite().TypeName(t) {
		t.Name = upper
	}
	return t
}

// keys fills in the constraints and indexes. A primary key may hold NULLs unless it is also NOT NULL.
// A virtual table, which has no root page, need not enforce what it declares.
func (e *sqliteEngine) keys(ctx context.Context, t *catalog.Table) error {
	stored, err := texts(ctx, e, "SELECT 1 FROM main.sqlite_master WHERE type = 'table' AND name = ? AND rootpage > 0", t.Name)
	if err != nil || len(stored) == 0 {
		return err
	}
	position := func(name string) int {
		return slices.IndexFunc(t.Columns, func(c catalog.Column) bool { return c.Name == name })
	}
	columns, err := texts(ctx, e, `SELECT name, "notnull", pk FROM pragma_table_xinfo(?, 'main')`, t.Name)
	if err != nil {
		return err
	}
	var primary []int
	for _, row := range columns {
		if i := position(row[0]); i >= 0 {
			t.Columns[i].NotNull, t.Columns[i].Indexed = row[1] == "1", row[2] == "1"
			if row[2] != "0" {
				primary = append(primary, i)
			}
		}
	}
	if primary != nil {
		t.Keys = append(t.Keys, primary)
	}
	indexes, err := texts(ctx, e, `SELECT x."unique", c.seqno, c.name FROM pragma_index_list(?1, 'main') AS x, pragma_index_info(x.name, 'main') AS c
		WHERE NOT x.partial ORDER BY x.seq, c.seqno`, t.Name)
	for _, row := range indexes {
		i := position(row[2]) // -1 for an expression, which then keeps the key from ever applying
		if row[1] == "0" && i >= 0 {
			t.Columns[i].Indexed = true
		}
		if row[0] == "1" && row[1] == "0" {
			t.Keys = append(t.Keys, nil)
		}
		if row[0] == "1" {
			t.Keys[len(t.Keys)-1] = append(t.Keys[len(t.Keys)-1], i)
		}
	}
	return err
}
