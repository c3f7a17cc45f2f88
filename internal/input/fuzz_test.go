package input_test

import (
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/sparql"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

// FuzzReadQuery checks that a query in any language is split into a program, or refused with its place.
func FuzzReadQuery(f *testing.F) {
	for _, text := range []string{
		`?(X, #count(Y)) :- :p(X, Y), not q{id: X}, Y > 1`,
		`q(?X) <- p(?X, "a") .`,
		`SELECT ?x (SUM(?y) AS ?s) { ?x <p>/^<q>* ?y OPTIONAL { ?y a [] FILTER NOT EXISTS { GRAPH ?g { ?y !<p> 1 } } } } GROUP BY ?x`,
		`CONSTRUCT { ?x <p> [] } { { ?x <p> ?y } UNION { BIND(BNODE("a") AS ?x) } MINUS { SELECT * { VALUES ?x { <e:a> UNDEF } } LIMIT 1 } }`,
		`DESCRIBE ?x <a> FROM <g> { ?x ?p (1 ?z) FILTER (?z IN (<e:a>, <e:b>) || REGEX(?z, "a+", "i")) }`,
	} {
		f.Add(text, false)
	}
	rules, err := read("@prefix : <e:>\n:p(a, b).")
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, text string, w3c bool) {
		file, err := source.New("query", text)
		if err != nil {
			return
		}
		if _, err := rules.ReadQuery(file, sparql.Options{W3C: w3c}); err != nil && !strings.HasPrefix(err.Error(), "query") {
			t.Errorf("an error without a place: %v", err)
		}
	})
}
