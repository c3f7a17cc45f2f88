package xsd

import (
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"strings"
	"unicode"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// maxRepeat is the largest count that PostgreSQL allows between braces.
const maxRepeat = 255

// subtraction matches XML Schema's [a-z-[aeiou]], which Go would read as something else.
var subtraction = regexp.MustCompile(`(^|[^\\])\[(\\.|[^\]\\])+-\[`)

// Regex is a pattern that both engines can match.
type Regex = *syntax.Regexp

// ParseRegex reads a pattern, with the flags of XPath.
func ParseRegex(pattern, letters string) (Regex, error) {
	flags := syntax.Perl
	for _, flag := range letters {
		switch flag {
		case 'i':
			flags |= syntax.FoldCase
		case 's':
			flags |= syntax.DotNL
		case 'm':
			flags &^= syntax.OneLine
		case 'q':
			flags |= syntax.Literal
		default:
			return nil, fmt.Errorf("the flag %q of REGEX is not supported", flag)
		}
	}
	if flags&syntax.Literal == 0 && subtraction.MatchString(pattern) {
		return nil, errors.New("the subtraction of character classes in REGEX is not supported")
	}
	re, err := syntax.Parse(pattern, flags)
	if err != nil {
		return nil, fmt.Errorf("the pattern of REGEX is invalid or not supported: %w", err)
	}
	return re, checkRegex(re)
}

func checkRegex(re *syntax.Regexp) error {
	switch {
	case re.Op == syntax.OpWordBoundary || re.Op == syntax.OpNoWordBoundary:
		return errors.New(`\b and \B in REGEX are not supported`)
	case re.Op == syntax.OpRepeat && max(re.Min, re.Max) > maxRepeat:
		return fmt.Errorf("a count in REGEX is above the limit of %d", maxRepeat)
	}
	for _, sub := range re.Sub {
		if err := checkRegex(sub); err != nil {
			return err
		}
	}
	return nil
}

// Matches tests whether a pattern occurs in text.
func (f *Functions) Matches(text *sql.Expr, re Regex) *sql.Expr {
	w := regexWriter{Functions: f}
	w.write(re)
	pattern := w.String()
	if w.multiline {
		pattern = f.pick("(?w)", "(?m)") + pattern
	}
	return f.let(text, func(t *sql.Expr) *sql.Expr {
		if f.isPostgres() {
			return sql.Compare(t, "~", sql.Text(pattern))
		}
		return sql.If(sql.IsNotNull(t), sql.Call("regexp", sql.Text(pattern), t))
	})
}

// regexWriter writes a pattern with classes and letter case spelled out, which leaves a syntax that
// means the same to PostgreSQL in any locale, to Go and to the sqlite3 shell.
type regexWriter struct {
	*Functions
	strings.Builder
	multiline bool
}

func (w *regexWriter) write(re *syntax.Regexp) {
	switch re.Op {
	case syntax.OpLiteral:
		for _, r := range re.Rune {
			w.letter(r, re.Flags&syntax.FoldCase != 0)
		}
	case syntax.OpCharClass, syntax.OpNoMatch:
		w.class(re.Rune)
	case syntax.OpAnyChar:
		w.WriteString(`(.|\n)`)
	case syntax.OpAnyCharNotNL:
		w.WriteString(`[^\n\r]`)
	case syntax.OpBeginText, syntax.OpBeginLine:
		w.WriteByte('^')
	case syntax.OpEndText, syntax.OpEndLine:
		w.WriteByte('$')
	case syntax.OpConcat, syntax.OpCapture:
		for _, sub := range re.Sub {
			w.write(sub)
		}
	case syntax.OpAlternate:
		w.group(re.Sub)
	case syntax.OpStar, syntax.OpPlus, syntax.OpQuest, syntax.OpRepeat:
		w.group(re.Sub)
		w.WriteString(quantifier(re))
	}
	w.multiline = w.multiline || re.Op == syntax.OpBeginLine || re.Op == syntax.OpEndLine
}

func quantifier(re *syntax.Regexp) string {
	switch {
	case re.Op == syntax.OpStar:
		return "*"
	case re.Op == syntax.OpPlus:
		return "+"
	case re.Op == syntax.OpQuest:
		return "?"
	case re.Max < 0:
		return fmt.Sprintf("{%d,}", re.Min)
	}
	return fmt.Sprintf("{%d,%d}", re.Min, re.Max)
}

func (w *regexWriter) group(alternatives []*syntax.Regexp) {
	w.WriteByte('(')
	for i, re := range alternatives {
		if i > 0 {
			w.WriteByte('|')
		}
		w.write(re)
	}
	w.WriteByte(')')
}

func (w *regexWriter) letter(r rune, anyCase bool) {
	if !anyCase || unicode.SimpleFold(r) == r {
		w.character(r)
		return
	}
	w.WriteByte('[')
	w.character(r)
	for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
		if w.Charset.Has(other) {
			w.character(other)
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
		gaps := []rune{0}
		for i := 0; i < n; i += 2 {
			gaps = append(gaps, bounds[i]-1, bounds[i+1]+1)
		}
		bounds = gaps[:n]
	}
	bounds = w.Charset.Clip(bounds)
	empty := w.Len()
	for i := 0; i < len(bounds); i += 2 {
		if low, high := bounds[i], bounds[i+1]; low <= high {
			w.character(low)
			if low < high {
				w.WriteByte('-')
				w.character(high)
			}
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
