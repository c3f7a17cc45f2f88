package sparql

import (
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
)

// isCast reports whether a function's IRI is a datatype that terms can be cast to.
func isCast(iri string) bool {
	return isNumber(iri) || oneOf(termtype.String, xsdBoolean, xsdDate, xsdDateTime)(iri)
}

// cast applies the function that an IRI names. Any but a cast is an error.
func (c *compiler) cast(datatype string, args []term) term {
	if !isCast(datatype) || len(args) != 1 {
		return unbound
	}
	switch v := args[0]; datatype {
	case termtype.String:
		return c.toString(v)
	case xsdBoolean:
		return boolean(c.toBoolean(v))
	case xsdDateTime:
		return typed(c.toMoment(v, "{0} LIKE '____-__-__T__:__:__%'", c.xsd.DateTime), datatype)
	case xsdDate:
		return typed(c.toMoment(v, "{0} NOT LIKE '%:%:%'", c.xsd.Date), datatype)
	}
	r := value.RankOf(datatype)
	n := c.toNumber(args[0], r)
	if datatype == r.Datatype() {
		return n
	}
	return typed(sql.If(value.InRangeOf(datatype, c.magnitude(n)), n.text), datatype)
}

// spelled returns the text of v, if it is a string, as a cast reads it.
func (c *compiler) spelled(v term, has class) *sql.Expr { return c.xsd.Trimmed(v.only(has).text) }

// toString keeps the text of a term. The standard has the canonical form of a number or a boolean.
func (c *compiler) toString(v term) term {
	if !c.xsd.Standard {
		return str(v)
	}
	return typed(sql.Case(
		sql.When(v.is(isNumber), c.xsd.NumberString(c.number(v.only(isNumber)))),
		sql.When(v.is(isBoolean), xsd.FormatBoolean(c.truthValue(v.only(isBoolean)))),
		sql.Else(str(v).text)), termtype.String)
}

// toNumber casts a number, a string or a boolean.
func (c *compiler) toNumber(v term, r value.Rank) term {
	from := c.number(v)
	converted := c.xsd.Settled(from)
	if r == value.IntegerRank {
		converted = c.xsd.Truncated(from)
	}
	spelled := c.xsd.ParseNumber(c.spelled(v, oneOf(termtype.String)), r)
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
	if r >= value.FloatRank {
		n = n.OrNonFinite(sql.Coalesce(v.nonFinite(), v.only(isSimple).text))
	}
	return c.numeric(n)
}

// toBoolean casts a boolean, a string or a number.
func (c *compiler) toBoolean(v term) *sql.Expr {
	truth := sql.Coalesce(c.truthValue(v.only(isBoolean)), c.xsd.ParseBoolean(c.spelled(v, isSimple)))
	if n := c.magnitude(v.only(isNumber)); n != sql.Null {
		return sql.Coalesce(truth, sql.Test("{0} <> 0", n), sql.If(v.isNaN(), sql.False))
	}
	return truth
}

// toMoment casts a date, a dateTime or a string. Under the standard a string must pass the test for the
// form of the datatype. Otherwise it may be as SQL spells a date or a timestamp.
func (c *compiler) toMoment(v term, hasForm string, convert func(*sql.Expr) *sql.Expr) *sql.Expr {
	spelled := c.spelled(v, oneOf(termtype.String))
	if c.xsd.Standard && spelled != sql.Null {
		spelled = sql.If(sql.Test(hasForm, spelled), spelled)
	}
	return convert(sql.Coalesce(v.as(isMoment), spelled))
}
