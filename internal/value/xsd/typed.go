package xsd

import (
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Operand returns a value of a numeric type as a Number, for Arithmetic and Unary. A float stays one,
// so that both engines compute with it as IEEE 754 says.
func (f *Functions) Operand(e value.Expr) Number {
	switch kind := e.Type.Kind; {
	case kind.IsInteger():
		return f.Whole(e.SQL)
	case kind.IsFloat():
		return Ranked(value.Convert(f.Engine, e, value.Type{Kind: value.Double}), value.DoubleRank)
	}
	n := Ranked(e.SQL, value.DecimalRank)
	if !f.isPostgres() {
		n.Scale = f.let(e.SQL, storedPlaces)
	}
	return n
}

// storedPlaces returns the decimal places of a number in SQLite, or a few more. Most are in cents, and to
// print one is slow. One below 0.0001 is printed with an exponent, as in 1.25e-07.
func storedPlaces(x *sql.Expr) *sql.Expr {
	return sql.Form("CASE WHEN typeof({0}) <> 'real' THEN 0 WHEN {0} = round({0} * 100) / 100 AND abs({0}) < 1e9 THEN 2"+
		" WHEN abs({0}) < 1e-4 THEN max(length({1}) - 6, 0) + substr({1}, -2)"+
		" ELSE max(length(ltrim({1}, '0123456789')) - 1, 0) END", x, sql.Form("printf('%.15g', abs({0}))", x))
}

// Result returns what has been computed from Operands as a bigint, a decimal or a double. Dividing by
// zero has given NULL. Unlike all else here, an overflow aborts the statement.
func (f *Functions) Result(n Number) value.Expr {
	result := value.Expr{SQL: n.SQL, Type: value.Type{Kind: n.Ranks[0].Kind()}}
	switch {
	case f.isPostgres() && result.Type.Kind == value.Decimal:
		result.SQL = sql.Call("trim_scale", f.Settled(n))
	case f.isPostgres():
		result.SQL = f.Engine.Cast(result, result.Type)
	case n.Computed:
		result.SQL = f.let(n.SQL, func(x *sql.Expr) *sql.Expr { return f.checked(x, n) })
	}
	return result
}

// checked settles a result in SQLite, which goes on with a double past 64 bits, and with infinity past a double.
func (f *Functions) checked(x *sql.Expr, n Number) *sql.Expr {
	// The absolute value of the least integer is the one overflow that SQLite reports. It depends on
	// x so that it is not computed ahead.
	abort := sql.Form("abs(-9223372036854775807 - ({0} IS NOT NULL))", x)
	overflows := sql.Test("{0} IN (9e999, -9e999)", x)
	switch n.Ranks[0] {
	case value.IntegerRank:
		overflows = sql.Test("typeof({0}) = 'real'", x)
	case value.DecimalRank:
		x = f.let(f.settle(x, value.DecimalRank, n.Scale), func(settled *sql.Expr) *sql.Expr {
			return f.Engine.Cast(value.Expr{SQL: settled, Type: value.Type{Kind: value.Double}}, value.Type{Kind: value.Decimal})
		})
	default:
	}
	return sql.Case(sql.When(overflows, abort), sql.Else(x))
}
