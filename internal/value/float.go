package value

import (
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// This file spells floats in SQL, as numeral.go does in Go. A cast to text will not do: PostgreSQL's
// follows the reader's extra_float_digits, and SQLite's long kept only 15 digits. SQLite rounds twice, so
// where a double needs 17 digits, the last can be off by one. It still reads back as that double.

// Scientific writes a finite number with that many digits, as in 1.50e+03. Zeros at the end of them
// may be left out. PostgreSQL puts a space for a plus.
func (engine Engine) Scientific(x *sqltree.Expr, digits int) *sqltree.Expr {
	if engine == Postgres {
		return sqltree.Call("to_char", x, sqltree.Text("9."+strings.Repeat("9", digits-1)+"EEEE"))
	}
	return sqltree.Call("printf", sqltree.Text("%!."+strconv.Itoa(digits-1)+"e"), x)
}

// lossless is Scientific with the fewest digits that read back as the same float.
func (engine Engine) lossless(e Expr) *sqltree.Expr {
	format := formatOf(e.Type.Kind)
	longest := engine.Scientific(e.SQL, format.mostDigits)
	var arms []sqltree.Arm
	floatType := "REAL"
	if engine == Postgres {
		if !e.Type.Kind.IsFloat() {
			return longest
		}
		floatType = postgresTypes[e.Type.Kind]
	}
	if engine == Postgres && e.Type.Kind == Double {
		limit := sqltree.Number(strconv.FormatFloat(nearlyLargest, 'e', -1, 64))
		arms = append(arms, sqltree.When(sqltree.Compare(sqltree.Call("abs", e.SQL), ">", limit), longest))
	}
	for n := format.fewestDigits; n < format.mostDigits; n++ {
		text := engine.Scientific(e.SQL, n)
		arms = append(arms, sqltree.When(sqltree.Equal(sqltree.Cast(text, floatType), e.SQL), text))
	}
	return sqltree.Case(append(arms, sqltree.Else(longest))...)
}

// DoubleForm returns a finite number in the lexical form of xsd:double, as in 1.5E3.
func (engine Engine) DoubleForm(e Expr) *sqltree.Expr {
	if engine == SQLite {
		e.Type.Kind = Double
	}
	return engine.DoubleFormOf(engine.lossless(e))
}

// DoubleFormOf rewrites what Scientific gives as DoubleForm.
func (engine Engine) DoubleFormOf(scientific *sqltree.Expr) *sqltree.Expr {
	if engine == Postgres {
		return sqltree.Form(`regexp_replace({0}, '^ ?(-?[0-9][.][0-9](?:[0-9]*[1-9])?)0*e(?:[+]|(-))0?([0-9]+)$', E'\\1E\\2\\3')`, scientific)
	}
	return sqltree.Form("replace(replace(replace(replace({0}, 'e+0', 'E'), 'e+', 'E'), 'e-0', 'E-'), 'e', 'E')", scientific)
}

// postgresNonFiniteOr spells a float that is not finite, and gives the other text for any that is.
func postgresNonFiniteOr(x, finite *sqltree.Expr) *sqltree.Expr {
	return sqltree.Form("CASE {0} WHEN 'NaN' THEN 'NaN' WHEN 'Infinity' THEN 'INF' WHEN '-Infinity' THEN '-INF' ELSE {1} END", x, finite)
}

// postgresDecimal returns the numeric that has the spelling of a float.
func postgresDecimal(e Expr) *sqltree.Expr {
	arms := []sqltree.Arm{sqltree.When(sqltree.Test("abs({0}) >= 'Infinity'", e.SQL), sqltree.Cast(e.SQL, "numeric"))}
	if e.Type.Kind == Double {
		isInteger := sqltree.And(
			sqltree.Test("{0} = trunc({0})", e.SQL),
			sqltree.Test("{0} >= -2 ^ 63", e.SQL),
			sqltree.Test("{0} < 2 ^ 63", e.SQL))
		arms = append(arms, sqltree.When(isInteger, sqltree.Cast(e.SQL, "bigint")))
	}
	decimal := sqltree.Call("trim_scale", sqltree.Cast(Postgres.lossless(e), "numeric"))
	return sqltree.Case(append(arms, sqltree.Else(decimal))...)
}

// sqliteNonFiniteOr is postgresNonFiniteOr for a column that may also hold text.
func sqliteNonFiniteOr(x, finite *sqltree.Expr) *sqltree.Expr {
	return sqltree.Form("CASE WHEN typeof({0}) NOT IN ('real', 'integer') THEN CAST({0} AS TEXT)"+
		" WHEN {0} = 9e999 THEN 'INF' WHEN {0} = -9e999 THEN '-INF' ELSE {1} END", x, finite)
}

// sqliteSpelling spells a number of either storage class, and leaves text as it is.
func sqliteSpelling(x *sqltree.Expr) *sqltree.Expr {
	const (
		digits   = "replace(substr(_s, 1, instr(_s, 'e') - 1), '.', '')"
		exponent = "CAST(substr(_s, instr(_s, 'e') + 1) AS INTEGER)"
	)
	size := Expr{sqltree.Call("abs", x), Type{Kind: Double}}
	parts := sqltree.Form("(SELECT rtrim("+digits+", '0') AS _d, "+exponent+" AS _e FROM (SELECT {0} AS _s))", SQLite.lossless(size))
	anySize := sqltree.Form("(SELECT iif({0} < 0, '-', '') || CASE"+
		" WHEN _e < 0 THEN '0.' || substr(printf('%.*c', -_e, '0'), 2) || _d"+
		" WHEN _e + 1 < length(_d) THEN substr(_d, 1, _e + 1) || '.' || substr(_d, _e + 2)"+
		" ELSE substr(_d || printf('%.*c', _e, '0'), 1, _e + 1) END FROM {1})", x, parts)
	short := sqltree.Form("printf('%.15g', {0})", x)
	isShort := sqltree.And(sqltree.Test("abs({0}) BETWEEN 1e-4 AND 1e14", x), sqltree.Equal(sqltree.Cast(short, "REAL"), x))
	return sqltree.Case(
		sqltree.When(sqltree.Test("typeof({0}) <> 'real'", x), sqltree.Cast(x, "TEXT")),
		sqltree.When(sqltree.Test("{0} = CAST({0} AS INTEGER)", x), sqltree.Cast(sqltree.Cast(x, "INTEGER"), "TEXT")),
		sqltree.When(isShort, short),
		sqltree.When(sqltree.Test("abs({0}) = 9e999", x), sqltree.Form("iif({0} < 0, '-INF', 'INF')", x)),
		sqltree.Else(anySize))
}
