package sparql

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/logic"
)

const staff = `
:ann a :Person; :dept :it; :pay 10; :name "Ann"; :mail "a@x" .
:bob a :Person; :dept :it; :pay 10; :name "bob" .
:cy  a :Person; :dept :hr; :pay 9.5; :name "Cy"; :phone "1" .
:di  a :Person; :dept :hr; :name "Di" .
:it :label "IT"@en . :hr :label "HR"@en .
:mix :v _:b, :z, 10, 9.5, 1e0, "B", "a", true, "2020-01-01"^^xsd:date .
:csv :dept2 "it"^^<plain>, "law"^^<plain> .
:o1 :line [ :price 0.1 ], [ :price 0.1 ], [ :price 0.1 ] .
`

func TestQueries(t *testing.T) {
	data := graph(t, staff)
	for _, db := range databases(t) {
		for _, c := range [][2]string{
			{`ASK { ?x :pay ?p FILTER(?p > 9) }`, `()`},
			{`ASK { ?x :pay ?p FILTER(?p > 10) }`, ``},
			{`ASK {}`, `()`},
			{`SELECT * { :ann a :Person }`, `()`},
			{`SELECT ?d ?none { ?x :dept ?d }`, `(hr -) (it -)`},
			{`SELECT ?X ?x { ?X :phone ?x }`, `(cy "1")`},
			{`SELECT ?x { ?x :missing ?y FILTER(?y > 1) } ORDER BY ?y`, ``},
			{`SELECT ?l { :ann :dept/:label ?l }`, `("IT"@en)`},
			{`SELECT ?y { :ann :dept/^:dept ?y }`, `(ann) (bob)`},
			{`SELECT ?c { [] :mail|:phone ?c }`, `("1") ("a@x")`},
			{`SELECT ?p ?c { :di ?p :hr ; a ?c }`, `(dept <Person>)`},
			{`SELECT ?x ?c { ?x :dept [] OPTIONAL { ?x :mail ?c } OPTIONAL { ?x :phone ?c } }`, `(ann "a@x") (bob -) (cy "1") (di -)`},
			{`SELECT ?x { ?x a :Person OPTIONAL { ?x :pay ?p } FILTER(!BOUND(?p)) }`, `(di)`},
			{`SELECT ?x ?k { ?x :dept :hr OPTIONAL { ?x :pay ?p BIND(1 AS ?k) } }`, `(cy 1) (di -)`},
			{`SELECT ?x ?n { ?x :pay ?p OPTIONAL { ?x :name ?n FILTER(?p < 10) } }`, `(ann -) (bob -) (cy "Cy")`},
			{`SELECT ?x ?d { ?x :pay 10; :dept ?d } VALUES (?x ?d) { (:ann UNDEF) (UNDEF :hr) (:bob "it") }`, `(ann it)`},
			{`SELECT ?x { VALUES ?x {} }`, ``},
			{`SELECT ?d { { :csv :dept2 ?d FILTER(true) } VALUES ?d { :it :hr } }`, `(it)`},
			{`SELECT ?d { { :csv :dept2 ?d } UNION { [] :dept ?d } FILTER(true) }`, `("law") (hr) (it)`},
			{`SELECT ?v { { :mix :v ?v } UNION {} } ORDER BY ?v`, `(-) (<_:b>) (z) ("B") ("a") (true) (2020-01-01:date) (1e0:double) (9.5) (10)`},
			{`SELECT ?n { ?x :name ?n } ORDER BY DESC(?n) LIMIT 2 OFFSET 1`, `("Di") ("Cy")`},
			{`SELECT ?n { ?x :name ?n } OFFSET 3`, `("bob")`},
			{`SELECT ?n { ?x :name ?n } ORDER BY LCASE(?n) LIMIT 2`, `("Ann") ("bob")`},
			{`SELECT ?d { ?x :dept ?d; :name ?n } ORDER BY ?n`, `(it) (hr)`},
			{`SELECT ?x { ?x a :Person OPTIONAL { ?x :pay ?p } } ORDER BY DESC(?p) DESC(?x)`, `(bob) (ann) (cy) (di)`},
			{`SELECT ?d (SUM(?p) AS ?s) (COUNT(*) AS ?n) { ?x :dept ?d; :pay ?p } GROUP BY ?d`, `(hr 9.5 1) (it 20 2)`},
			{`SELECT (SUM(?p) AS ?s) (SUM(DISTINCT ?p) AS ?t) (AVG(?p) AS ?a) { [] :pay ?p }`, `(29.5 19.5 9.83333333333333)`},
			{`SELECT (SUM(?p) AS ?s) { :o1 :line/:price ?p }`, `(0.3)`},
			{`SELECT (COUNT(*) AS ?n) { [] a :Person }`, `(4)`},
			{`SELECT (COUNT(*) AS ?n) (COUNT(DISTINCT *) AS ?m) { { ?x :pay [] } UNION { ?x :name [] } }`, `(7 4)`},
			{`SELECT (COUNT(?p) AS ?n) (SUM(?p * 2) AS ?s) (MIN(?p) AS ?lo) (MAX(?p) AS ?hi) { ?x a :Person OPTIONAL { ?x :pay ?p } }`, `(3 59:decimal 9.5 10)`},
			{`SELECT (COUNT(DISTINCT ?v) AS ?n) (SUM(?v) AS ?s) (SAMPLE(?v) AS ?any) { :mix :v ?v }`, `(9 - <_:b>)`},
			{`SELECT (COUNT(*) AS ?n) (SUM(?y) AS ?s) (AVG(?y) AS ?a) (MAX(?y) AS ?m) (GROUP_CONCAT(?y) AS ?g) { ?x :missing ?y }`, `(0 0 0 - "")`},
			{`SELECT (SUM(?p) AS ?s) { ?x :pay ?p FILTER(?p > 99) }`, `(0)`},
			{`SELECT ?x (COUNT(*) AS ?n) { ?x :missing ?y } GROUP BY ?x`, ``},
			{`SELECT (COUNT(?x) AS ?n) { ?x :dept ?d } GROUP BY ?d`, `(2) (2)`},
			{`SELECT ?d { ?x :dept ?d; :pay ?p } GROUP BY ?d HAVING(SUM(?p) > 10)`, `(it)`},
			{`SELECT ?d { ?x :dept ?d; :pay ?p } GROUP BY ?d ORDER BY DESC(AVG(?p))`, `(it) (hr)`},
			{`SELECT ?k (MAX(?n) AS ?m) { ?x :name ?n } GROUP BY (STRLEN(?n) AS ?k)`, `(2 "Di") (3 "bob")`},
			{`SELECT ?p (COUNT(*) AS ?n) { ?x a :Person OPTIONAL { ?x :pay ?p } } GROUP BY ?p`, `(- 1) (10 2) (9.5 1)`},
			{`SELECT ?d (GROUP_CONCAT(?n; SEPARATOR="', ") AS ?g) { ?x :dept ?d; :name ?n } GROUP BY ?d`, `(hr "Cy', Di") (it "Ann', bob")`},
			{`SELECT (GROUP_CONCAT(DISTINCT ?d) AS ?g) { ?x :dept ?d }`, `("hr it")`},
			{`SELECT ?x { ?x :phone [] ` + repeat(100, `OPTIONAL { ?x :name ?n%d } `) + `}`, `(cy)`},
			{`SELECT ?x { {}` + repeat(450, ` UNION { ?x :pay %d }`) + `}`, `(-) (ann) (bob)`},
			{`SELECT ?x { ?x :pay ?p FILTER(false` + repeat(1200, ` || ?x = :x%d`) + ` || ?x = :cy) }`, `(cy)`},
		} {
			if got := strings.Join(db.run(t, data, c[0]), " "); got != c[1] {
				t.Errorf("%s: %.200s\n got %s\nwant %s", db.name, c[0], got, c[1])
			}
		}
	}
}

func repeat(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i)
	}
	return b.String()
}

func TestPatternsKeepOnlyWhatIsNeeded(t *testing.T) {
	for _, c := range [][2]string{
		{`SELECT ?X { ?X :p ?Y . { ?Y a :c } }`, `?(X) :- p(X, Y), c(Y).`},
		{`SELECT ?X { ?X :p ?Y { ?Y a :c } UNION { ?Y a :d } }`, `?(X) :- p(X, Y), c(Y). ?(X) :- p(X, Y), d(Y).`},
		{`SELECT ?X ?Y { ?X :p ?Y { ?Y a :c } UNION { ?Y a :d } }`, `?(X, Y) :- p(X, Y). ?(Y) :- c(Y). ?(Y) :- d(Y).`},
		{`SELECT ?N { ?X :p ?Y OPTIONAL { ?X :n ?N } ?Y a :c }`, `?(X) :- c(Y), p(X, Y). ?(X, N) :- n(X, N).`},
		{`SELECT ?X { ?X :p ?Y; :n ?N BIND(?N AS ?M) { ?Y :q ?Z FILTER(?Z) } }`, `?(X, N, Z) :- p(X, Y), n(X, N), q(Y, Z).`},
		{`SELECT (SUM(?V) AS ?s) { ?X :p ?V }`, `?(X, V) :- p(X, V).`},
		{`SELECT (COUNT(DISTINCT ?X) AS ?s) (MAX(?V) AS ?m) { ?X :p ?V, ?W }`, `?(X, V) :- p(X, V), p(X, W).`},
		{`SELECT (COUNT(*) AS ?s) { ?X :p [ a :c ] }`, `?(X) :- p(X, V__:-1), c(V__:-1).`},
	} {
		if got := patternsOf(split(t, c[0])); got != c[1] {
			t.Errorf("%s\n got %s\nwant %s", c[0], got, c[1])
		}
	}
}

func patternsOf(q *Query) string {
	var all []string
	for _, pattern := range q.Patterns {
		all = append(all, lists.Map(pattern.Cases, (*logic.Query).String)...)
	}
	return strings.Join(all, " ")
}

func TestPlain(t *testing.T) {
	for text, want := range map[string]string{
		`SELECT DISTINCT ?Y ?X { ?X :p ?Y }`:                 `?(Y, X) :- p(X, Y).`,
		`ASK { { ?X a :c } UNION { ?X a :d } ?X :p :k }`:     `?() :- p(X, k), c(X). ?() :- p(X, k), d(X).`,
		`SELECT ?X { { ?X a :c } UNION { ?Y a :d } }`:        ``,
		`SELECT ?X { ?X a :c } LIMIT 1`:                      ``,
		`SELECT ?X { ?X a :c FILTER(true) }`:                 ``,
		`SELECT (?X AS ?Y) { ?X a :c }`:                      ``,
		`SELECT * { :k a :c }`:                               ``,
		`SELECT ?X { ?X a :c } VALUES ?X { :k }`:             ``,
		`SELECT ?X { ?X a :c } GROUP BY ?X HAVING(COUNT(*))`: ``,
	} {
		got := ""
		if q := split(t, text); q.IsPlain {
			got = patternsOf(q)
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for body, want := range map[string]string{
		`FILTER(?d = "2008-04-02"^^xsd:dateTime)`:             `q:2:19: "2008-04-02" is not a valid xsd:dateTime`,
		`FILTER("1,5"^^xsd:decimal)`:                          `not a valid xsd:decimal`,
		`FILTER(REPLACE(?a, "b*", ?b))`:                       `matches the empty string`,
		`FILTER(REPLACE(?a, "b", "$"))`:                       `a digit after each $`,
		`FILTER(<x:f>(?a))`:                                   `the function <x:f> is not supported`,
		`FILTER REGEX(?a, "(")`:                               `missing closing )`,
		`FILTER REGEX(?a, "a", "g")`:                          `no flag "g"`,
		`FILTER REGEX(?a, CONCAT("[a-z", "-[b]"))`:            `missing closing ]`,
		repeat(400, `?x :p ?a%d OPTIONAL { ?x :q ?b%[1]d } `): `too intricate`,
		repeat(2000, `FILTER REGEX(?a, "%10d")`):              `limit of 10000`,
		`FILTER REGEX(?a, "a{300}")`:                          `limit of 255`,
		repeat(40, `{ ?x :p%d ?y } UNION { ?y :q%[1]d ?x } `): `too intricate`,
	} {
		if _, err := New(parse(t, "ASK { "+body+" }"), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: got %v, want %s", body, err, want)
		}
	}
}

func TestSQLIsBounded(t *testing.T) {
	p := split(t, `ASK { VALUES ?x { 1 1.5 "a" } FILTER(`+strings.Repeat("IF(", 60)+"?x"+strings.Repeat(" > 1, ?x, 2e0)", 60)+`) }`)
	if _, err := p.lower(&xsd.Functions{Engine: value.SQLite}, nil, nil); !errors.Is(err, errTooLong) {
		t.Errorf("got %v, want errTooLong", err)
	}
}
