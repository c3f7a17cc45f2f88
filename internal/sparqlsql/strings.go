package sparqlsql

import (
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/logic"
)

// like returns text in the language of the string s.
func (c *compiler) like(s value, text string) value {
	if s.text == null {
		return unbound()
	}
	types := s.typesIn(isTagged)
	if s.may(isSimple) {
		types = append(types, termtype.String)
	}
	return c.term(text, choose(arm{c.is(s, isPlain), c.Quote(termtype.String)}, arm{yes, s.kind}), types)
}

func (c *compiler) length(s value) value {
	if s = c.only(s, isString); s.text == null {
		return s
	}
	return c.whole(call("length", s.text))
}

// compatible returns the SQL that body makes of two strings, if the second has no language or that
// of the first. The body must be NULL where either is.
func (c *compiler) compatible(s, part value, body func(s, part string) string) string {
	s, part = c.only(s, isString), c.only(part, isString)
	sameLanguage := no
	if s.may(oneOf(part.typesIn(isTagged)...)) {
		sameLanguage = infix(s.kind, "=", part.kind)
	}
	return when(or(c.is(part, isSimple), sameLanguage), c.share(s.text, func(s string) string {
		return c.share(part.text, func(part string) string { return body(s, part) })
	}))
}

// search is CONTAINS, STRSTARTS or STRENDS.
func (c *compiler) search(op string, s, part value) string {
	return c.compatible(s, part, func(s, part string) string {
		switch op {
		case "STRSTARTS":
			return infix(call("substr", s, "1", call("length", part)), "=", part)
		case "STRENDS":
			return infix(call("substr", s, call("length", s)+" - "+call("length", part)+" + 1"), "=", part)
		}
		return infix(c.position(s, part), ">", "0")
	})
}

// cut is STRBEFORE or STRAFTER. Where the part does not occur, the result has no language.
func (c *compiler) cut(op string, s, part value) value {
	s = c.only(s, isString)
	v := c.like(s, c.compatible(s, part, func(s, part string) string {
		at := c.position(s, part)
		piece := call("substr", s, "1", at+" - 1")
		if op == "STRAFTER" {
			piece = call("substr", s, at+" + "+call("length", part))
		}
		return choose(arm{infix(at, "=", "0"), "''"}, arm{yes, piece})
	}))
	if !v.may(isTagged) {
		return v
	}
	kind := choose(arm{c.search("CONTAINS", s, part), v.kind}, arm{yes, c.Quote(termtype.String)})
	return c.term(v.text, kind, append(v.typesIn(isString), termtype.String))
}

// substring keeps the characters from a start, which may lie before the first, up to start + length.
func (c *compiler) substring(s value, bounds []value) value {
	s = c.only(s, isString)
	start := c.unary("ROUND", c.number(bounds[0]))
	text, from := s.text, c.index(start.sql)
	if len(bounds) == 2 {
		end := c.index(c.arithmetic("+", start, c.unary("ROUND", c.number(bounds[1]))).sql)
		if end == null {
			return unbound()
		}
		text = call("substr", text, "1", end+" - 1")
	}
	if from == null {
		return unbound()
	}
	return c.like(s, call("substr", text, from))
}

// index brings a whole number into the range in which both engines' substr agree.
func (c *compiler) index(sql string) string {
	const beyond = 1 << 30
	last := strconv.Itoa(beyond)
	return c.share(sql, func(x string) string {
		return cast(choose(arm{infix(x, "<", "1"), "1"}, arm{infix(x, ">", last), last}, arm{yes, x}), "integer")
	})
}

// concat keeps a language that all the parts share.
func (c *compiler) concat(parts []value) value {
	if len(parts) == 0 {
		return c.constant(logic.Typed("", ""))
	}
	head := c.only(parts[0], isString)
	languages := head.typesIn(isTagged)
	var texts []string
	same := []string{c.is(head, isTagged)}
	for i, part := range parts {
		if part = c.only(part, isString); part.text == null {
			return unbound()
		}
		texts, languages = append(texts, part.text), part.typesIn(oneOf(languages...))
		if i > 0 && len(languages) > 0 && c.affords(len(head.kind)*len(parts)) {
			same = append(same, infix(part.kind, "=", head.kind))
		}
	}
	kind := choose(arm{and(same...), head.kind}, arm{yes, c.Quote(termtype.String)})
	return c.term(associate("||", texts), kind, append(languages, termtype.String))
}

// langMatches is the basic filtering of RFC 4647.
func (c *compiler) langMatches(tag, languageRange value) string {
	return c.compatible(c.only(tag, isSimple), c.only(languageRange, isSimple), func(tag, r string) string {
		fold := func(s string) string { return call("lower", c.byCodePoint(infix(s, "||", "'-'"))) }
		return choose(arm{infix(r, "=", "'*'"), infix(tag, "<>", "''")},
			arm{yes, infix(c.position(fold(tag), fold(r)), "=", "1")})
	})
}
