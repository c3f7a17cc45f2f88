package value

import "github.com/rewritesql/rewrite-sql/internal/sqltree"

// IndexKey returns what a PostgreSQL index on a value holds. An entry cannot pass 2.7 kB, so a value
// that can be longer goes in as its hash, which is also quicker to compare.
func IndexKey(e Expr) *sqltree.Expr {
	switch e.Type.Kind {
	case Text:
		return sqltree.Call("hashtext", e.SQL)
	case Decimal:
		return sqltree.Call("hash_numeric", e.SQL)
	case Binary, Other:
		return sqltree.Form("hash_array(ARRAY[{0}])", Postgres.Cast(e, e.Type))
	}
	return e.SQL
}
