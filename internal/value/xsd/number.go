package xsd

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Number is the SQL for a numeric value. PostgreSQL computes with its exact type numeric, which
// does not overflow where its floats would abort. SQLite has 64-bit integers and doubles.
type Number struct {
	SQL *sql.Expr
	// Rank may differ from row to row. Ranks lists, sorted, what it can be.
	Rank  *sql.Expr
	Ranks []value.Rank
	// Scale is the number of decimal places, with which SQLite's doubles are rounded back to an exact
	// decimal. It is nil where that is not known, as after a division.
	Scale *sql.Expr
	// Computed is set if SQL may carry a rounding error.
	Computed bool
	// NonFinite is INF, -INF or NaN where the number is that, and SQL is NULL. It is nil if it never is.
	NonFinite *sql.Expr
}

var zero = sql.Int(0)

// Ranked returns a number of one rank, without decimal places.
func Ranked(e *sql.Expr, r value.Rank) Number { return Mixed(e, r.SQL(), []value.Rank{r}) }

// Mixed is Ranked for a number whose rank is one of those possible.
func Mixed(e, rank *sql.Expr, possible []value.Rank) Number {
	possible = lists.SortedDistinct(possible)
	if len(possible) == 1 {
		rank = possible[0].SQL()
	}
	return Number{SQL: e, Rank: rank, Ranks: possible, Scale: zero}
}

// Whole returns the number that SQL of an integer type holds.
func (f *Functions) Whole(e *sql.Expr) Number {
	return Ranked(strictly(f.pick("CAST({0} AS numeric)", "{0}"), e), value.IntegerRank)
}

// IsInteger reports whether n can have no other rank.
func (n Number) IsInteger() bool { return slices.Max(n.Ranks) == value.IntegerRank }

// ByRank returns the SQL that each gives for the rank that n turns out to have.
func (n Number) ByRank(each func(value.Rank) *sql.Expr) *sql.Expr {
	arms := make([]sql.Arm, len(n.Ranks))
	for i, r := range n.Ranks {
		arms[i] = sql.When(sql.Equal(n.Rank, r.SQL()), each(r))
	}
	arms[len(arms)-1].When = sql.True
	return sql.Case(arms...)
}

func (f *Functions) greatest(a, b *sql.Expr) *sql.Expr {
	if sql.Same(a, b) {
		return a
	}
	return sql.Call(f.pick("greatest", "max"), a, b)
}

// promoted returns the result of an operation on a and b, which has the higher of their ranks.
func (f *Functions) promoted(result *sql.Expr, a, b Number) Number {
	var possible []value.Rank
	for _, r := range a.Ranks {
		for _, s := range b.Ranks {
			possible = append(possible, max(r, s))
		}
	}
	n := Mixed(result, f.greatest(a.Rank, b.Rank), possible)
	n.Scale, n.Computed = nil, true
	return n
}

// Arithmetic applies +, -, * or /.
func (f *Functions) Arithmetic(a Number, operator string, b Number) Number {
	if a.SQL == sql.Null || b.SQL == sql.Null {
		return Ranked(sql.Null, value.IntegerRank)
	}
	n := f.promoted(sql.Infix(operator, a.SQL, b.SQL), a, b)
	switch {
	case operator == "/":
		// The factor avoids integer division, and buys PostgreSQL's quotient digits to round away.
		one := sql.Number(f.pick("1.000000000000000000000000", "1.0"))
		quotient := sql.Operation("{0} * {1} / nullif({2}, 0)", a.SQL, one, b.SQL)
		n = f.promoted(quotient, n, Ranked(one, value.DecimalRank))
	case a.Scale == nil || b.Scale == nil:
	case operator == "*":
		n.Scale = sql.Infix("+", a.Scale, b.Scale)
	default:
		n.Scale = f.greatest(a.Scale, b.Scale)
	}
	return f.withNonFinite(n, a, operator, b)
}

// Settled returns n without rounding errors, so that 0.1 + 0.2 is 0.3 on either engine.
func (f *Functions) Settled(n Number) *sql.Expr {
	if !n.Computed || n.IsInteger() && f.isPostgres() {
		return n.SQL
	}
	return f.let(n.SQL, func(x *sql.Expr) *sql.Expr {
		return n.ByRank(func(r value.Rank) *sql.Expr { return f.settle(x, r, n.Scale) })
	})
}

func (f *Functions) settle(x *sql.Expr, r value.Rank, scale *sql.Expr) *sql.Expr {
	isExact := r == value.IntegerRank || r == value.DecimalRank && scale != nil
	switch {
	case isExact && f.isPostgres():
		return x
	case r == value.IntegerRank:
		// SQLite turns an integer that overflows into a double, whose last digits would be wrong.
		return sql.If(sql.Test("typeof({0}) = 'integer'", x), x)
	case isExact: // round would make a double of an integer
		return sql.Form("iif(typeof({0}) = 'integer', {0}, round({0}, {1}))", x, scale)
	}
	return sql.Cast(f.rounded(x), f.pick("numeric", "real"))
}

func negated(e *sql.Expr) *sql.Expr { return strictly("(-{0})", e) }

// floor needs none of SQLite's optional mathematical functions.
func (f *Functions) floor(e *sql.Expr) *sql.Expr {
	if f.isPostgres() {
		return strictly("floor({0})", e)
	}
	return f.let(e, func(x *sql.Expr) *sql.Expr {
		return sql.Form("CASE WHEN {0} NOT BETWEEN -9e18 AND 9e18 THEN {0} ELSE {1} - ({0} < {1}) END", x, sql.Cast(x, "integer"))
	})
}

func (f *Functions) ceil(e *sql.Expr) *sql.Expr { return negated(f.floor(negated(e))) }

// nearest rounds a half up. In SQLite, adding that would make a double of an integer.
func (f *Functions) nearest(e *sql.Expr) *sql.Expr {
	halfUp := func(x *sql.Expr) *sql.Expr { return f.floor(strictly("({0} + 0.5)", x)) }
	if f.isPostgres() {
		return halfUp(e)
	}
	return f.let(e, func(x *sql.Expr) *sql.Expr { return sql.Form("iif(typeof({0}) = 'integer', {0}, {1})", x, halfUp(x)) })
}

// Truncated returns n without its fraction.
func (f *Functions) Truncated(n Number) *sql.Expr {
	return f.let(f.Settled(n), func(x *sql.Expr) *sql.Expr {
		return sql.Case(sql.When(sql.Test("{0} < 0", x), f.ceil(x)), sql.Else(f.floor(x)))
	})
}

// Unary applies +, -, ABS, ROUND, CEIL or FLOOR, all of which keep the rank.
func (f *Functions) Unary(operator string, n Number) Number {
	n.NonFinite = unaryNonFinite(operator, n.NonFinite)
	switch operator {
	case "-":
		n.SQL = negated(n.SQL)
	case "ABS":
		// SQLite's abs aborts on the least integer.
		n.SQL = f.let(n.SQL, func(x *sql.Expr) *sql.Expr { return f.greatest(x, negated(x)) })
	case "FLOOR":
		n.SQL, n.Scale = f.floor(f.Settled(n)), zero
	case "CEIL":
		n.SQL, n.Scale = f.ceil(f.Settled(n)), zero
	case "ROUND":
		if !n.IsInteger() {
			n.SQL, n.Scale = f.nearest(f.Settled(n)), zero
		}
	}
	return n
}
