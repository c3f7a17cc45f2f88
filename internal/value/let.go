package value

import "github.com/rewritesql/rewrite-sql/internal/sqltree"

// Let returns body(e), for a body that repeats its argument and is NULL if that is. A long argument is
// computed once, in a subquery with that name.
func (engine Engine) Let(name string, e *sqltree.Expr, body func(*sqltree.Expr) *sqltree.Expr) *sqltree.Expr {
	const short = 80
	switch {
	case e == sqltree.Null:
		return sqltree.Null
	case e.Size() <= short:
		return body(e)
	}
	result := body(sqltree.Column(name, "x"))
	switch {
	case result == sqltree.Null:
		return sqltree.Null
	case engine == Postgres: // OFFSET keeps it from inlining the subquery
		return sqltree.Form("(SELECT {0} FROM (SELECT {1} AS x OFFSET 0) AS {2})", result, e, sqltree.Name(name))
	}
	return sqltree.Form("(SELECT {0} FROM (SELECT {1} AS x) AS {2})", result, e, sqltree.Name(name))
}
