package plan

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// namer gives out names that differ from each other, whatever their case.
type namer map[string]int

const longestStem = 40

// name returns the stem, cut down to a plain name, with a number if that is taken.
func (n namer) name(prefix, stem string) string {
	stem = strings.Map(func(r rune) rune {
		r = unicode.ToLower(r)
		if r >= 'a' && r <= 'z' || r >= '0' && r <= '9' {
			return r
		}
		return '_'
	}, stem)
	stem = prefix + stem[:min(len(stem), longestStem)]
	name := stem
	for n[name] > 0 || sqltree.IsKeyword(name) {
		n[stem]++
		name = stem + "_" + strconv.Itoa(n[stem])
	}
	n[name]++
	return name
}

// alias returns the first letter of a name, with a number if that is taken.
func (n namer) alias(name string) string {
	initial := "t"
	if letters := strings.TrimLeft(strings.ToLower(name), "_0123456789"); letters != "" && letters[0] >= 'a' && letters[0] <= 'z' {
		initial = letters[:1]
	}
	return strings.ReplaceAll(n.name("", initial), "_", "")
}
