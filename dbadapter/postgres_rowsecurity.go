package dbadapter

import (
	"context"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/deploy"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sqlmap"
)

// protectedReads lists the tables with row security that the transaction has locked: each that a
// source names itself, and each again for every view that reads it with its owner's rights. Only
// the view next to a table decides whose rights those are.
const protectedReads = `
	WITH locked AS MATERIALIZED (
		SELECT c.oid, c.relname, c.relkind, c.relrowsecurity, c.reloptions, format('%I.%I', n.nspname, c.relname) AS name
		FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = c.relnamespace
		WHERE c.oid IN (SELECT relation FROM pg_locks WHERE pid = pg_backend_pid() AND locktype = 'relation'))
	SELECT t.name, '' FROM locked AS t WHERE t.relrowsecurity AND lower(t.relname) IN (SELECT lower(unnest(CAST($1 AS name[]))))
	UNION
	SELECT t.name, v.name FROM locked AS t
	JOIN pg_depend AS d ON d.refclassid = CAST('pg_class' AS regclass) AND d.refobjid = t.oid
	JOIN pg_rewrite AS r ON r.tableoid = d.classid AND r.oid = d.objid AND r.ev_type = '1'
	JOIN locked AS v ON v.oid = r.ev_class AND v.relkind = 'v'
	WHERE t.relrowsecurity AND NOT ` + isInvoker + `
	ORDER BY 1, 2`

// RowSecurity returns the tables with row security that the sources are or read. The server finds
// them: to parse a query, it locks all that the query reads, through any views. The files are those
// that the sources' queries read.
func (db *DB) RowSecurity(ctx context.Context, sources []*catalog.Table, files []catalog.File) (protected []deploy.Protected, err error) {
	if db == nil || !db.postgres {
		return nil, nil
	}
	err = db.Read(ctx, func(s *Session) error {
		if err := s.StageEmpty(ctx, files); err != nil {
			return err
		}
		var words []string
		for _, t := range sources {
			if err := s.parse(ctx, "SELECT FROM "+t.SQL+" AS t"); err != nil {
				return err
			}
			words = append(words, sqlmap.Words(t.SQL)...)
		}
		rows, err := texts(ctx, s, protectedReads, textArray(words))
		for _, row := range rows {
			protected = append(protected, deploy.Protected{Table: row[0], Through: row[1]})
		}
		return err
	})
	return protected, err
}
