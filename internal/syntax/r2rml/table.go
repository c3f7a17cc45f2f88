package r2rml

import (
	"fmt"

	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sqlmap"
	"github.com/rewritesql/rewrite-sql/logic"
)

// tableKey identifies a logical table: by its node, or by the SQL that gives its rows.
type tableKey struct {
	node logic.Term
	sql  string
}

func (r *reader) table(n node) *mapping.Table {
	byNode := tableKey{node: n.term}
	if known := r.tables[byNode]; known != nil {
		return known
	}
	which, value := r.choice(n, "a logical table", "tableName", "sqlQuery")
	table := &mapping.Table{Position: r.file.Position(value.offset)}
	var err error
	if which == "tableName" {
		table.Name, err = QualifiedName(r.text(value))
	} else {
		table.Query, err = sqlmap.Statement(r.text(value))
	}
	if err != nil {
		r.failf(value, "rr:%s: %w", which, err)
	}
	for _, version := range r.all(n, "sqlVersion") {
		r.iri(version, "sqlVersion")
	}
	bySQL := tableKey{sql: fmt.Sprintf("%#v %s", table.Name, table.Query)}
	if r.tables[bySQL] == nil {
		r.tables[bySQL] = table
	}
	r.tables[byNode] = r.tables[bySQL]
	return r.tables[byNode]
}
