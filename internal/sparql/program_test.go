package sparql

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

var inRules = strings.NewReplacer("<"+logic.HelperNamespace, "", ">", "", "V_", "", "'", "")

func TestWhatIsKnownReachesEachPattern(t *testing.T) {
	for _, c := range []struct{ query, above, roles string }{
		{`SELECT * { :a :p ?X OPTIONAL { ?X :q ?Y } }`, `asked-1(X) :- pattern-1(X). pattern-2(X, Y) :- asked-1(X), match-2(X, Y).`, `{[asked-1] [] [] []}`},
		{`SELECT * { ?X a :c MINUS { ?X :q ?Y } }`, `asked-1(X) :- pattern-1(X). pattern-2(X) :- asked-1(X), match-2(X).`, `{[] [asked-1] [] [match-2 pattern-2]}`},
		{`SELECT * { :a :p ?X { SELECT ?X { ?X :q ?Y } } }`, `asked-1(X) :- pattern-1(X). pattern-2(X) :- asked-1(X), match-2(X).`, `{[asked-1] [] [] []}`},
		{`SELECT * { :a :p ?X { SELECT ?Y { ?X :q ?Y } } }`, ``, `{[] [] [] []}`},
		{`SELECT * { :a :p ?X { SELECT ?X { ?X :q ?Y } OFFSET 1 } }`, ``, `{[] [] [] []}`},
		{`SELECT * { { :a :p ?X } UNION {} FILTER NOT EXISTS { ?X :q 1 } }`, ``, `{[] [] [] [pattern-2]}`},
		{`SELECT DISTINCT ?X { ?X :p ?Y }` + w3c, `answer(X) :- match-1(X, Y).`, `{[] [] [] []}`},
		{`SELECT ?X { ?X :p ?Y } LIMIT 5` + w3c, ``, `{[] [] [pattern-1] []}`},
		{`SELECT ?X { ?X :p ?Y FILTER(?Y) } LIMIT 5` + w3c, ``, `{[] [] [] []}`},
		{
			`SELECT ?Y { :a :p ?X . ?X :q+ ?Y }`,
			`closure-3(From, To) :- step-2(From, To). closure-3(From, To) :- closure-3(From, Via), step-2(Via, To). answer(Y) :- match-1(X), closure-3(X, Y).`,
			`{[match-1] [] [] []}`,
		},
	} {
		q := split(t, c.query)
		above, roles := inRules.Replace(strings.Join(lists.Map(q.Above, (*logic.Rule).String), " ")), inRules.Replace(fmt.Sprint(q.Roles))
		if above != c.above || roles != c.roles {
			t.Errorf("%s\n got %s %s\nwant %s %s", c.query, above, roles, c.above, c.roles)
		}
	}
}

func TestGraphsAreBuilt(t *testing.T) {
	data := graph(t, staff)
	for _, db := range databases(t) {
		for _, c := range [][2]string{
			{`CONSTRUCT { ?d :pays ?p } { ?x :dept ?d OPTIONAL { ?x :pay ?p } }`, `(hr pays 9.5) (it pays 10)`},
			{`CONSTRUCT { ?n :of ?x . ?x ?n 1 . ?x :is ?n } { ?x :phone ?n }`, `(cy is "1")`},
			{`CONSTRUCT { ?x :is 1 } { ?x :name ?n } ORDER BY DESC(?n) LIMIT 1`, `(bob is 1)`},
			{`CONSTRUCT { ?d :is ?d } { :csv :dept2 ?d FILTER(?d = "law") }`, `(law is "law")`},
			{`CONSTRUCT { [] :pays ?p } { [] :pay ?p FILTER(?p = 10) }`, `(<_:constructed-1-1> pays 10)`},
			{`CONSTRUCT { [] :pays ?p } { [] :pay ?p FILTER(?p = 10) }` + w3c, `(<_:constructed-1-1> pays 10) (<_:constructed-1-2> pays 10)`},
			{`CONSTRUCT {} { ?x :pay ?p }`, ``},
			{`DESCRIBE :it ?d ?none { :cy :dept ?d OPTIONAL { ?d :pay ?none } }`, `(hr label "HR"@en) (it label "IT"@en)`},
		} {
			if got := strings.Join(db.run(t, data, c[0]), " "); got != c[1] {
				t.Errorf("%s: %s\n got %s\nwant %s", db.name, c[0], got, c[1])
			}
		}
	}
}

func TestNestingDoesNotMultiplyTheWork(t *testing.T) {
	nested := func(open, end string) string {
		return "ASK { " + repeat(40, open) + strings.Repeat(end, 40) + "}"
	}
	split(t, nested(`?x%d :p ?y OPTIONAL { ?y :p ?z FILTER EXISTS { `, `} } `))
	_, err := New(parse(t, nested(`GRAPH ?g { SELECT (COUNT(*) AS ?n%d) { `, `} } `)), Options{})
	if err == nil || !strings.Contains(err.Error(), "too intricate") {
		t.Errorf("got %v, want it refused", err)
	}
}
