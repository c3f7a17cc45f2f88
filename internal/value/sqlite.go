package value

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// SQLite is SQLite 3.38 and later.
var SQLite Engine = sqlite{}

type sqlite struct{}

// A decimal column has no type, as any would turn 1 into 1.0, or 1.0 into 1.
var sqliteTypes = map[Kind]string{
	SmallInt: "INTEGER", Integer: "INTEGER", BigInt: "INTEGER", Tag: "INTEGER",
	Real: "REAL", Double: "REAL", Text: "TEXT", Boolean: "BOOLEAN",
	Date: "DATE", Timestamp: "DATETIME", Binary: "BLOB",
}

func (sqlite) TypeName(t Type) string {
	if t.Name != "" {
		return t.Name
	}
	return sqliteTypes[t.Kind]
}

func (sqlite) Text(e Expr) *sqltree.Expr {
	switch e.Type.Kind {
	case Text:
		return e.SQL
	case Boolean:
		return sqltree.Form("CASE {0} WHEN 1 THEN 'true' WHEN 0 THEN 'false' ELSE CAST({0} AS TEXT) END", e.SQL)
	case Binary:
		return sqltree.Operation(`'\x' || lower(hex({0}))`, e.SQL)
	case Decimal, Real, Double:
		return sqltree.Form("CAST(CASE WHEN {0} = CAST({0} AS INTEGER) THEN CAST({0} AS INTEGER) ELSE {0} END AS TEXT)", e.SQL)
	}
	return sqltree.Cast(e.SQL, "TEXT")
}

func (s sqlite) Lexical(e Expr) *sqltree.Expr {
	switch e.Type.Kind {
	case Timestamp:
		return sqltree.Form("replace({0}, ' ', 'T')", e.SQL)
	case Binary:
		return sqltree.Call("hex", e.SQL)
	case Real, Double:
		printed := sqltree.Form("printf('%.14e', {0})", e.SQL)
		exponent := sqltree.Form("instr({0}, 'e')", printed)
		return sqltree.Operation("replace(rtrim(substr({0}, 1, {1} - 1), '0') || 'E', '.E', '.0E') || CAST(substr({0}, {1} + 1) AS INTEGER)", printed, exponent)
	}
	return s.Text(e)
}

func (sqlite) PercentEncoded(text *sqltree.Expr) *sqltree.Expr {
	const reserved = "('*[^A-Za-z0-9._~' || char(128) || '-' || char(1114111) || '-]*')"
	return sqltree.Form("CASE WHEN {0} GLOB "+reserved+" THEN (WITH RECURSIVE _s (_done, _rest) AS (SELECT '', {0}"+
		" UNION ALL SELECT _done || CASE WHEN substr(_rest, 1, 1) GLOB "+reserved+" THEN printf('%%%02X', unicode(_rest))"+
		" ELSE substr(_rest, 1, 1) END, substr(_rest, 2) FROM _s WHERE _rest <> '') SELECT _done FROM _s WHERE _rest = '') ELSE {0} END", text)
}

func (sqlite) IsAbsolute(text *sqltree.Expr) *sqltree.Expr {
	return sqltree.And(
		sqltree.Test("{0} GLOB '[A-Za-z]*:*'", text),
		sqltree.Test("substr({0}, 1, instr({0}, ':') - 1) NOT GLOB '*[^A-Za-z0-9+.-]*'", text))
}

// Cast has little to do, as a value keeps its own type in any column.
func (sqlite) Cast(e Expr, to Type) *sqltree.Expr {
	switch {
	case e.SQL == sqltree.Null:
	case to.Kind == Double && e.Type.Kind != Double:
		return sqltree.Cast(e.SQL, "REAL")
	case to.Kind.IsNumber() && e.Type.Kind == Text:
		return sqltree.Cast(e.SQL, "NUMERIC")
	case to.Kind == Boolean && e.Type.Kind == Text:
		return sqltree.Equal(e.SQL, sqltree.Text("true"))
	}
	return e.SQL
}

func (sqlite) Recollated(column *sqltree.Expr) *sqltree.Expr {
	return sqltree.Form("({0} COLLATE BINARY)", column)
}

func (sqlite) bytes(text string) *sqltree.Expr {
	return sqltree.Form("X{0}", sqltree.Text(strings.TrimPrefix(text, `\x`)))
}

func (s sqlite) parameter(n int, t Type) *sqltree.Expr {
	parameter := sqltree.Form("?{0}", sqltree.Int(n))
	if t.Kind.IsNumber() {
		return s.Cast(Expr{parameter, TextType}, t)
	}
	return parameter
}
