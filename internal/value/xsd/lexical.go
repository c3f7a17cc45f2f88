package xsd

import (
	"regexp"
	"slices"
	"strings"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// numeral describes the lexical forms of finite numbers: by a pattern that Go and PostgreSQL both
// read, and for SQLite by a glob that finds any other character.
type numeral struct {
	pattern *regexp.Regexp
	foreign string
}

var numerals = func() map[Rank]numeral {
	const mantissa = `^[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)`
	floating := numeral{regexp.MustCompile(mantissa + `([eE][-+]?0*[0-9]{1,3})?$`), "*[^-+0-9.eE]*"}
	return map[Rank]numeral{
		Integer: {regexp.MustCompile(`^[-+]?[0-9]+$`), "*[^-+0-9]*"},
		Decimal: {regexp.MustCompile(mantissa + `$`), "*[^-+0-9.]*"},
		Float:   floating,
		Double:  floating,
	}
}()

// IsNumber reports whether text spells a number of that rank.
func IsNumber(text string, r Rank) bool {
	isSpecial := r >= Float && slices.Contains([]string{"INF", "+INF", "-INF", "NaN"}, text)
	return isSpecial || numerals[r].pattern.MatchString(text)
}

// ParseNumber returns the finite number of that rank that text spells.
func (f *Functions) ParseNumber(text *sql.Expr, r Rank) *sql.Expr {
	form := numerals[r]
	if constant, isConstant := text.Literal(); isConstant {
		if !form.pattern.MatchString(constant) {
			return sql.Null
		}
		return sql.Form(f.pick("{0}::numeric", "{0}"), sql.Number(strings.TrimPrefix(constant, "+")))
	}
	return f.let(text, func(t *sql.Expr) *sql.Expr {
		if f.isPostgres() {
			return sql.Cast(sql.If(sql.Compare(t, "~", sql.Text(form.pattern.String())), t), "numeric")
		}
		// Comparing with a number converts the text only if all of it is a number.
		n := sql.Cast(t, "numeric")
		return sql.If(sql.And(sql.Equal(n, t), sql.Compare(t, "NOT GLOB", sql.Text(form.foreign))), n)
	})
}

// ParseInfinity returns a number beyond every double, if text spells one.
func ParseInfinity(text *sql.Expr) *sql.Expr {
	return strictly("CASE {0} WHEN 'INF' THEN 1e999 WHEN '+INF' THEN 1e999 WHEN '-INF' THEN -1e999 END", text)
}

// SpelledRank returns the rank of a number that has no datatype: Integer, Decimal or Double.
func (f *Functions) SpelledRank(text *sql.Expr) *sql.Expr {
	return sql.Case(
		sql.When(f.Contains(sql.Call("upper", text), sql.Text("E")), Double.SQL()),
		sql.When(f.Contains(text, sql.Text(".")), Decimal.SQL()),
		sql.Else(Integer.SQL()))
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

// FormatNumber returns the canonical form of a number.
func (f *Functions) FormatNumber(n Number) *sql.Expr {
	return f.let(n.SQL, func(x *sql.Expr) *sql.Expr {
		return n.ByRank(func(r Rank) *sql.Expr {
			switch r {
			case Integer:
				return sql.Cast(f.settle(x, r, n.Scale), "text")
			case Decimal:
				return f.formatDecimal(f.settle(x, r, n.Scale))
			}
			return f.formatDouble(x)
		})
	})
}

// formatDecimal writes at least one digit on each side of the point.
func (f *Functions) formatDecimal(decimal *sql.Expr) *sql.Expr {
	if f.isPostgres() {
		return sql.Form("CAST(trim_scale({0}) + 0.0 AS text)", decimal)
	}
	return f.let(decimal, func(x *sql.Expr) *sql.Expr {
		exponent := sql.Form("CAST(substr(printf('%.14e', abs({0} + 0.0)), 18) AS integer)", x)
		return sql.If(sql.Test("{0} BETWEEN -1e308 AND 1e308", x), sql.Form("printf('%!.*f', max(1, 14 - {1}), {0} + 0.0)", x, exponent))
	})
}

// formatDouble writes as in 1.5E3.
func (f *Functions) formatDouble(x *sql.Expr) *sql.Expr {
	return f.let(f.scientific(x), func(s *sql.Expr) *sql.Expr {
		e := f.position(s, sql.Text("e"))
		mantissa := sql.Form("replace(rtrim(substr({0}, 1, {1} - 1), '0') || 'E', '.E', '.0E')", s, e)
		exponent := sql.Form("CAST(CAST(substr({0}, {1} + 1) AS integer) AS text)", s, e)
		return sql.Infix("||", mantissa, exponent)
	})
}

// scientific writes x with 15 significant digits, as in 1.50000000000000e+03. It is NULL beyond
// the range of a double.
func (f *Functions) scientific(x *sql.Expr) *sql.Expr {
	text := sql.Form(f.pick("ltrim(to_char({0}, '9.99999999999999EEEE'))", "printf('%.14e', {0} + 0.0)"), x)
	return sql.If(sql.Test("{0} BETWEEN -1.797e308 AND 1.797e308", x), text)
}
