package catalog

import (
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// File is a CSV file and the name of its table.
type File struct {
	Name string
	*csv.Table
}

// Resident is files whose rows stay in temporary tables of each connection, so that a server need not load
// them for each query. The tables have names that nothing else reads, and a transaction sees them through views.
type Resident struct {
	Files []File
	// Tables has the name of each file's.
	Tables map[*csv.Table]string
}

var fileKinds = map[csv.Kind]value.Kind{
	csv.Text: value.Text, csv.Integer: value.BigInt, csv.Decimal: value.Decimal, csv.FixedDecimal: value.Decimal, csv.Date: value.Date,
}

// AsTable returns the file's temporary table.
func (f File) AsTable(engine value.Engine) *Table {
	schema := "pg_temp."
	if engine == value.SQLite {
		schema = "temp."
	}
	t := &Table{Name: f.Path, SQL: schema + sqltree.Identifier(f.Name)}
	for i, c := range f.Columns {
		t.Columns = append(t.Columns, Column{Name: c.Name, Type: value.Type{Kind: fileKinds[c.Kind]}, Valueless: f.IsEmpty(i)})
	}
	return t
}
