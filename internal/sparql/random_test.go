package sparql

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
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

// evaluate follows the definitions of SPARQL's algebra, for the expressions that its test writes.
func evaluate(data []rdf.Triple, elements []syntax.Element, filters []*syntax.Expr) []solution {
	solutions := []solution{{}}
	for _, element := range elements {
		var right []solution
		switch e := element.(type) {
		case syntax.Triple:
			right = match(data, []solution{{}}, e.Subject, e.Predicate, e.Object)
		case *syntax.Group:
			right = evaluate(data, e.Elements, e.Filters)
		case syntax.Union:
			for _, g := range e {
				right = append(right, evaluate(data, g.Elements, g.Filters)...)
			}
		case syntax.Values:
			for _, row := range e.Rows {
				right = append(right, assign(solution{}, e.Vars[0], row[0]))
			}
		case syntax.Bind:
			for i, s := range solutions {
				solutions[i] = assign(s, e.Var, s[e.Expr.Term.Text])
			}
			continue
		case syntax.Optional:
			right = evaluate(data, e.Group.Elements, nil)
		}
		optional, isOptional := element.(syntax.Optional)
		var joined []solution
		for _, s := range solutions {
			matches := compatible(s, right)
			if isOptional {
				if matches = passing(matches, optional.Group.Filters); len(matches) == 0 {
					matches = []solution{s}
				}
			}
			joined = append(joined, matches...)
		}
		solutions = joined
	}
	return passing(solutions, filters)
}

func assign(s solution, name string, t logic.Term) solution {
	if s = maps.Clone(s); !t.IsVar() {
		s[name] = t
	}
	return s
}

func compatible(s solution, others []solution) (joined []solution) {
	for _, other := range others {
		a, b := maps.Clone(s), maps.Clone(other)
		maps.Copy(a, other)
		maps.Copy(b, s)
		if maps.Equal(a, b) {
			joined = append(joined, a)
		}
	}
	return joined
}

// passing applies filters of the forms !BOUND(?a), !sameTerm(?a, ?b), ?a = :b and ?a IN (:b, :c).
func passing(solutions []solution, filters []*syntax.Expr) []solution {
	return slices.DeleteFunc(solutions, func(s solution) bool {
		return slices.ContainsFunc(filters, func(e *syntax.Expr) bool {
			if e.Op != "!" {
				return !slices.ContainsFunc(e.Args[1:], func(iri *syntax.Expr) bool { return iri.Term == s[e.Args[0].Term.Text] })
			}
			args := e.Args[0].Args
			a, b := s[args[0].Term.Text], s[args[len(args)-1].Term.Text]
			if len(args) == 1 {
				return !a.IsVar()
			}
			return a.IsVar() || b.IsVar() || a == b
		})
	})
}

func TestAlgebraFollowsItsDefinition(t *testing.T) {
	data := graph(t, `<x:a> :p <x:b>, 1; :q <x:a> . <x:b> :p <x:b>; :q 1, <x:c> . <x:c> :p <x:a> .`)
	g := grammar{
		"§V": {"?a", "?b", "?c", "?d"},
		"§G": {
			"§V :p §V .", "§V :q §V .", "§G §G", "§G §G §G", "{ §G } §G", "{ §G } UNION { §G }", "§G OPTIONAL { §G }",
			"§G FILTER(!BOUND(§V))", "§G FILTER(!sameTerm(§V, §V))", "§G VALUES §V { <x:a> 1 UNDEF }", "§G BIND(§V AS §V)",
			"§G FILTER(§V IN (<x:a>, <x:c>))", "§G FILTER(§V = <x:b>)", "VALUES §V { <x:a> <x:b> } §G",
		},
	}
	dbs, r := databases(t), rand.New(rand.NewPCG(1, 1))
	for tried := 0; tried < *rounds; {
		where := g.expand(r, "{ §G }", 3)
		q, err := syntax.Parse(file("ASK " + where))
		if err != nil {
			continue // BIND chose a variable in use.
		}
		tried++
		counts := map[[2]logic.Term]int{}
		for _, s := range evaluate(data, q.Where.Elements, q.Where.Filters) {
			counts[[2]logic.Term{s["a"], s["b"]}]++
		}
		want := map[string][]string{}
		for row, n := range counts {
			selecting, counting := "SELECT ?a ?b "+where, "SELECT ?a ?b (COUNT(*) AS ?n) "+where+" GROUP BY ?a ?b"
			want[selecting] = append(want[selecting], show(row[:]))
			want[counting] = append(want[counting], show(append(row[:], logic.Typed(fmt.Sprint(n), logic.XSD+"integer"))))
		}
		if len(counts) == 0 {
			want["ASK "+where] = nil
		}
		for text, rows := range want {
			slices.Sort(rows)
			for _, db := range dbs {
				if got := db.run(t, data, text); !slices.Equal(got, rows) {
					t.Fatalf("%s: %s\n got %v\nwant %v", db.name, text, got, rows)
				}
			}
		}
	}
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
		p, err := New(q)
		if err != nil {
			return
		}
		var tables []solved
		for _, pattern := range p.Patterns() {
			types := func(int) []string { return []string{"iri", "plain", "@en", logic.XSD + "decimal"} }
			tables = append(tables, solved{termTable("t", len(pattern[0].Answer)), types})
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
