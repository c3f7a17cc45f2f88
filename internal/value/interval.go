package value

import "github.com/rewritesql/rewrite-sql/internal/sqltree"

// intervalText returns a PostgreSQL interval as the IntervalStyle called postgres prints it, whatever the
// reader's is: 1 year -2 days +03:04:05.5. Every style reads that alike.
func intervalText(interval *sqltree.Expr) *sqltree.Expr {
	return Postgres.Let("_interval", interval, func(e *sqltree.Expr) *sqltree.Expr {
		count := func(field, unit string) *sqltree.Expr {
			n := sqltree.Form("CAST(extract("+field+" FROM {0}) AS integer)", e)
			return sqltree.Form("CASE {0} WHEN 0 THEN NULL WHEN 1 THEN '1 "+unit+"' ELSE {0} || ' "+unit+"s' END", n)
		}
		rest := sqltree.Operation("{0} - date_trunc('day', {0})", e)
		clock := sqltree.Form("CASE WHEN {0} <> interval '0' THEN CASE WHEN {0} < interval '0' THEN '-' ELSE '' END ||"+
			" rtrim(rtrim(to_char(greatest({0}, -{0}), 'HH24:MI:SS.US'), '0'), '.') END", rest)
		parts := sqltree.Call("concat_ws", sqltree.Text(" "), count("year", "year"), count("month", "mon"), count("day", "day"), clock)
		signed := sqltree.Call("regexp_replace", parts, sqltree.Text("(-[0-9]+ [a-z]+ )([0-9])"), sqltree.Text(`\1+\2`), sqltree.Text("g"))
		return sqltree.Form("CASE WHEN isfinite({0}) THEN coalesce(nullif({1}, ''), '00:00:00') ELSE CAST({0} AS text) END", e, signed)
	})
}
