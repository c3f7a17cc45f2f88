package plan

import (
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// checksums returns a PostgreSQL query with a row for each table: the number of its rows, and the sum
// of their 64-bit hashes. It is nil if the type of a column has no hash that tells all values apart.
func checksums(tables ...*Table) Query {
	union := &Union{}
	for _, t := range tables {
		scan := &Scan{Table: t, Alias: "t"}
		hash := sqltree.Int(0)
		for i := range t.Columns {
			if hash = losslessHash(scan.Column(i), hash); hash == nil {
				return nil
			}
		}
		union.Queries = append(union.Queries, &Aggregate{Input: scan, Columns: unnamed(sqltree.Form("count(*)"), sqltree.Call("sum", hash))})
	}
	return union
}

// losslessHash returns a hash that two different values share only by chance, or nil. PostgreSQL's own
// are not all like that: a numeric's ignores the sign, and a bigint's or a timestamp's folds its halves
// into one. The text of a float, or of a type that may hold one, can be rounded by a setting.
func losslessHash(e value.Expr, seed *sqltree.Expr) *sqltree.Expr {
	switch e.Type.Kind {
	case value.SmallInt, value.Integer:
		return sqltree.Call("hashint4extended", e.SQL, seed)
	case value.BigInt:
		return sqltree.Form("hashint8extended({0}, hashint8extended({0} >> 32, {1}))", e.SQL, seed)
	case value.Real, value.Double:
		return sqltree.Form("hashtextextended(encode(float8send({0}), 'hex'), {1})", e.SQL, seed)
	case value.Text, value.Decimal, value.Boolean, value.Date, value.Timestamp, value.TimestampTZ, value.Time, value.UUID, value.Binary:
		return sqltree.Call("hashtextextended", sqltree.Cast(e.SQL, "text"), seed)
	}
	return nil
}
