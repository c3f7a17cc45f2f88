package evaluate

import (
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Standalone returns a generator for SQL that runs without us. The rows of CSV files are written into it.
func Standalone(p *datalog.Program, b *binding.Binding, d sqlgen.Dialect) (*sqlgen.Generator, error) {
	g := sqlgen.New(d, p, b.Reserved())
	for _, t := range TablesOf(p) {
		var files []sqlgen.File
		for _, f := range b.Files(t) {
			own := sqlgen.File{Name: f.Name, Columns: f.AsTable(d).Columns}
			for fields, err := range f.Rows() {
				if err != nil {
					return nil, err
				}
				row := make([]logic.Term, len(fields))
				for i, field := range fields {
					if !field.Null {
						row[i] = logic.Typed(field.Text, "")
					}
				}
				own.Rows = append(own.Rows, row)
			}
			files = append(files, own)
		}
		if files != nil {
			g.Embed(t, files)
		}
	}
	return g, nil
}
