package xsd

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// position finds a part of text: it counts from 1, and is 0 if there is none.
func (f *Functions) position(text, part *sql.Expr) *sql.Expr {
	return sql.Call(f.pick("strpos", "instr"), text, part)
}

// Length counts characters, in an integer type.
func Length(text *sql.Expr) *sql.Expr { return strictly("length({0})", text) }

// letBoth is let for two arguments.
func (f *Functions) letBoth(a, b *sql.Expr, body func(a, b *sql.Expr) *sql.Expr) *sql.Expr {
	return f.let(a, func(a *sql.Expr) *sql.Expr {
		return f.let(b, func(b *sql.Expr) *sql.Expr { return body(a, b) })
	})
}

// Contains tests whether the part occurs in text.
func (f *Functions) Contains(text, part *sql.Expr) *sql.Expr {
	if text == sql.Null || part == sql.Null {
		return sql.Null
	}
	return sql.Test("{0} > 0", f.position(text, part))
}

// StartsWith tests whether text starts with the part.
func (f *Functions) StartsWith(text, part *sql.Expr) *sql.Expr {
	return f.letBoth(text, part, func(text, part *sql.Expr) *sql.Expr {
		return sql.Test("substr({0}, 1, length({1})) = {1}", text, part)
	})
}

// EndsWith tests whether text ends with the part.
func (f *Functions) EndsWith(text, part *sql.Expr) *sql.Expr {
	return f.letBoth(text, part, func(text, part *sql.Expr) *sql.Expr {
		return sql.Test("substr({0}, length({0}) - length({1}) + 1) = {1}", text, part)
	})
}

// Before returns the text before the first occurrence of the part. It is empty if there is none.
func (f *Functions) Before(text, part *sql.Expr) *sql.Expr {
	return f.letBoth(text, part, func(text, part *sql.Expr) *sql.Expr {
		return sql.Form("CASE WHEN {1} = 0 THEN '' ELSE substr({0}, 1, {1} - 1) END", text, f.position(text, part))
	})
}

// After returns the text after the first occurrence of the part. It is empty if there is none.
func (f *Functions) After(text, part *sql.Expr) *sql.Expr {
	return f.letBoth(text, part, func(text, part *sql.Expr) *sql.Expr {
		return sql.Form("CASE WHEN {1} = 0 THEN '' ELSE substr({0}, {1} + length({2})) END", text, f.position(text, part), part)
	})
}

// Substring keeps the characters from a start, which may lie before the first. With a length, it
// ends before start + length.
func (f *Functions) Substring(text *sql.Expr, start Number, length *Number) *sql.Expr {
	start = f.Unary("ROUND", start)
	if text == sql.Null || start.SQL == sql.Null {
		return sql.Null
	}
	if length != nil {
		end := f.Arithmetic(start, "+", f.Unary("ROUND", *length))
		if end.SQL == sql.Null {
			return sql.Null
		}
		text = sql.Form("substr({0}, 1, {1} - 1)", text, f.index(end))
	}
	return sql.Call("substr", text, f.index(start))
}

// index brings a whole number into the range in which both engines' substr agree.
func (f *Functions) index(n Number) *sql.Expr {
	const beyond = 1 << 30
	return f.let(n.SQL, func(x *sql.Expr) *sql.Expr {
		return sql.Form("CAST(CASE WHEN {0} < 1 THEN 1 WHEN {0} > {1} THEN {1} ELSE {0} END AS integer)", x, sql.Int(beyond))
	})
}

// LangMatches is the basic filtering of RFC 4647.
func (f *Functions) LangMatches(tag, languageRange *sql.Expr) *sql.Expr {
	folded := func(s *sql.Expr) *sql.Expr {
		return sql.Call("lower", f.Engine.ByCodePoint(sql.Operation("{0} || '-'", s)))
	}
	return f.letBoth(tag, languageRange, func(tag, r *sql.Expr) *sql.Expr {
		return sql.Form("CASE WHEN {1} = '*' THEN {0} <> '' ELSE {2} = 1 END", tag, r, f.position(folded(tag), folded(r)))
	})
}

// URIEncoded is ENCODE_FOR_URI.
func (f *Functions) URIEncoded(text *sql.Expr) *sql.Expr { return f.let(text, f.Engine.URIEncoded) }

// Concat joins texts. Constants are joined here, so that a pattern made of them is one.
func Concat(parts ...*sql.Expr) *sql.Expr {
	joined := ""
	for _, part := range parts {
		constant, isConstant := part.Literal()
		if !isConstant {
			return sql.Infix("||", parts...)
		}
		joined += constant
	}
	return sql.Text(joined)
}

// Trimmed removes the white space around text, as a cast from a string does.
func (f *Functions) Trimmed(text *sql.Expr) *sql.Expr {
	const space = " \t\n\r"
	if constant, isConstant := text.Literal(); isConstant {
		return sql.Text(strings.Trim(constant, space))
	}
	return strictly(f.pick(`btrim({0}, E' \t\n\r')`, "trim({0}, char(32, 9, 10, 13))"), text)
}

// LanguageTag returns text in lower case, if it is one.
func (f *Functions) LanguageTag(text *sql.Expr) *sql.Expr {
	return f.let(text, func(t *sql.Expr) *sql.Expr {
		if f.isPostgres() {
			lower := f.Engine.Recollated(sql.Call("lower", f.Engine.ByCodePoint(t)))
			return sql.If(sql.Compare(t, "~", sql.Text(ValidLanguageTag.String())), lower)
		}
		return sql.If(sql.And(
			sql.Test("{0} NOT GLOB '*[^a-zA-Z0-9-]*'", t),
			sql.Test("'-' || {0} || '-' NOT GLOB '*--*'", t),
			sql.Test("substr({0}, 1, instr({0} || '-', '-')) NOT GLOB '*[0-9]*'", t)), sql.Call("lower", t))
	})
}

// ValidLanguageTag matches one as SPARQL's grammar has it.
var ValidLanguageTag = lazy.NewRegexp(`^[a-zA-Z]+(-[a-zA-Z0-9]+)*$`)
