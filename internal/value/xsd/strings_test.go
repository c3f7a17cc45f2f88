package xsd_test

import (
	"crypto/sha1" //nolint:gosec // SPARQL has it
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/valuetest"
	"github.com/rewritesql/rewrite-sql/internal/value/xpath"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
)

// randomPattern returns one over a and b with every kind of choice.
func randomPattern(r *rand.Rand, depth int) string {
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	pattern := ""
	for range 1 + r.IntN(3) {
		part := pick("a", "b", "a", ".", "[ab]", "c")
		if depth > 0 && r.IntN(3) == 0 {
			part = "(" + randomPattern(r, depth-1) + pick("", "|"+randomPattern(r, depth-1)) + ")"
		}
		pattern += part + pick("", "", "", "*", "+", "?", "*?", "+?", "??", "{1,2}", "{1,3}?", "{2,}")
	}
	return pick("", "", "", "", "", "^") + pattern + pick("", "", "", "", "", "$")
}

// unknown returns text as SQL that is not taken for a constant.
func unknown(text string) *sql.Expr { return sql.Cast(sql.Text(text), "text") }

func expect(t *testing.T, db valuetest.Database, what string, e *sql.Expr, want string) {
	t.Helper()
	if got, err := db.Value(e); got != want || err != nil {
		t.Errorf("%s: %s is %q (%v), want %q", db.Name, what, got, err, want)
	}
}

// Go finds the match that XPath does, and replaces in SQLite.
func TestPostgresReplacesAsGoDoes(t *testing.T) {
	db := valuetest.Databases(t)[1]
	f := &xsd.Functions{Engine: value.Postgres}
	r := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // it must repeat
	const text = "aabab cabba bbcac aaab abcabc baab"
	for tried := 0; tried < 400; {
		pattern, replacement := randomPattern(r, 1), "<$0|$1|$2>"
		if f.CheckReplace(sql.Text(pattern), sql.Text(replacement), sql.Text("")) != nil {
			continue
		}
		tried++
		re, _ := xpath.Parse(pattern, "", xpath.ASCII)
		matcher, _ := re.Compile()
		pieces, _ := re.Replacement(replacement)
		replaced := f.Replace(sql.Text(text), sql.Text(pattern), sql.Text(replacement), sql.Text(""))
		expect(t, db, pattern, replaced, matcher.ReplaceAllString(text, xpath.Template(pieces)))
	}
}

func TestPostgresSHA1(t *testing.T) {
	db := valuetest.Databases(t)[1]
	f := &xsd.Functions{Engine: value.Postgres}
	for _, length := range []int{0, 1, 54, 55, 56, 63, 64, 119, 120, 300} {
		text := strings.Repeat("~", length%2) + strings.Repeat("é", length/2)
		expect(t, db, fmt.Sprint("SHA-1 of ", length, " bytes"), f.Hash(xsd.SHA1, sql.Text(text)), fmt.Sprintf("%x", sha1.Sum([]byte(text)))) //nolint:gosec // as above
	}
}

func TestReferencesResolveAsConstantsDo(t *testing.T) {
	references := strings.Split("g:h g ./g g/ /g //g ?y g?y #s g#s g?y#s ;x  . ./ .. ../ ../g ../.. ../../../g /./g /../g g. .g ..g "+
		"./../g ./g/. g/./h g/../h g//h g?y/../x g#s/../x é", " ")
	for _, db := range valuetest.Databases(t) {
		f := &xsd.Functions{Engine: db.Engine}
		for _, base := range []string{"http://a/b/c/d;p?q#f", "http://a", ""} {
			resolve := func(reference string) string { return rdf.Resolve(base, reference) }
			for _, reference := range references {
				expect(t, db, reference+" from "+base, f.IRI(unknown(reference), resolve), resolve(reference))
			}
			for _, c := range " \t<>\"{}|^`\\" {
				expect(t, db, "an IRI with "+string(c), f.IRI(unknown("a:"+string(c)), resolve), "")
			}
		}
	}
}
