package sparqlsql

import (
	"regexp"
	"strings"
)

// numeral describes the lexical forms of finite numbers: by a pattern that Go and PostgreSQL both
// read, and for SQLite by their characters.
type numeral struct {
	pattern    *regexp.Regexp
	characters string
}

var numerals = func() map[rank]numeral {
	const mantissa = `^[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)`
	floating := numeral{regexp.MustCompile(mantissa + `([eE][-+]?0*[0-9]{1,3})?$`), "-+0-9.eE"}
	return map[rank]numeral{
		integer: {regexp.MustCompile(`^[-+]?[0-9]+$`), "-+0-9"},
		decimal: {regexp.MustCompile(mantissa + `$`), "-+0-9."},
		float:   floating,
		double:  floating,
	}
}()

// parseNumber returns the number that v's text spells, or NULL. It never aborts the statement.
func (c *compiler) parseNumber(v value, r rank) string {
	form := numerals[r]
	if v.constant != nil {
		if !form.pattern.MatchString(v.constant.Text) {
			return null
		}
		sql := strings.TrimPrefix(v.constant.Text, "+")
		if sql[0] == '-' {
			sql = "(" + sql + ")"
		}
		return sql + c.pick("::numeric", "")
	}
	return c.share(v.text, func(t string) string {
		if c.Postgres {
			return cast(when(infix(t, "~", c.Quote(form.pattern.String())), t), "numeric")
		}
		// Comparing with a number converts the text only if all of it is a number.
		n := cast(t, "numeric")
		return when(and(infix(n, "=", t), infix(t, "NOT GLOB", "'*[^"+form.characters+"]*'")), n)
	})
}

// magnitude returns v's place among the numbers, where INF and -INF lie beyond every double.
func (c *compiler) magnitude(v value) string {
	n := c.settled(c.number(v))
	floating := c.only(v, func(t string) bool { return rankOf(t) >= float })
	if v.number != nil || floating.text == null || v.constant != nil && n != null {
		return n
	}
	return coalesce(n, "CASE "+floating.text+" WHEN 'INF' THEN 1e999 WHEN '+INF' THEN 1e999 WHEN '-INF' THEN -1e999 END")
}

// scientific writes x with 15 significant digits, as in 1.50000000000000e+03. It is NULL beyond
// the range of a double.
func (c *compiler) scientific(x string) string {
	return when(infix(x, "BETWEEN", "-1.797e308 AND 1.797e308"),
		c.pick("ltrim(to_char("+x+", '9.99999999999999EEEE'))", "printf('%.14e', "+x+" + 0.0)"))
}

// formatDouble writes the canonical form, as in 1.5E3.
func (c *compiler) formatDouble(x string) string {
	return c.share(c.scientific(x), func(s string) string {
		e := c.position(s, "'e'")
		mantissa := call("rtrim", call("substr", s, "1", e+" - 1"), "'0'")
		exponent := cast(cast(call("substr", s, e+" + 1"), "integer"), "text")
		return infix(call("replace", mantissa+" || 'E'", "'.E'", "'.0E'"), "||", exponent)
	})
}

// formatExact writes an integer, or a decimal with at least one digit on each side of the point.
func (c *compiler) formatExact(x string, r rank) string {
	switch {
	case r == integer:
		return cast(x, "text")
	case c.Postgres:
		return cast(call("trim_scale", x)+" + 0.0", "text")
	}
	return c.share(x, func(x string) string {
		exponent := cast("substr(printf('%.14e', abs("+x+" + 0.0)), 18)", "integer")
		return when(infix(x, "BETWEEN", "-1e308 AND 1e308"), "printf('%!.*f', max(1, 14 - "+exponent+"), "+x+" + 0.0)")
	})
}

// truthValue returns the SQL boolean that v spells, or NULL.
func (c *compiler) truthValue(v value) string {
	switch {
	case v.truth != "":
		return v.truth
	case v.constant != nil && v.always(isBoolean):
		if v.constant.Text == "true" || v.constant.Text == "1" {
			return yes
		}
		return no
	}
	return c.parseBoolean(c.only(v, either(isBoolean, isPlain)).text)
}

func (c *compiler) parseBoolean(text string) string {
	return c.share(text, func(t string) string {
		return choose(arm{infix(t, "IN", "('true', '1')"), yes}, arm{infix(t, "IN", "('false', '0')"), no})
	})
}
