package sparql

import (
	"slices"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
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
	if slices.Contains(possible, value.DecimalRank) {
		n.Scale = c.xsd.Places(v.text)
	}
	return n
}

// numeric returns n as a term in canonical form.
func (c *compiler) numeric(n xsd.Number) term {
	kind := n.ByRank(func(r value.Rank) *sql.Expr { return sql.Text(r.Datatype()) })
	v := newTerm(c.xsd.FormatNumber(n), kind, each(n.Ranks, value.Rank.Datatype))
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
	if v.number != nil || v.isConstant() && n != sql.Null {
		return n
	}
	return sql.Coalesce(n, xsd.ParseInfinity(v.only(isFloating).text))
}

// toNumber casts a number, a string or a boolean.
func (c *compiler) toNumber(v term, r value.Rank) term {
	from := c.number(v)
	converted := c.xsd.Settled(from)
	if r == value.IntegerRank {
		converted = c.xsd.Truncated(from)
	}
	spelled := c.xsd.ParseNumber(v.only(oneOf(termtype.String)).text, r)
	truth := c.truthValue(v.only(isBoolean))
	bit := sql.Case(sql.When(truth, c.xsd.ParseNumber(sql.Text("1"), r)), sql.When(sql.Not(truth), c.xsd.ParseNumber(sql.Text("0"), r)))
	n := xsd.Ranked(sql.Coalesce(converted, spelled, bit), r)
	switch {
	case r == value.IntegerRank:
	case v.may(either(isFloating, isPlain)): // an exponent hides the number of places
		n.Scale = nil
	case v.number != nil:
		n.Scale = from.Scale
	default:
		n.Scale = c.xsd.Places(v.text)
	}
	return c.numeric(n)
}

// toBoolean casts a boolean, a string or a number.
func (c *compiler) toBoolean(v term) *sql.Expr {
	spelled := c.xsd.ParseBoolean(v.only(either(isBoolean, isSimple)).text)
	if n := c.magnitude(v.only(isNumber)); n != sql.Null {
		return sql.Coalesce(spelled, sql.Test("{0} <> 0", n))
	}
	return spelled
}
