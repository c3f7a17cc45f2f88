// Package xsd writes the SQL for the functions on XML Schema's numbers, moments, booleans and
// strings, with the same results on both engines. It knows nothing of RDF terms or of queries.
//
// An error is NULL, and never aborts the statement unless a function says so. Where it is certain, the result is sql.Null itself.
package xsd

import (
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/charset"
	"github.com/rewritesql/rewrite-sql/internal/lazy"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Functions writes for PostgreSQL 13 or later, or SQLite 3.40 or later. It is not safe for concurrent use.
type Functions struct {
	Engine value.Engine
	// Charset has the characters that the database can hold.
	Charset charset.Set
	// Standard is set where SPARQL's standard holds over what is usual in SQL.
	Standard bool
	// Define, if set, gives the statement a table of one row, under a name that no other table has.
	// It is called with the same row at each use.
	Define func(name string, row []sql.Output)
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

// row returns a table of one row, for a FROM clause.
func (f *Functions) row(name string, columns ...sql.Output) sql.Node {
	if f.Define == nil {
		return sql.Statement("{0} AS {1}", sql.Subquery{Query: &sql.Select{Columns: columns}}, sql.Name(name))
	}
	f.Define(name, columns)
	return sql.Name(name)
}

// ownCall calls a function that package sqliteext adds to our connections, and other programs lack.
func ownCall(name string, args ...*sql.Expr) *sql.Expr { return sql.Call("rewrite_sql_"+name, args...) }

// quotedOrOwn finds the calls of ownCall, and steps over quoted text and comments.
var quotedOrOwn = lazy.NewRegexp(`'[^']*'|"[^"]*"|--.*|\brewrite_sql_(matches|replace|md5|sha\d+)\(`)

// OwnFunction returns a function that a SQLite statement calls and only our connections have, or "".
func OwnFunction(statement string) string {
	if !strings.Contains(statement, "rewrite_sql_") {
		return ""
	}
	for _, found := range quotedOrOwn.FindAllStringSubmatch(statement, -1) {
		if found[1] != "" {
			return "rewrite_sql_" + found[1]
		}
	}
	return ""
}
