package xsd

import (
	"strings"
	"unicode"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// LetterCase is Upper or Lower.
type LetterCase struct {
	function string
	convert  func(rune) rune
}

// The letter cases.
var (
	Upper = LetterCase{"upper", unicode.ToUpper}
	Lower = LetterCase{"lower", unicode.ToLower}
)

// letters returns one row: the letters outside ASCII that change, and what each becomes.
func (f *Functions) letters(c LetterCase) []sql.Output {
	var from, to strings.Builder
	for _, span := range unicode.CaseRanges {
		for r := rune(span.Lo); r <= rune(span.Hi); r++ {
			changed := c.convert(r)
			if r > unicode.MaxASCII && changed != r && f.Charset.Has(r) && f.Charset.Has(changed) {
				from.WriteRune(r)
				to.WriteRune(changed)
			}
		}
	}
	return []sql.Output{{Value: sql.Text(from.String()), Name: "letter"}, {Value: sql.Text(to.String()), Name: "changed"}}
}

// walkLetters is PostgreSQL's translate for SQLite, one character at a time.
const walkLetters = "(WITH RECURSIVE _walk (done, rest) AS (SELECT '', {0} UNION ALL " +
	"SELECT done || substr(changed || substr(rest, 1, 1), instr(letter || substr(rest, 1, 1), substr(rest, 1, 1)), 1), " +
	"substr(rest, 2) FROM _walk, {1} WHERE rest <> '') SELECT done FROM _walk WHERE rest = '')"

// ChangeCase returns text in a letter case. SQLite's functions know only ASCII, and PostgreSQL's
// follow the locale, so other letters are looked up in a table.
func (f *Functions) ChangeCase(text *sql.Expr, c LetterCase) *sql.Expr {
	letters := f.row("xsd_"+c.function+"_case", f.letters(c)...)
	changed := f.let(text, func(t *sql.Expr) *sql.Expr {
		ascii := sql.Call(c.function, f.Engine.ByCodePoint(t))
		translated := sql.Form(f.pick("(SELECT translate({0}, letter, changed) FROM {1})", walkLetters), ascii, letters)
		if f.Charset != nil { // every character has one byte
			return translated
		}
		isASCII := sql.Test(f.pick("octet_length({0}) = length({0})", "length(CAST({0} AS blob)) = length({0})"), t)
		return sql.Case(sql.When(isASCII, ascii), sql.Else(translated))
	})
	if f.isPostgres() { // it would carry the collation into a table or a union
		return f.Engine.Recollated(changed)
	}
	return changed
}
