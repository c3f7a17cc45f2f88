package rewritesql

import (
	"context"
)

// Statement is a query as one SELECT, for an application to run on its own connection.
type Statement struct {
	// SQL has parameters for the query's constants and bound variables, and Args their values, ready for
	// Query in pgx or database/sql. A yes/no query has one row for yes, and none for no.
	SQL  string
	Args []any
	// Violations, unless empty, is a SELECT with a row for each violated constraint. SQL alone does
	// not look for those.
	Violations string
	// Incomplete is set if answers may be missing.
	Incomplete *IncompleteError
}

// Compile turns a query into SQL, and runs nothing. The first call saturates the rules for all.
// For a query that differs from an earlier one only in the values given to Bind, it just makes new Args.
func (r *Reasoner) Compile(ctx context.Context, query Query) (*Statement, error) {
	s, err := r.engine.Compile(ctx, query.source)
	if err != nil {
		return nil, publicError(err)
	}
	return &Statement{SQL: s.SQL, Args: s.Args, Violations: s.Violations, Incomplete: (*IncompleteError)(s.Incomplete)}, nil
}

// QuerySQL is Compile for people: the SELECT has its constants in place, and each table its schema.
func (r *Reasoner) QuerySQL(ctx context.Context, query Query) (string, error) {
	return public(r.engine.QuerySQL(ctx, query.source))
}
