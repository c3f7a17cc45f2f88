package sqlgen

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// While SQL is being put together, a line break in the user's own text is held as a NUL, which no
// input may contain. Indenting then leaves that text alone.
func protect(text string) string { return strings.ReplaceAll(text, "\n", "\x00") }

func finish(sql string) string { return strings.ReplaceAll(sql, "\x00", "\n") }

func indent(sql string) string { return "  " + strings.ReplaceAll(sql, "\n", "\n  ") }

// parenthesised puts a query in parentheses, on lines of its own if it has several.
func parenthesised(sql string) string {
	if !strings.Contains(sql, "\n") {
		return "(" + sql + ")"
	}
	return "(\n" + indent(sql) + "\n)"
}

// comment returns a line that stays a comment whatever the text holds.
// Goose would take one that holds +goose for an annotation.
func comment(text string) string {
	text = strings.ReplaceAll(text, "+goose", "+ goose")
	return "-- " + strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == '\u2028' || r == '\u2029' {
			return ' '
		}
		return r
	}, text) + "\n"
}

var plainName = regexp.MustCompile(`^[a-z_][a-z0-9_]*$`)

// keywords lists the words that either engine refuses, or reads otherwise, as a bare name.
var keywords = func() map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(`add all alter analyse analyze and any array as asc asymmetric authorization
		autoincrement between bigint binary bit boolean both case cast char character check coalesce collate collation
		column commit concurrently constraint create cross current_catalog current_date current_role current_schema
		current_time current_timestamp current_user dec decimal default deferrable delete desc distinct do drop else
		end escape except exists extract false fetch filter float for foreign freeze from full glob grant greatest
		group grouping having if ilike in index indexed initially inner inout insert int integer intersect interval
		into is isnull join json lateral leading least left like limit localtime localtimestamp match national natural
		nchar none normalize not nothing notnull null nullif numeric offset on only or order out outer over overlaps
		overlay placing position precision primary raise real recursive references regexp returning right row select
		session_user set setof similar smallint some substring symmetric system_user table tablesample then time
		timestamp to trailing transaction treat trim true union unique update user using values varchar variadic
		verbose when where window with`) {
		set[word] = true
	}
	return set
}()

// Identifier returns a name for SQL, in quotes unless it is the same without them.
func Identifier(name string) string {
	if plainName.MatchString(name) && !keywords[name] {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

func identifier(name string) string { return protect(Identifier(name)) }

// namer gives out names that differ from each other, whatever their case.
type namer map[string]int

// name returns the stem, cut down to a plain name, with a number if that is taken.
func (n namer) name(prefix, stem string) string {
	stem = strings.Map(func(r rune) rune {
		if r = unicode.ToLower(r); r >= 'a' && r <= 'z' || r >= '0' && r <= '9' {
			return r
		}
		return '_'
	}, stem)
	stem = prefix + stem[:min(len(stem), 40)]
	name := stem
	for n[name] > 0 || keywords[name] {
		n[stem]++
		name = stem + "_" + strconv.Itoa(n[stem])
	}
	n[name]++
	return name
}

// Numbered returns the column names c1 to cn.
func Numbered(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = "c" + strconv.Itoa(i+1)
	}
	return names
}

func list(items []string) string { return strings.Join(items, ", ") }

func each[T any](items []T, f func(T) string) []string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = f(item)
	}
	return texts
}

// maxTerms keeps a compound SELECT below SQLite's limit of 500 terms, and PostgreSQL's stack shallow.
const maxTerms = 200

// compound joins selects with an operator such as UNION.
func compound(operator string, selects []string) string {
	if len(selects) <= maxTerms {
		return strings.Join(selects, "\n"+operator+"\n")
	}
	var groups []string
	for start := 0; start < len(selects); start += maxTerms {
		group := compound(operator, selects[start:min(len(selects), start+maxTerms)])
		groups = append(groups, "SELECT * FROM "+parenthesised(group)+" AS part")
	}
	return compound(operator, groups)
}
