package evaluate

import (
	"context"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// withoutDuplicates marks the tables that the program only copies, and that have no repeated row in
// this snapshot, so that copying them needs no DISTINCT. In PostgreSQL, to count a table's distinct
// hashes takes a third of the time that DISTINCT does, and most tables pass.
func withoutDuplicates(ctx context.Context, session *dbadapter.Session, p *datalog.Program) (*datalog.Program, error) {
	copied := p.Copied()
	if len(copied) == 0 {
		return p, nil
	}
	rows, err := session.Query(ctx, sqlgen.DuplicateTest(copied))
	if err != nil {
		return nil, err
	}
	unique := map[*datalog.Relation]bool{}
	for row, err := range rows.All {
		if err != nil {
			return nil, err
		}
		unique[copied[len(unique)]] = row[0].Text == "true"
	}
	return datalog.WithUnique(p, unique), nil
}
