package sparql

import (
	"flag"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

var rounds = flag.Int("rounds", 100, "how many random queries each test tries")

// grammar lists what each symbol, a § and a letter, can become. Where the depth runs out, one of the
// first two is taken.
type grammar map[string][]string

var symbol = regexp.MustCompile(`§.`)

func (g grammar) expand(r *rand.Rand, text string, depth int) string {
	return symbol.ReplaceAllStringFunc(text, func(s string) string {
		choices := g[s]
		if depth <= 0 && symbol.MatchString(choices[len(choices)-1]) {
			choices = choices[:2]
		}
		return g.expand(r, choices[r.IntN(len(choices))], depth-1)
	})
}

var expressionGrammar = grammar{
	"§K": {"?none", "0", "2", "-1.5", "4e0", `""`, `"a"`, `"a"@en`, ":a", "true", `"2020-01-01"^^xsd:date`},
	"§O": {"+", "-", "*", "/", "=", "!=", "<", ">=", "&&", "||"},
	"§F": {
		"!", "-", "STR", "LANG", "DATATYPE", "STRLEN", "UCASE", "ABS", "ROUND", "CEIL", "YEAR", "SECONDS", "isNumeric",
		"isIRI", "xsd:integer", "xsd:decimal", "xsd:double", "xsd:boolean",
	},
	"§B": {"sameTerm", "CONTAINS", "STRENDS", "STRBEFORE", "STRAFTER", "CONCAT", "SUBSTR", "COALESCE", "LANGMATCHES"},
	"§A": {"COUNT(", "COUNT(DISTINCT ", "SUM(", "SUM(DISTINCT ", "MIN(", "MAX(", "GROUP_CONCAT("},
	"§E": {
		"?x", "§K", "?x", "(§E §O §E)", "(§E §O §E)", "(§F(§E))", "(§F(§E))", "§B(§E, §E)", "IF(§E, §E, §E)",
		"(§E IN (§K, §K))", "SUBSTR(§E, §E, §E)", `REGEX(§E, "^[a2]")`,
	},
}

func TestEnginesAgreeOnExpressions(t *testing.T) {
	data := graph(t, `:s :v :a, _:b, 0, 4, -2.5, 5e-1, "x"^^xsd:integer, "NaN"^^xsd:double, "", "é2", "a"@en, "8"^^<plain>,
		"a"^^<plain>, false, "2020-01-01T00:00:01.5Z"^^xsd:dateTime, "2020-13-01"^^xsd:date, "o"^^:other .`)
	dbs, r := databases(t), rand.New(rand.NewPCG(2, 2))
	for i := range *rounds {
		form := "SELECT ?x (§E AS ?y) { :s :v ?x } ORDER BY (§E)"
		if i%4 == 0 {
			form = "SELECT (§A§E) AS ?y) { :s :v ?x } GROUP BY (§E)"
		}
		text := expressionGrammar.expand(r, form, 3)
		if a, b := dbs[0].run(t, data, text), dbs[1].run(t, data, text); !slices.Equal(a, b) {
			t.Errorf("%s\n%s: %v\n%s: %v", text, dbs[0].name, a, dbs[1].name, b)
		}
	}
}

// FuzzCompile checks that whatever parses can be planned and compiled, or is refused.
func FuzzCompile(f *testing.F) {
	r := rand.New(rand.NewPCG(3, 3))
	for range 20 {
		f.Add(expressionGrammar.expand(r, "SELECT (§A§E) AS ?y) { ?s :p|:q ?x OPTIONAL { ?x :r ?z FILTER(§E) } VALUES ?z { 1 :a } }", 2))
	}
	f.Fuzz(func(t *testing.T, text string) {
		q, err := syntax.Parse(file(text))
		if err != nil {
			return
		}
		p, err := New(q, Options{W3C: len(text)%2 == 0})
		if err != nil || p.IsPlain {
			return
		}
		var tables []*solved
		for _, goal := range p.Goals {
			types := func(int) []string { return []string{"iri", "plain", "@en", logic.XSD + "decimal"} }
			tables = append(tables, &solved{table: termTable("t", goal.Arity), types: types})
		}
		first, err := p.lower(&xsd.Functions{Engine: value.SQLite}, tables, nil)
		if err != nil {
			return
		}
		second, _ := p.lower(&xsd.Functions{Engine: value.SQLite}, tables, nil)
		if sqlgen.Query(sqlgen.SQLite(), first) != sqlgen.Query(sqlgen.SQLite(), second) {
			t.Error("the SQL differs from one call to the next")
		}
	})
}
