package xsd

import (
	"fmt"
	"math"
	"slices"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Neither engine computes with INF, -INF and NaN as IEEE 754 does, so a Number carries them as text beside its SQL.

// NonFinite returns INF, -INF or NaN if text spells one, and otherwise NULL.
func NonFinite(text *sql.Expr) *sql.Expr {
	if constant, isConstant := text.Literal(); isConstant && value.DoubleRank.Form().MatchString(constant) {
		return sql.Null
	}
	return strictly("CASE {0} WHEN 'INF' THEN 'INF' WHEN '+INF' THEN 'INF' WHEN '-INF' THEN '-INF' WHEN 'NaN' THEN 'NaN' END", text)
}

// OrNonFinite returns n, which is not finite where the text spells INF, -INF or NaN.
func (n Number) OrNonFinite(text *sql.Expr) Number {
	if beyond := NonFinite(text); beyond != sql.Null {
		n.NonFinite = beyond
		if n.SQL == sql.Null { // that would say that it is always an error
			n.SQL = sql.Cast(sql.Null, "numeric")
		}
	}
	return n
}

// samples has a number of each class that arithmetic tells apart where a result is not finite.
var samples = []float64{math.Inf(-1), -1, 0, 1, math.Inf(1), math.NaN()}

func spell(sample float64) string { return value.SpellFloat(sample, value.Double) }

// class returns the spelling of the sample that n is like.
func (f *Functions) class(n Number) *sql.Expr {
	finite := f.let(n.SQL, func(x *sql.Expr) *sql.Expr {
		return sql.Form("CASE WHEN {0} < 0 THEN '-1' WHEN {0} = 0 THEN '0' WHEN {0} > 0 THEN '1' END", x)
	})
	if n.NonFinite == nil {
		return finite
	}
	return sql.Coalesce(finite, n.NonFinite)
}

var operators = map[string]func(a, b float64) float64{
	"+": func(a, b float64) float64 { return a + b }, "-": func(a, b float64) float64 { return a - b },
	"*": func(a, b float64) float64 { return a * b }, "/": func(a, b float64) float64 { return a / b },
}

// withNonFinite adds to the result of an operation what it is if an operand is not finite, or a float is divided by zero.
func (f *Functions) withNonFinite(result, a Number, operator string, b Number) Number {
	dividesFloats := operator == "/" && slices.Max(result.Ranks) >= value.FloatRank
	if !f.Standard || a.NonFinite == nil && b.NonFinite == nil && !dividesFloats {
		return result
	}
	var arms string
	for _, x := range samples {
		for _, y := range samples {
			isPossible := (isFinite(x) || a.NonFinite != nil) && (isFinite(y) || b.NonFinite != nil)
			if z := operators[operator](x, y); isPossible && !isFinite(z) {
				arms += fmt.Sprintf(" WHEN '%s %s' THEN '%s'", spell(x), spell(y), spell(z))
			}
		}
	}
	result.NonFinite = sql.Form("CASE {0} || ' ' || {1}"+arms+" END", f.class(a), f.class(b))
	if result.Ranks[0] < value.FloatRank {
		result.NonFinite = sql.If(sql.Compare(result.Rank, ">=", value.FloatRank.SQL()), result.NonFinite)
	}
	if operator == "/" && b.NonFinite != nil {
		isZero := sql.And(sql.Test("{0} IN ('INF', '-INF')", b.NonFinite), sql.IsNotNull(a.SQL))
		result.SQL = sql.Coalesce(result.SQL, sql.If(isZero, zero))
	}
	return result
}

func isFinite(x float64) bool { return !math.IsInf(x, 0) && !math.IsNaN(x) }

// unaryNonFinite returns what an operator makes of INF, -INF or NaN.
func unaryNonFinite(operator string, text *sql.Expr) *sql.Expr {
	switch {
	case text == nil:
		return nil
	case operator == "-":
		return sql.Form("CASE {0} WHEN 'INF' THEN '-INF' WHEN '-INF' THEN 'INF' WHEN 'NaN' THEN 'NaN' END", text)
	case operator == "ABS":
		return sql.Form("ltrim({0}, '-')", text)
	}
	return text
}
