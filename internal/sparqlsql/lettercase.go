package sparqlsql

import (
	"fmt"
	"strings"
	"unicode"
)

// changeCase is UCASE or LCASE. SQLite's functions know only ASCII, and PostgreSQL's follow the
// locale, so other letters are looked up in a table that the statement carries.
func (c *compiler) changeCase(op string, s value) value {
	function, convert := "upper", unicode.ToUpper
	if op == "LCASE" {
		function, convert = "lower", unicode.ToLower
	}
	s = c.only(s, isString)
	return c.like(s, c.share(s.text, func(t string) string {
		letters := c.letters("sparql_"+function, convert)
		ascii := call(function, c.byCodePoint(t))
		if c.Postgres {
			translated := fmt.Sprintf("(SELECT translate(%s, letter, changed) FROM %s)", ascii, letters)
			if c.Charset != nil { // every character has one byte
				return translated
			}
			isASCII := infix(call("octet_length", t), "=", call("length", t))
			return choose(arm{isASCII, ascii}, arm{yes, translated})
		}
		translated := fmt.Sprintf("(WITH RECURSIVE sparql_walk(done, rest) AS (SELECT '', %s UNION ALL "+
			"SELECT done || substr(changed || substr(rest, 1, 1), instr(letter || substr(rest, 1, 1), substr(rest, 1, 1)), 1), "+
			"substr(rest, 2) FROM sparql_walk, %s WHERE rest <> '') SELECT done FROM sparql_walk WHERE rest = '')", ascii, letters)
		return choose(arm{infix(call("length", cast(t, "blob")), "=", call("length", t)), ascii}, arm{yes, translated})
	}))
}

// letters defines, once, a table of one row: the letters outside ASCII that convert changes, and
// what it makes of each.
func (c *compiler) letters(name string, convert func(rune) rune) string {
	if c.defined[name] {
		return name
	}
	c.defined[name] = true
	var from, to strings.Builder
	for _, span := range unicode.CaseRanges {
		for r := rune(span.Lo); r <= rune(span.Hi); r++ {
			if r > unicode.MaxASCII && convert(r) != r && c.Charset.Has(r) && c.Charset.Has(convert(r)) {
				from.WriteRune(r)
				to.WriteRune(convert(r))
			}
		}
	}
	c.define(name, false, "SELECT "+c.Quote(from.String())+" AS letter,\n      "+c.Quote(to.String())+" AS changed")
	return name
}
