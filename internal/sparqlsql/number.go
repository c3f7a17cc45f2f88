package sparqlsql

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// rank orders the numeric types. An operation has the highest rank of its operands.
type rank int

const (
	integer rank = iota + 1
	decimal
	float
	double
)

var ranks = map[string]rank{
	"decimal": decimal, "float": float, "double": double,
	"integer": integer, "long": integer, "int": integer, "short": integer, "byte": integer,
	"nonNegativeInteger": integer, "positiveInteger": integer, "nonPositiveInteger": integer, "negativeInteger": integer,
	"unsignedLong": integer, "unsignedInt": integer, "unsignedShort": integer, "unsignedByte": integer,
}

// rankOf returns 0 for a type that is not numeric.
func rankOf(termType string) rank {
	if name, ok := strings.CutPrefix(termType, logic.XSD); ok {
		return ranks[name]
	}
	return 0
}

func (r rank) datatype() string {
	return logic.XSD + [...]string{integer: "integer", decimal: "decimal", float: "float", double: "double"}[r]
}

func (r rank) sql() string { return strconv.Itoa(int(r)) }

// number is the SQL for a numeric value. PostgreSQL computes with its exact type numeric, which
// does not overflow where its floats would abort. SQLite has 64-bit integers and doubles.
type number struct {
	sql string
	// rank is the SQL for the rank, and ranks lists, sorted, what that can be.
	rank  string
	ranks []rank
	// scale is the SQL for the number of decimal places, with which SQLite's doubles are rounded back
	// to an exact decimal. It is empty after a division.
	scale string
	// computed is set if sql may carry a rounding error.
	computed bool
}

func noNumber() number { return ranked(null, integer) }

func ranked(sql string, r rank) number {
	return number{sql: sql, rank: r.sql(), ranks: []rank{r}, scale: "0"}
}

// whole returns the integer that SQL of an integer type holds.
func (c *compiler) whole(sql string) value {
	if sql == null {
		return unbound()
	}
	n := ranked(c.pick(cast(sql, "numeric"), sql), integer)
	v := c.typed(cast(sql, "text"), integer.datatype())
	v.number = &n
	return v
}

// number returns v as a number, or NULL. Plain text counts if it spells one.
func (c *compiler) number(v value) number {
	if v.number != nil {
		return *v.number
	}
	n := number{scale: "0"}
	var parsed, rankArms []arm
	for r := integer; r <= double; r++ {
		if is := c.is(v, func(t string) bool { return rankOf(t) == r }); is != no {
			parsed, rankArms = append(parsed, arm{is, c.parseNumber(v, r)}), append(rankArms, arm{is, r.sql()})
			n.ranks = append(n.ranks, r)
		}
	}
	if is := c.is(v, isPlain); is != no {
		spelled := choose(arm{infix(c.position(call("upper", v.text), "'E'"), ">", "0"), double.sql()},
			arm{infix(c.position(v.text, "'.'"), ">", "0"), decimal.sql()}, arm{yes, integer.sql()})
		parsed, rankArms = append(parsed, arm{is, c.parseNumber(v, double)}), append(rankArms, arm{is, spelled})
		n.ranks = append(n.ranks, integer, decimal, double)
	}
	if len(parsed) == 0 {
		return noNumber()
	}
	n.sql = choose(parsed...)
	n.setRank(choose(rankArms...), n.ranks)
	if slices.Contains(n.ranks, decimal) {
		n.scale = c.places(v)
	}
	return n
}

func (n *number) setRank(sql string, possible []rank) {
	n.rank, n.ranks = sql, slices.Compact(slices.Sorted(slices.Values(possible)))
	if len(n.ranks) == 1 {
		n.rank = n.ranks[0].sql()
	}
}

// places counts the characters after a full stop.
func (c *compiler) places(v value) string {
	if v.constant != nil {
		_, fraction, _ := strings.Cut(v.constant.Text, ".")
		return strconv.Itoa(len(fraction))
	}
	return c.share(v.text, func(t string) string {
		return call("length", call("substr", t, infix(c.position(infix(t, "||", "'.'"), "'.'"), "+", "1")))
	})
}

func (c *compiler) greatest(a, b string) string {
	if a == b {
		return a
	}
	return call(c.pick("greatest", "max"), a, b)
}

// promoted returns a number of the higher of two ranks.
func (c *compiler) promoted(a, b number) number {
	var possible []rank
	for _, r := range a.ranks {
		for _, s := range b.ranks {
			possible = append(possible, max(r, s))
		}
	}
	n := number{computed: true}
	n.setRank(c.greatest(a.rank, b.rank), possible)
	return n
}

func (c *compiler) arithmetic(op string, a, b number) number {
	if a.sql == null || b.sql == null {
		return noNumber()
	}
	n := c.promoted(a, b)
	if op == "/" {
		n = c.promoted(n, ranked(null, decimal))
		// The factor avoids integer division, and buys PostgreSQL's quotient digits to round away.
		one := c.pick("1.000000000000000000000000", "1.0")
		n.sql = infix(a.sql+" * "+one, "/", call("nullif", b.sql, "0"))
		return n
	}
	n.sql = infix(a.sql, op, b.sql)
	switch {
	case a.scale == "" || b.scale == "":
	case op == "*":
		n.scale = infix(a.scale, "+", b.scale)
	default:
		n.scale = c.greatest(a.scale, b.scale)
	}
	return n
}

// byRank returns the SQL that each gives for the rank that n turns out to have.
func (n number) byRank(each func(rank) string) string {
	arms := make([]arm, len(n.ranks))
	for i, r := range n.ranks {
		arms[i] = arm{infix(n.rank, "=", r.sql()), each(r)}
	}
	arms[len(arms)-1].when = yes
	return choose(arms...)
}

// settled returns n without rounding errors, so that 0.1 + 0.2 is 0.3 on either engine.
func (c *compiler) settled(n number) string {
	if !n.computed || n.ranks[len(n.ranks)-1] == integer && c.Postgres {
		return n.sql
	}
	return c.share(n.sql, func(x string) string {
		return n.byRank(func(r rank) string { return c.settle(x, r, n.scale) })
	})
}

func (c *compiler) settle(x string, r rank, scale string) string {
	switch exact := r == integer || r == decimal && scale != ""; {
	case exact && c.Postgres:
		return x
	case r == integer:
		// SQLite turns an integer that overflows into a double, whose last digits would be wrong.
		return when(infix(call("typeof", x), "=", "'integer'"), x)
	case exact:
		return call("round", x, scale)
	}
	return cast(c.scientific(x), c.pick("numeric", "real"))
}

// numeric returns n as a term in canonical form.
func (c *compiler) numeric(n number) value {
	text := c.share(n.sql, func(x string) string {
		return n.byRank(func(r rank) string {
			if r >= float {
				return c.formatDouble(x)
			}
			return c.formatExact(c.settle(x, r, n.scale), r)
		})
	})
	types := make([]string, len(n.ranks))
	for i, r := range n.ranks {
		types[i] = r.datatype()
	}
	v := c.term(text, n.byRank(func(r rank) string { return c.Quote(r.datatype()) }), types)
	v.number = &n
	return v
}

// floor needs none of SQLite's optional mathematical functions.
func (c *compiler) floor(sql string) string {
	if c.Postgres && sql != null {
		return call("floor", sql)
	}
	return c.share(sql, func(x string) string {
		cut := cast(x, "integer")
		return choose(arm{infix(x, "NOT BETWEEN", "-9e18 AND 9e18"), x}, arm{yes, infix(cut, "-", infix(x, "<", cut))})
	})
}

func negated(sql string) string {
	if sql == null {
		return null
	}
	return "(- " + sql + ")"
}

// unary applies a sign, ABS, ROUND, CEIL or FLOOR, all of which keep the type.
func (c *compiler) unary(op string, n number) number {
	if n.sql == null {
		return n
	}
	switch op {
	case "-":
		n.sql = negated(n.sql)
	case "ABS":
		// SQLite's abs aborts on the least integer.
		n.sql = c.share(n.sql, func(x string) string { return c.greatest(x, negated(x)) })
	case "FLOOR":
		n.sql, n.scale = c.floor(c.settled(n)), "0"
	case "CEIL":
		n.sql, n.scale = negated(c.floor(negated(c.settled(n)))), "0"
	case "ROUND":
		if n.ranks[len(n.ranks)-1] > integer {
			n.sql, n.scale = c.floor(infix(c.settled(n), "+", "0.5")), "0"
		}
	}
	return n
}
