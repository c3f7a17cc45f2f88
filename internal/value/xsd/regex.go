package xsd

import (
	"fmt"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value/xpath"
)

func (f *Functions) classes() xpath.Classes {
	if f.Standard {
		return xpath.Unicode
	}
	return xpath.ASCII
}

// constantRegex reads a pattern and its flags. It returns nil unless both are constants.
func (f *Functions) constantRegex(pattern, flags *sql.Expr) (*xpath.Regex, error) {
	source, isConstant := pattern.Literal()
	letters, areConstant := flags.Literal()
	if !isConstant || !areConstant {
		return nil, nil
	}
	re, err := xpath.Parse(source, letters, f.classes())
	if err != nil {
		return nil, err
	}
	return re, nil
}

// CheckMatches returns an error if a pattern and its flags are constants, and wrong.
func (f *Functions) CheckMatches(pattern, flags *sql.Expr) error {
	_, err := f.constantRegex(pattern, flags)
	return err
}

// Matches tests whether a pattern occurs in text. One that is wrong aborts the statement.
func (f *Functions) Matches(text, pattern, flags *sql.Expr) *sql.Expr {
	re, _ := f.constantRegex(pattern, flags) // one that is wrong is left to the database to report
	switch {
	case re == nil && f.isPostgres():
		return sql.Compare(text, "~", f.let(flags, func(flags *sql.Expr) *sql.Expr { return f.computedPattern(pattern, flags) }))
	case re == nil:
		return ownCall("matches", text, pattern, flags, sql.Int(int(f.classes())))
	}
	w := regexWriter{Functions: f}
	w.write(re.Tree)
	if f.isPostgres() {
		return sql.Compare(text, "~", w.finish())
	}
	return f.let(text, func(t *sql.Expr) *sql.Expr { return sql.If(sql.IsNotNull(t), sql.Call("regexp", w.finish(), t)) })
}

func (f *Functions) hasFlag(flags *sql.Expr, flag string) *sql.Expr {
	switch letters, areConstant := flags.Literal(); {
	case !areConstant:
		return f.Contains(flags, sql.Text(flag))
	case strings.Contains(letters, flag):
		return sql.True
	}
	return sql.False
}

// computedPattern rewrites one for PostgreSQL as the statement runs. That gives the flags and the dot
// their meaning, and leaves the rest to PostgreSQL's own syntax.
func (f *Functions) computedPattern(pattern, flags *sql.Expr) *sql.Expr {
	has := func(flag string) *sql.Expr { return f.hasFlag(flags, flag) }
	mode := func(flag, prefix string) *sql.Expr {
		return sql.Case(sql.When(has(flag), sql.Text(prefix)), sql.Else(sql.Text("")))
	}
	return f.let(pattern, func(p *sql.Expr) *sql.Expr {
		quoted := sql.Form("regexp_replace({0}, {1}, {2}, 'g')", p, sql.Text(`[][\\(){}.*+?^$|]`), sql.Text(`\\\&`))
		rewritten := retokenized(p, `\\.|\[(?:\\.|[^]\\])*\]|.`,
			sql.When(sql.And(sql.Not(has("s")), sql.Equal(token, sql.Text("."))), sql.Text(`[^\n\r]`)),
			sql.When(sql.And(has("x"), sql.Compare(token, "~", sql.Text(`^[ \t\n\r]`))), sql.Text("")),
			sql.Else(token))
		body := sql.Case(sql.When(has("q"), quoted), sql.Else(rewritten))
		isValid := sql.And(sql.IsNotNull(p), sql.Test("ltrim({0}, 'ismxq') = ''", flags))
		return sql.If(isValid, sql.Infix("||", sql.Text("(?s"), mode("i", "i"), mode("m", "w"), sql.Text(")"), body))
	})
}

// token is one of those that retokenized rewrites.
var token = sql.Form("_token[1]")

// retokenized cuts text into the matches of a pattern, and joins what the arms give for each, in PostgreSQL.
func retokenized(text *sql.Expr, tokens string, arms ...sql.Arm) *sql.Expr {
	return sql.Form("(SELECT coalesce(string_agg({0}, '' ORDER BY _n), '') FROM regexp_matches({1}, {2}, 'g') WITH ORDINALITY AS _tokens (_token, _n))",
		sql.Case(arms...), text, sql.Text(tokens))
}

// regexWriter writes a pattern with classes and letter case spelled out, which leaves a syntax that
// means the same to PostgreSQL in any locale, to Go and to the sqlite3 shell.
type regexWriter struct {
	*Functions
	strings.Builder
	multiline bool
	// captured lists the groups that a replacement refers to.
	captured []int
}

func (w *regexWriter) finish() *sql.Expr {
	if w.multiline {
		return sql.Text(w.pick("(?w)", "(?m)") + w.String())
	}
	return sql.Text(w.String())
}

func (w *regexWriter) captures(re *syntax.Regexp) bool {
	return re.Op == syntax.OpCapture && slices.Contains(w.captured, re.Cap)
}

// open starts the group of a pattern. The sqlite3 shell has none that does not capture.
func (w *regexWriter) open(re *syntax.Regexp) {
	if w.WriteByte('('); w.isPostgres() && !w.captures(re) {
		w.WriteString("?:")
	}
}

func (w *regexWriter) write(re *syntax.Regexp) {
	switch re.Op {
	case syntax.OpLiteral:
		for _, r := range re.Rune {
			w.letter(xpath.Letters(r, re.Flags))
		}
	case syntax.OpCharClass, syntax.OpNoMatch:
		w.class(re.Rune)
	case syntax.OpAnyChar:
		w.WriteString(w.pick(`(?:.|\n)`, `(.|\n)`))
	case syntax.OpAnyCharNotNL:
		w.WriteString(`[^\n]`)
	case syntax.OpBeginText, syntax.OpBeginLine:
		w.WriteByte('^')
	case syntax.OpEndText, syntax.OpEndLine:
		w.WriteByte('$')
	case syntax.OpConcat:
		for _, sub := range re.Sub {
			w.write(sub)
		}
	case syntax.OpAlternate, syntax.OpCapture:
		w.group(re)
	case syntax.OpStar, syntax.OpPlus, syntax.OpQuest, syntax.OpRepeat:
		w.group(re)
		w.WriteString(quantifier(re))
	}
	w.multiline = w.multiline || re.Op == syntax.OpBeginLine || re.Op == syntax.OpEndLine
}

func quantifier(re *syntax.Regexp) string {
	switch least, most, _ := xpath.Repetitions(re); {
	case least == 0 && most < 0:
		return "*"
	case least == 1 && most < 0:
		return "+"
	case least == 0 && most == 1:
		return "?"
	case most < 0:
		return fmt.Sprintf("{%d,}", least)
	default:
		return fmt.Sprintf("{%d,%d}", least, most)
	}
}

// group writes the parts of a pattern as alternatives.
func (w *regexWriter) group(re *syntax.Regexp) {
	w.open(re)
	for i, sub := range re.Sub {
		if i > 0 {
			w.WriteByte('|')
		}
		w.write(sub)
	}
	w.WriteByte(')')
}

// letter writes a character, which may be in any of its cases.
func (w *regexWriter) letter(cases []rune) {
	if len(cases) == 1 {
		w.character(cases[0])
		return
	}
	w.WriteByte('[')
	for i, r := range cases {
		if i == 0 || w.Charset.Has(r) {
			w.character(r)
		}
	}
	w.WriteByte(']')
}

// class writes sorted ranges, each a pair of bounds. One that reaches the last code point is written
// as a complement. No text holds U+0000, so that stands for nothing.
func (w *regexWriter) class(bounds []rune) {
	w.WriteByte('[')
	if n := len(bounds); n > 0 && bounds[n-1] == unicode.MaxRune {
		w.WriteByte('^')
		bounds = xpath.Complement(bounds)
	}
	bounds = w.Charset.Clip(bounds)
	empty := w.Len()
	for pair := range slices.Chunk(bounds, 2) {
		w.character(pair[0])
		if pair[0] < pair[1] {
			w.WriteByte('-')
			w.character(pair[1])
		}
	}
	if w.Len() == empty {
		w.character(0)
	}
	w.WriteByte(']')
}

func (w *regexWriter) character(r rune) {
	switch {
	case r < ' ' || r == '-':
		fmt.Fprintf(w, w.pick(`\u%04x`, `\x%02x`), r)
	case strings.ContainsRune(`\()*.+?[$^{|}]`, r):
		w.WriteString(`\` + string(r))
	case r >= 0xD800 && r < 0xDC00: // No text holds a surrogate, so a bound moves out of their range.
		w.WriteRune(0xD7FF)
	case r >= 0xDC00 && r < 0xE000:
		w.WriteRune(0xE000)
	default:
		w.WriteRune(r)
	}
}
