// Package xsd writes the SQL for the functions on XML Schema's numbers, moments, booleans and
// strings, with the same results on both engines. It knows nothing of RDF terms or of queries.
//
// An error is NULL, and never aborts the statement. Where it is certain, the result is sql.Null itself.
package xsd

import (
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/charset"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Functions writes for PostgreSQL 13 or later, or SQLite 3.40 or later. It is not safe for concurrent use.
type Functions struct {
	Engine value.Engine
	// Charset has the characters that the database can hold.
	Charset charset.Set
	// depth counts the calls of let that are under way.
	depth int
}

func (f *Functions) isPostgres() bool { return f.Engine == value.Postgres }

// pick returns the SQL for this engine.
func (f *Functions) pick(postgres, sqlite string) string {
	if f.isPostgres() {
		return postgres
	}
	return sqlite
}

// let returns body(e), for a body that repeats its argument and is NULL if that is. A long argument
// is computed once, in a subquery, so that nested calls do not multiply the SQL.
func (f *Functions) let(e *sql.Expr, body func(*sql.Expr) *sql.Expr) *sql.Expr {
	const short = 80
	switch {
	case e == sql.Null:
		return sql.Null
	case e.Size() <= short:
		return body(e)
	}
	f.depth++
	alias := "_let" + strconv.Itoa(f.depth)
	result := body(sql.Column(alias, "x"))
	f.depth--
	if result == sql.Null {
		return sql.Null
	}
	// OFFSET keeps PostgreSQL from inlining the subquery.
	const postgres, sqlite = "(SELECT {0} FROM (SELECT {1} AS x OFFSET 0) AS {2})", "(SELECT {0} FROM (SELECT {1} AS x) AS {2})"
	return sql.Form(f.pick(postgres, sqlite), result, e, sql.Name(alias))
}

// strictly is Form, or NULL if its one operand always is. PostgreSQL could not tell the type of that.
func strictly(format string, e *sql.Expr) *sql.Expr {
	if e == sql.Null {
		return sql.Null
	}
	return sql.Form(format, e)
}
