package value

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// Postgres is PostgreSQL 13 and later.
var Postgres Engine = postgres{}

type postgres struct{}

var postgresTypes = map[Kind]string{
	SmallInt: "smallint", Integer: "integer", BigInt: "bigint", Decimal: "numeric",
	Real: "real", Double: "double precision", Text: "text", Boolean: "boolean",
	Date: "date", Timestamp: "timestamp without time zone", TimestampTZ: "timestamp with time zone",
	Time: "time without time zone", UUID: "uuid", Binary: "bytea", Tag: "integer",
}

func (postgres) TypeName(t Type) string {
	if t.Name != "" {
		return t.Name
	}
	return postgresTypes[t.Kind]
}

func (postgres) Text(e Expr) *sqltree.Expr {
	switch e.Type.Kind {
	case Text:
		return e.SQL
	case Decimal:
		return sqltree.Cast(sqltree.Call("trim_scale", e.SQL), "text")
	case Date, Timestamp: // a cast would follow the reader's DateStyle
		return sqltree.Form("replace(to_json({0}) #>> '{}', 'T', ' ')", e.SQL)
	case TimestampTZ:
		return sqltree.Form(`regexp_replace(replace(to_json({0}) #>> '{}', 'T', ' '), {1}, E'\\1\\2')`, e.SQL, sqltree.Text("([+-][0-9]{2}):00( BC)?$"))
	}
	return sqltree.Cast(e.SQL, "text")
}

func (p postgres) Lexical(e Expr) *sqltree.Expr {
	switch e.Type.Kind {
	case Date, Timestamp, TimestampTZ:
		return sqltree.Operation("to_json({0}) #>> '{}'", e.SQL)
	case Other:
		if strings.HasPrefix(e.Type.Name, "character(") { // a cast would drop the padding
			return sqltree.Form("textin(bpcharout({0}))", e.SQL)
		}
	case Binary:
		return sqltree.Form("upper(encode({0}, 'hex'))", e.SQL)
	case Real, Double:
		return sqltree.Form("CASE {0} WHEN 'NaN' THEN 'NaN' WHEN 'Infinity' THEN 'INF' WHEN '-Infinity' THEN '-INF' ELSE "+
			"regexp_replace(to_char(CAST({0} AS numeric), '9.9999999999999999EEEE'), "+
			`'^ ?(-?[0-9][.][0-9](?:[0-9]*[1-9])?)0*e(?:[+]|(-))0?([0-9]+)$', E'\\1E\\2\\3') END`, p.Text(e))
	}
	return p.Text(e)
}

func (postgres) PercentEncoded(text *sqltree.Expr) *sqltree.Expr {
	const reserved = `E'[\\x01-,/:-@[-^\x60{-}\\x7f]'`
	return sqltree.Form(`CASE WHEN {0} COLLATE "C" ~ `+reserved+" THEN (SELECT string_agg(CASE WHEN _c ~ "+reserved+
		" THEN '%' || upper(lpad(to_hex(ascii(_c)), 2, '0')) ELSE _c END, '' ORDER BY _n)"+
		" FROM unnest(string_to_array({0}, NULL)) WITH ORDINALITY AS _s (_c, _n)) ELSE {0} END", text)
}

func (postgres) IsAbsolute(text *sqltree.Expr) *sqltree.Expr {
	return sqltree.Infix("~", text, sqltree.Text("^[A-Za-z][A-Za-z0-9+.-]*:"))
}

func (p postgres) Cast(e Expr, to Type) *sqltree.Expr {
	if e.Type.Kind.IsFloat() && to.Kind != e.Type.Kind { // by way of text, 0.1 stays 0.1 and no digit is lost
		e.SQL = p.Text(e)
	}
	return sqltree.Cast(e.SQL, p.TypeName(to))
}

func (postgres) Recollated(column *sqltree.Expr) *sqltree.Expr {
	return sqltree.Form(`({0} COLLATE "default")`, column)
}

func (postgres) bytes(text string) *sqltree.Expr { return sqltree.Text(text) }

func (p postgres) parameter(n int, t Type) *sqltree.Expr {
	return sqltree.Cast(sqltree.Form("${0}", sqltree.Int(n)), p.TypeName(t))
}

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
