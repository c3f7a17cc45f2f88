package dbadapter

import (
	"context"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
)

// defaultCollation is the OID of the database's own, which is always deterministic.
const defaultCollation = 100

// collation describes the collation with an OID, which is 0 or NULL for none.
func (e *postgresEngine) collation(ctx context.Context, oid string) (catalog.Collation, error) {
	if number(oid) == 0 || number(oid) == defaultCollation {
		return catalog.Collation{}, nil
	}
	rows, err := texts(ctx, e, `
		SELECT concat_ws('.', nullif(quote_ident(n.nspname), 'pg_catalog'), quote_ident(c.collname)), c.collisdeterministic
		FROM pg_collation AS c JOIN pg_namespace AS n ON n.oid = c.collnamespace
		WHERE c.oid = CAST($1 AS oid) AND has_schema_privilege(n.oid, 'USAGE')`, oid)
	if len(rows) == 0 {
		return catalog.UnknownCollation, err
	}
	return catalog.Collation{SQL: rows[0][0], IsLoose: rows[0][1] != "true"}, err
}
