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

// let is Engine.Let, with a name that hides none of the calls under way.
func (f *Functions) let(e *sql.Expr, body func(*sql.Expr) *sql.Expr) *sql.Expr {
	f.depth++
	defer func() { f.depth-- }()
	return f.Engine.Let("_let"+strconv.Itoa(f.depth), e, body)
}

// strictly is Form, or NULL if its one operand always is. PostgreSQL could not tell the type of that.
func strictly(format string, e *sql.Expr) *sql.Expr {
	if e == sql.Null {
		return sql.Null
	}
	return sql.Form(format, e)
}
