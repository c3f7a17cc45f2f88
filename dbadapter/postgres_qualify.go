package dbadapter

import (
	"context"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sqlmap"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// isUndefined reports whether an error points at a table, function, operator or type that is not found.
func isUndefined(fault *pgconn.PgError) bool {
	const undefinedTable, undefinedFunction, undefinedObject = "42P01", "42883", "42704"
	return fault != nil && fault.Position > 0 && slices.Contains([]string{undefinedTable, undefinedFunction, undefinedObject}, fault.Code)
}

// Qualify writes the schema before each table, function and type that a query finds on the search
// path. It has the server parse the query with an empty path, and mends the name that the error
// points at, until none is left. It reports false if something else, such as an operator, needs the path.
func (db *DB) Qualify(ctx context.Context, query sqlmap.PortableSQL, _ private.Token) (_ sqlmap.PortableSQL, complete bool, err error) {
	if db == nil || !db.postgres {
		return query, true, nil
	}
	err = db.Read(ctx, func(s *Session) error {
		path, err := s.searchPath(ctx)
		if err != nil {
			return err
		}
		if _, err := s.exec(ctx, "SET LOCAL search_path = ''; SAVEPOINT unparsed"); err != nil {
			return err
		}
		query, complete, err = s.qualify(ctx, query, path)
		return err
	})
	return query, complete, err
}

func (s *Session) qualify(ctx context.Context, query sqlmap.PortableSQL, path []string) (sqlmap.PortableSQL, bool, error) {
	fault, err := s.parseFault(ctx, query)
	untried := path
	for err == nil && isUndefined(fault) && len(untried) > 0 {
		at := fault.Position - 1
		attempt := query[:at] + sqlmap.Portable(sqlgen.Identifier(untried[0])+".") + query[at:]
		untried = untried[1:]
		var next *pgconn.PgError
		next, err = s.parseFault(ctx, attempt)
		if next == nil || isUndefined(next) && next.Position != fault.Position {
			query, fault, untried = attempt, next, path
		}
	}
	return query, !isUndefined(fault), err
}

// parseFault returns what the server finds wrong with a query, if anything.
func (s *Session) parseFault(ctx context.Context, query sqlmap.PortableSQL) (*pgconn.PgError, error) {
	err := s.parse(ctx, string(query))
	fault, reported := errors.AsType[*pgconn.PgError](err)
	if reported {
		_, err = s.exec(ctx, "ROLLBACK TO SAVEPOINT unparsed")
	}
	return fault, err
}

// parse has PostgreSQL look up the names in a query, and runs nothing.
func (s *Session) parse(ctx context.Context, query string) error {
	e, ok := s.engine.(*postgresEngine)
	if !ok {
		return errors.ErrUnsupported
	}
	_, err := e.conn.Prepare(ctx, "", query, nil)
	return e.failure(ctx, err)
}
