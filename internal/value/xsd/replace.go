package xsd

import (
	"errors"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value/xpath"
)

const (
	// maxGroups is how many a replacement can refer to in PostgreSQL.
	maxGroups = 9
	// maxOrdered bounds the bytes of a pattern with its guards.
	maxOrdered = 1 << 18
)

// Replace returns text with each match of a pattern replaced.
func (f *Functions) Replace(text, pattern, replacement, flags *sql.Expr) *sql.Expr {
	re, _ := f.constantRegex(pattern, flags) // one that is wrong is left to the database to report
	if re != nil && re.CheckReplaceable() != nil {
		return sql.Null
	}
	if old, with, isPlain := plainReplacement(re, replacement); isPlain {
		return sql.Call("replace", text, sql.Text(old), with)
	}
	if !f.isPostgres() {
		return ownCall("replace", text, pattern, replacement, flags, sql.Int(int(f.classes())))
	}
	if re != nil {
		if ordered, with, err := f.ordered(re, replacement); err == nil {
			return sql.Form("regexp_replace({0}, {1}, {2}, 'g')", text, ordered, with)
		}
	}
	return f.let(flags, func(flags *sql.Expr) *sql.Expr {
		with := sql.Case(sql.When(f.hasFlag(flags, "q"), quotedReplacement(replacement)), sql.Else(f.computedReplacement(replacement)))
		return f.let(f.computedPattern(pattern, flags), func(p *sql.Expr) *sql.Expr {
			return sql.If(sql.Test("'' !~ {0}", p), sql.Form("regexp_replace({0}, {1}, {2}, 'g')", text, p, with))
		})
	})
}

// CheckReplace returns an error if those operands of Replace that are constants are wrong.
func (f *Functions) CheckReplace(pattern, replacement, flags *sql.Expr) error {
	re, err := f.constantRegex(pattern, flags)
	if re == nil {
		return err
	}
	if err := re.CheckReplaceable(); err != nil {
		return err
	}
	_, _, err = f.ordered(re, replacement)
	return err
}

// plainReplacement returns the operands of SQL's replace, if one text is replaced by another.
func plainReplacement(re *xpath.Regex, replacement *sql.Expr) (old string, with *sql.Expr, isPlain bool) {
	if re == nil {
		return "", nil, false
	}
	old, isPlain = re.Text()
	constant, isConstant := replacement.Literal()
	return old, replacement, isPlain && (re.IsQuoted() || isConstant && !strings.ContainsAny(constant, `$\`))
}

func quotedReplacement(text *sql.Expr) *sql.Expr {
	return sql.Call("replace", text, sql.Text(`\`), sql.Text(`\\`))
}

// computedReplacement rewrites one for PostgreSQL as the statement runs.
func (f *Functions) computedReplacement(text *sql.Expr) *sql.Expr {
	return f.let(text, func(t *sql.Expr) *sql.Expr {
		rewritten := retokenized(t, `[\\$]?.`,
			sql.When(sql.Equal(token, sql.Text(`\$`)), sql.Text("$")),
			sql.When(sql.Equal(token, sql.Text("$0")), sql.Text(`\&`)),
			sql.Else(sql.Call("replace", token, sql.Text("$"), sql.Text(`\`))))
		return sql.If(sql.Compare(t, "~", sql.Text(xpath.ValidReplacement.String())), rewritten)
	})
}

// ordered returns a constant pattern, and its replacement, for PostgreSQL.
func (f *Functions) ordered(re *xpath.Regex, replacement *sql.Expr) (pattern, with *sql.Expr, err error) {
	w := regexWriter{Functions: f}
	constant, isConstant := replacement.Literal()
	switch {
	case isConstant:
		pieces, err := re.Replacement(constant)
		if err != nil {
			return nil, nil, err
		}
		w.captured, with = renumbered(pieces)
	case re.IsQuoted():
		with = quotedReplacement(replacement)
	default:
		for group := range re.Tree.MaxCap() {
			w.captured = append(w.captured, group+1)
		}
		with = f.computedReplacement(replacement)
	}
	isCounted := func(part *syntax.Regexp) bool { return part.Op == syntax.OpRepeat && xpath.Any(part, w.captures) }
	if len(w.captured) > maxGroups || xpath.Any(re.Tree, isCounted) {
		return nil, nil, errors.New("a replacement that refers to more than 9 groups, or to one under a count in braces, is not supported")
	}
	if w.writeOrdered(re.Tree, nil); w.Len() > maxOrdered {
		return nil, nil, errors.New("the pattern is too intricate to be replaced")
	}
	return w.finish(), with, nil
}

// renumbered returns the groups that a replacement refers to, and its text for a pattern with just those.
func renumbered(pieces []xpath.Piece) (groups []int, with *sql.Expr) {
	for _, piece := range pieces {
		if piece.Group > 0 && !slices.Contains(groups, piece.Group) {
			groups = append(groups, piece.Group)
		}
	}
	slices.Sort(groups)
	var text strings.Builder
	for _, piece := range pieces {
		text.WriteString(strings.ReplaceAll(piece.Text, `\`, `\\`))
		if piece.Group == 0 {
			text.WriteString(`\&`)
		} else if piece.Group > 0 {
			text.WriteString(`\` + strconv.Itoa(slices.Index(groups, piece.Group)+1))
		}
	}
	return groups, sql.Text(text.String())
}

// sequence is patterns that follow each other.
type sequence = []*syntax.Regexp

// writeOrdered writes a pattern, which the rest follows, so that PostgreSQL finds the match that XPath
// does. XPath takes the first alternative that leads to a match, and PostgreSQL the longest. So each
// choice gets a guard that rules it out where one that XPath prefers would do, which leaves one match:
//
//	(A|B)K  becomes  (A|(?!AK)B)K        A*K  becomes  A*(?!AA*K)K        A*?K  becomes  ((?!K)A)*K
func (w *regexWriter) writeOrdered(re *syntax.Regexp, rest sequence) {
	_, _, repeats := xpath.Repetitions(re)
	switch {
	case w.Len() > maxOrdered:
	case !hasChoice(re), repeats && isGreedy(re) && !hasChoice(re.Sub[0]) && !slices.ContainsFunc(rest, hasChoice):
		w.write(re) // at the last choice, the longest match is the greedy one
	case repeats:
		w.writeRepetition(re, rest)
	case re.Op == syntax.OpAlternate:
		w.WriteString("(?:")
		for i, choice := range re.Sub {
			if i > 0 {
				w.WriteByte('|')
				w.unless(before(rest, &syntax.Regexp{Op: syntax.OpAlternate, Sub: re.Sub[:i]}))
			}
			w.writeOrdered(choice, rest)
		}
		w.WriteByte(')')
	default:
		w.open(re)
		for i, sub := range re.Sub {
			w.writeOrdered(sub, before(rest, re.Sub[i+1:]...))
		}
		w.WriteByte(')')
	}
}

func (w *regexWriter) writeRepetition(re *syntax.Regexp, rest sequence) {
	least, most, _ := xpath.Repetitions(re)
	once := re.Sub[0]
	again := &syntax.Regexp{Op: syntax.OpRepeat, Flags: re.Flags, Sub: re.Sub, Min: max(least-1, 0), Max: max(most-1, -1)}
	if most == 1 {
		again = &syntax.Regexp{Op: syntax.OpEmptyMatch}
	}
	afterOnce := before(rest, again)
	switch {
	case least > 0 && re.Op == syntax.OpRepeat:
		w.writeOrdered(once, afterOnce)
		w.writeOrdered(again, rest)
		return
	case least > 0 && !isGreedy(re): // A+?K becomes (A(?!K))*AK, whose last round alone captures
		w.withoutCaptures("(?:", ")*", func() {
			w.writeOrdered(once, afterOnce)
			w.unless(rest)
		})
		w.writeOrdered(once, afterOnce)
		return
	}
	w.WriteString("(?:")
	if !isGreedy(re) {
		w.unless(rest)
	}
	w.writeOrdered(once, afterOnce)
	switch {
	case most > 0:
		w.writeOrdered(again, rest)
		w.WriteByte('|')
	case least > 0:
		w.WriteString(")+(?:")
	default:
		w.WriteString(")*(?:")
	}
	if isGreedy(re) {
		w.unless(before(afterOnce, once))
	}
	w.WriteByte(')')
}

// unless writes a guard that fails where the patterns match.
func (w *regexWriter) unless(patterns sequence) {
	w.withoutCaptures("(?!", ")", func() {
		for _, re := range patterns {
			w.write(re)
		}
	})
}

func (w *regexWriter) withoutCaptures(opening, closing string, write func()) {
	captured := w.captured
	w.captured = nil
	w.WriteString(opening)
	write()
	w.WriteString(closing)
	w.captured = captured
}

func before(rest sequence, first ...*syntax.Regexp) sequence { return slices.Concat(first, rest) }

func isGreedy(re *syntax.Regexp) bool { return re.Flags&syntax.NonGreedy == 0 }

func hasChoice(re *syntax.Regexp) bool {
	return xpath.Any(re, func(part *syntax.Regexp) bool {
		least, most, _ := xpath.Repetitions(part)
		return least != most || part.Op == syntax.OpAlternate
	})
}
