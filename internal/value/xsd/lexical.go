package xsd

import (
	"slices"
	"strings"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// foreignCharacter has, for SQLite, a glob that finds a character that no finite number of the rank has.
var foreignCharacter = map[value.Rank]string{value.IntegerRank: "*[^-+0-9]*", value.DecimalRank: "*[^-+0-9.]*", value.FloatRank: "*[^-+0-9.eE]*", value.DoubleRank: "*[^-+0-9.eE]*"}

// ParseNumber returns the finite number of that rank that text spells.
func (f *Functions) ParseNumber(text *sql.Expr, r value.Rank) *sql.Expr {
	if constant, isConstant := text.Literal(); isConstant {
		if !r.Form().MatchString(constant) {
			return sql.Null
		}
		return sql.Form(f.pick("{0}::numeric", "{0}"), sql.Number(strings.TrimPrefix(constant, "+")))
	}
	return f.let(text, func(t *sql.Expr) *sql.Expr {
		if f.isPostgres() {
			return sql.Cast(sql.If(sql.Compare(t, "~", sql.Text(r.Form().String())), t), "numeric")
		}
		// Comparing with a number converts the text only if all of it is a number.
		n := sql.Cast(t, "numeric")
		return sql.If(sql.And(sql.Equal(n, t), sql.Compare(t, "NOT GLOB", sql.Text(foreignCharacter[r]))), n)
	})
}

// ParseInfinity returns a number beyond every double, if text spells one.
func ParseInfinity(text *sql.Expr) *sql.Expr {
	return strictly("CASE {0} WHEN 'INF' THEN 1e999 WHEN '+INF' THEN 1e999 WHEN '-INF' THEN -1e999 END", text)
}

// SpelledRank returns the rank of a number that has no datatype: Integer, Decimal or Double.
func (f *Functions) SpelledRank(text *sql.Expr) *sql.Expr {
	return sql.Case(
		sql.When(f.Contains(sql.Call("upper", text), sql.Text("E")), value.DoubleRank.SQL()),
		sql.When(f.Contains(text, sql.Text(".")), value.DecimalRank.SQL()),
		sql.Else(value.IntegerRank.SQL()))
}

// Places counts the characters after a full stop.
func (f *Functions) Places(text *sql.Expr) *sql.Expr {
	if constant, isConstant := text.Literal(); isConstant {
		_, fraction, _ := strings.Cut(constant, ".")
		return sql.Int(len(fraction))
	}
	return f.let(text, func(t *sql.Expr) *sql.Expr {
		return sql.Form("length(substr({0}, {1} + 1))", t, f.position(sql.Operation("{0} || '.'", t), sql.Text(".")))
	})
}

// FormatNumber returns the canonical form of a number, which is that of a stored one.
func (f *Functions) FormatNumber(n Number) *sql.Expr { return n.orElseNonFinite(f.formatFinite(n)) }

func (n Number) orElseNonFinite(text *sql.Expr) *sql.Expr {
	if n.NonFinite == nil {
		return text
	}
	return sql.Coalesce(text, n.NonFinite)
}

func (f *Functions) formatFinite(n Number) *sql.Expr {
	return f.let(n.SQL, func(x *sql.Expr) *sql.Expr {
		return n.ByRank(func(r value.Rank) *sql.Expr {
			switch {
			case r == value.IntegerRank:
				return sql.Cast(f.settle(x, r, n.Scale), "text")
			case r == value.DecimalRank && n.Computed:
				return f.formatDecimal(f.settle(x, r, n.Scale))
			case r == value.DecimalRank:
				return f.formatDecimal(x)
			case n.Computed:
				return f.Engine.DoubleFormOf(f.rounded(x))
			}
			return sql.If(isInRange(x), f.Engine.DoubleForm(decimal(x)))
		})
	})
}

// NumberString is FormatNumber for a cast to a string, which gives a float of everyday size no exponent.
func (f *Functions) NumberString(n Number) *sql.Expr {
	if n.SQL == sql.Null || slices.Max(n.Ranks) < value.FloatRank {
		return f.FormatNumber(n)
	}
	return n.orElseNonFinite(f.let(f.Settled(n), func(x *sql.Expr) *sql.Expr {
		isEveryday := sql.Test("({0} = 0 OR {0} > -1e6 AND {0} < 1e6 AND ({0} <= -1e-6 OR {0} >= 1e-6))", x)
		isExact := sql.Compare(n.Rank, "<", value.FloatRank.SQL())
		return sql.Case(sql.When(sql.Or(isExact, isEveryday), f.formatDecimal(x)), sql.Else(f.FormatNumber(Ranked(x, value.DoubleRank))))
	}))
}

func decimal(x *sql.Expr) value.Expr {
	return value.Expr{SQL: x, Type: value.Type{Kind: value.Decimal}}
}

func (f *Functions) formatDecimal(e *sql.Expr) *sql.Expr {
	if f.isPostgres() {
		return f.Engine.Text(decimal(e))
	}
	return f.let(e, func(x *sql.Expr) *sql.Expr { return sql.If(isInRange(x), f.Engine.Text(decimal(x))) })
}

// rounded writes x with 15 significant digits, as in 1.5e+03. It is NULL beyond the range of a double.
func (f *Functions) rounded(x *sql.Expr) *sql.Expr {
	return sql.If(isInRange(x), f.Engine.Scientific(x, 15))
}

func isInRange(x *sql.Expr) *sql.Expr { return sql.Test("{0} BETWEEN -1.797e308 AND 1.797e308", x) }
