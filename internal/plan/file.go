package plan

import (
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/logic"
)

// File is the rows of a CSV file under the name of its table. The zero Term is NULL.
type File struct {
	Name    string
	Columns []catalog.Column
	Rows    [][]logic.Term
}

// embedded returns a table's rows from a query that lists those of the files that it reads.
func (p *Planner) embedded(stored *catalog.Table, files []File) Query {
	with := &With{}
	for _, f := range files {
		t := &Table{Name: f.Name, Columns: f.Columns}
		with.Definitions = append(with.Definitions, Definition{Table: t, Query: p.listed(t, f.Rows)})
	}
	scan := &Scan{Table: with.Definitions[0].Table}
	if stored.IsQuery() {
		scan = &Scan{Table: &Table{Kind: Stored, Name: stored.Name, Source: &catalog.Table{SQL: stored.SQL}}, Alias: "t"}
	}
	with.Query = &Project{Input: scan}
	return with
}
