package sparql

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
)

// number returns v as a number. Plain text counts if it spells one.
func (c *compiler) number(v term) xsd.Number {
	if v.number != nil {
		return *v.number
	}
	var parsed, ranks []sql.Arm
	var possible []value.Rank
	for r := value.IntegerRank; r <= value.DoubleRank; r++ {
		if is := v.is(func(t string) bool { return value.RankOf(t) == r }); is != sql.False {
			parsed = append(parsed, sql.When(is, c.xsd.ParseNumber(v.text, r)))
			ranks = append(ranks, sql.When(is, r.SQL()))
			possible = append(possible, r)
		}
	}
	if is := v.is(isPlain); is != sql.False {
		parsed = append(parsed, sql.When(is, c.xsd.ParseNumber(v.text, value.DoubleRank)))
		ranks = append(ranks, sql.When(is, c.xsd.SpelledRank(v.text)))
		possible = append(possible, value.IntegerRank, value.DecimalRank, value.DoubleRank)
	}
	if len(parsed) == 0 {
		return xsd.Ranked(sql.Null, value.IntegerRank)
	}
	n := xsd.Mixed(sql.Case(parsed...), sql.Case(ranks...), possible)
	switch {
	case v.stored != nil && c.xsd.Engine == value.SQLite: // a column of numbers may hold text that spells one
		n.SQL = sql.Coalesce(v.stored, n.SQL)
	case v.stored != nil:
		n.SQL = v.stored
	}
	if slices.Contains(possible, value.DecimalRank) {
		n.Scale = c.xsd.Places(v.text)
	}
	if c.xsd.Standard {
		return n.OrNonFinite(v.nonFinite())
	}
	return n
}

// numeric returns n as a term in canonical form.
func (c *compiler) numeric(n xsd.Number) term {
	kind := n.ByRank(func(r value.Rank) *sql.Expr { return sql.Text(r.Datatype()) })
	v := newTerm(c.xsd.FormatNumber(n), kind, lists.Map(n.Ranks, value.Rank.Datatype))
	v.number = &n
	return v
}

// whole returns the integer that SQL of an integer type holds.
func (c *compiler) whole(e *sql.Expr) term {
	if e == sql.Null {
		return unbound
	}
	v := typed(sql.Cast(e, "text"), value.IntegerRank.Datatype())
	v.number = new(c.xsd.Whole(e))
	return v
}

// magnitude returns v's place among the numbers, where INF and -INF lie beyond every double.
func (c *compiler) magnitude(v term) *sql.Expr {
	n := c.xsd.Settled(c.number(v))
	return sql.Coalesce(n, xsd.ParseInfinity(v.nonFinite()))
}

// nonFinite returns text that is INF, -INF or NaN where v is, and otherwise is none of these.
func (v term) nonFinite() *sql.Expr {
	constant, isConstant := v.text.Literal()
	switch {
	case v.number != nil && v.number.NonFinite != nil:
		return v.number.NonFinite
	case v.number != nil, isConstant && value.DoubleRank.Form().MatchString(constant):
		return sql.Null
	}
	return v.only(isFloating).text
}

// isNaN returns a condition that is true just where v is NaN.
func (v term) isNaN() *sql.Expr {
	if v.nonFinite() == sql.Null {
		return sql.False
	}
	return sql.Test("{0} = 'NaN'", v.nonFinite())
}

// mayBeNaN reports whether that matters to a comparison of any of the terms.
func (c *compiler) mayBeNaN(terms []term) bool {
	return c.xsd.Standard && slices.ContainsFunc(terms, func(v term) bool { return v.isNaN() != sql.False })
}

// isNumeric returns the condition that v, if it is bound, is a number that its datatype has.
func (c *compiler) isNumeric(v term) *sql.Expr {
	n := c.magnitude(v)
	if n == sql.Null {
		return sql.Coalesce(v.isNaN(), sql.False)
	}
	arms := []sql.Arm{sql.When(v.isNaN(), sql.True), sql.When(sql.IsNull(n), sql.False)}
	for _, datatype := range v.types {
		if inRange := value.InRangeOf(datatype, n); inRange != sql.True {
			arms = append(arms, sql.When(v.is(oneOf(datatype)), inRange))
		}
	}
	return sql.Case(append(arms, sql.Else(sql.True))...)
}
