package evaluate

import (
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Standalone returns the options of a plan for SQL that runs without us. The rows of CSV files are written into it.
func Standalone(p *datalog.Program, b *binding.Binding, d sqlgen.Dialect) (plan.Options, error) {
	options := plan.Options{Engine: engineOf(d), Reserved: b.Reserved(), Files: map[*catalog.Table][]plan.File{}, Lasting: true}
	for _, t := range TablesOf(p) {
		var files []plan.File
		for _, f := range b.Files(t) {
			own := plan.File{Name: f.Name, Columns: f.AsTable(d).Columns}
			for fields, err := range f.Rows() {
				if err != nil {
					return options, err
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
			options.Files[t] = files
		}
	}
	return options, nil
}
