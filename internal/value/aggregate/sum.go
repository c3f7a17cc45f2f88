package aggregate

import (
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Floats lose digits when they are added, and which they lose depends on the order of the rows. SQLite
// holds decimals as floats too. So the whole parts are added apart from the fractions, and those in
// billionths: both are then whole numbers, whose sum is exact. What is left is that 0.1 was no float
// to begin with. That error lies beyond the 15th digit of the sum of the values' sizes, and the
// result is rounded there.

var decimal = value.Type{Kind: value.Decimal}

// asNumber reads text as a decimal. In SQLite, what is none stays text, and so makes the sum fail.
func asNumber(engine value.Engine, x value.Expr) value.Expr {
	if x.Type.Kind != value.Text {
		return x
	}
	number := engine.Cast(x, decimal)
	if engine == value.SQLite {
		number = sqltree.Case(sqltree.When(value.IsNumeralText(x.SQL), number), sqltree.Else(x.SQL))
	}
	return value.Expr{SQL: number, Type: decimal}
}

func sum(engine value.Engine, x value.Expr, place string) *sqltree.Expr {
	if engine == value.Postgres {
		return postgresSum(x)
	}
	return sqliteSum(x, place)
}

// average divides as floats do, on both engines, and keeps 15 digits.
func average(engine value.Engine, x value.Expr, place string) *sqltree.Expr {
	if engine == value.Postgres {
		total := sqltree.Call("sum", x.SQL)
		if x.Type.Kind.IsFloat() {
			total = postgresSum(x)
		}
		rounded := sqltree.Form("CAST(CAST({0} AS double precision) / count(*) AS numeric)", total)
		if x.Type.Kind.IsFloat() {
			return sqltree.Cast(rounded, "double precision")
		}
		return rounded
	}
	return sqliteNumber(sqltree.Form("printf('%.15g', {0} * 1.0 / count(*))", sqliteSum(x, place)), x.Type)
}

func postgresSum(x value.Expr) *sqltree.Expr {
	switch x.Type.Kind {
	case value.BigInt:
		return sqltree.Cast(sqltree.Call("sum", x.SQL), "bigint")
	case value.Real: // as a double, 0.1 would have other digits
		return sqltree.Cast(sqltree.Call("sum", value.Convert(value.Postgres, x, decimal)), "double precision")
	case value.Double:
		return postgresFloatSum(x.SQL)
	}
	return sqltree.Call("sum", x.SQL)
}

func postgresFloatSum(x *sqltree.Expr) *sqltree.Expr {
	whole := sqltree.Form("sum(round({0}))", x)
	size := sqltree.Form("sum(abs({0}))", x)
	total := sqltree.Form("CAST({0} + sum(({1} - round({1})) * 1e9) / 1e9 AS numeric)", whole, x)
	places := sqltree.Operation("14 - CAST(floor(log({0} + 1e-300)) AS integer)", size)
	rounded := sqltree.Cast(sqltree.Call("round", total, places), "double precision")
	return sqltree.Case(sqltree.When(sqltree.Test("{0} < 'Infinity'", size), rounded), sqltree.Else(whole))
}

// sqliteSum fails at a value of another type, which SQLite would let any column hold and add as 0.
func sqliteSum(x value.Expr, place string) *sqltree.Expr {
	if x.Type.Kind.IsInteger() {
		total := sqltree.Call("sum", x.SQL)
		isInteger := sqltree.Test("typeof({0}) = 'integer'", total)
		return sqltree.Case(sqltree.When(isInteger, total), sqltree.Else(value.SQLite.Abort(place+": a column of integers that is added holds another value", total)))
	}
	integer := sqltree.Cast(x.SQL, "INTEGER")
	whole := sqltree.Call("sum", integer)
	if x.Type.Kind.IsFloat() {
		whole = sqltree.Call("total", integer)
	}
	fractions := sqltree.Form("total(({0} - {1}) * 1e9)", x.SQL, integer)
	places := sqltree.Form("max(0, 14 - substr(printf('%.14e', total(abs({0}))), 18))", x.SQL)
	digits := sqltree.Form("printf('%.*f', {0}, {1} + {2} / 1e9)", places, whole, fractions)
	hasMisfit := sqltree.Test("count(*) FILTER (WHERE {0} NOT BETWEEN -1e290 AND 1e290) > 0", x.SQL)
	return sqltree.Case(
		sqltree.When(hasMisfit, value.SQLite.Abort(place+": a column that is added holds a value that is no finite number", whole)),
		sqltree.When(sqltree.Test("{0} = 0", fractions), whole),
		sqltree.Else(sqliteNumber(digits, x.Type)))
}

// sqliteNumber reads digits as a float where the values were floats, and otherwise as a decimal.
func sqliteNumber(digits *sqltree.Expr, of value.Type) *sqltree.Expr {
	if of.Kind.IsFloat() {
		return sqltree.Cast(digits, "REAL")
	}
	return sqltree.Cast(digits, "NUMERIC")
}
