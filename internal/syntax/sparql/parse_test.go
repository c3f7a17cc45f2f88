package sparql

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

func parse(text string) (*Query, error) {
	return Parse(&source.File{Name: "q", Text: "PREFIX : <>\n" + text})
}

func showExpr(e *Expr) string {
	if e.Pattern != nil {
		return "exists " + show(e.Pattern)
	}
	if e.Op == "" {
		return e.Term.String()
	}
	text := "(" + string(e.Op)
	for _, arg := range e.Args {
		text += " " + showExpr(arg)
	}
	return text + ")"
}

func show(element Element) string {
	var parts []string
	switch e := element.(type) {
	case Triple:
		return fmt.Sprint(e.Subject, " ", e.Predicate.Text[strings.LastIndex(e.Predicate.Text, "#")+1:], " ", e.Object)
	case Optional:
		return "optional " + show(e.Group)
	case PathPattern:
		return fmt.Sprint(e.Subject, " ", strings.ReplaceAll(fmt.Sprintf("%T%v", e.Path, e.Path), "sparql.", ""), " ", e.Object)
	case Minus:
		return "minus " + show(e.Group)
	case Graph:
		return "graph " + e.Name.String() + " " + show(e.Group)
	case *Selection:
		return "select " + selected(e) + " " + show(e.Where)
	case Bind:
		return e.Var + " := " + showExpr(e.Expr)
	case Union:
		for _, branch := range e {
			parts = append(parts, show(branch))
		}
		return strings.Join(parts, " | ")
	case *Group:
		for _, inner := range e.Elements {
			parts = append(parts, show(inner))
		}
		for _, filter := range e.Filters {
			parts = append(parts, showExpr(filter))
		}
		return "{" + strings.Join(parts, ", ") + "}"
	}
	return fmt.Sprint(element)
}

func selected(s *Selection) (names string) {
	for _, item := range s.Select {
		names += item.Var
	}
	return names
}

var patterns = map[string]string{
	`{ ?X ^:p+/(:q/:r)*/:s? ?Y }`:                               `{<_:-1> Repeat{p false true} X, <_:-1> Repeat{[q r] true true} <_:-2>, <_:-2> Repeat{s true false} Y}`,
	`{ ?X !(:p|^:q|:r) ?Y; :p+1 }`:                              `{{X Negated[p r] Y} | {Y Negated[q] X}, X p "+1"^^<http://www.w3.org/2001/XMLSchema#integer>}`,
	`{ (?X) :p ?Y }`:                                            `{<_:-1> first X, <_:-1> rest <http://www.w3.org/1999/02/22-rdf-syntax-ns#nil>, <_:-1> p Y}`,
	`{ GRAPH ?G { SELECT * { ?X :p ?Y MINUS { ?X :q ?Z } } } }`: `{graph G {select XY {X p Y, minus {X q Z}}}}`,
	`{ _:a :p 1 FILTER NOT EXISTS { ?X :q 2 } _:a :r 3 }`:       `{<_:a> p 1, <_:a> r 3, (! exists {X q 2})}`,
	`{ $X a :c; :p 1, TRUE;; ?P "a"@EN; . }`:                    `{X type c, X p 1, X p true, X P "a"@en}`,
	`{ [ :p [] ] . [ :q ?Y ] :r +1. }`:                          `{<_:-1> p <_:-2>, <_:-3> q Y, <_:-3> r "+1"^^<http://www.w3.org/2001/XMLSchema#integer>}`,
	`{ ?X :p/^(:q|a)?Y }`:                                       `{X p <_:-1>, {Y q <_:-1>} | {Y type <_:-1>}}`,
	`{ ?X :p ?Y; FILTER(?Y<1). optional{?X :q ?Z} }`:            `{X p Y, optional {X q Z}, (< Y 1)}`,
	`{ {} UNION { VALUES ?X { :a 1 } } # why` + "\n}":           `{{} | {{[X] [[a] [1]]}}}`,
	`{ BIND(1 -2*-?X/3 + 4 AS ?Y) }`:                            `{Y := (+ (- 1 (/ (* 2 (- X)) 3)) 4)}`,
	`{ FILTER(!?A || ?B && ?C NOT IN (1) || isURI(?D)) }`:       `{(|| (! A) (&& B (! (IN C 1))) (ISIRI D))}`,
}

func TestPatterns(t *testing.T) {
	for text, want := range patterns {
		if q, err := parse("ASK " + text); err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := show(q.Where); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestStarSelectsTheVariablesInScope(t *testing.T) {
	q, err := parse(`select * { ?b :p [ :q ?a ] OPTIONAL { ?c :r ?b } FILTER(?z) BIND(1 AS ?d) } offset 2 limit 3`)
	if err != nil {
		t.Fatal(err)
	}
	if names := selected(&q.Selection); names != "bacd" || q.Limit != 3 || q.Offset != 2 {
		t.Errorf("got %s, limit %d, offset %d", names, q.Limit, q.Offset)
	}
}

func TestForms(t *testing.T) {
	for text, want := range map[string]string{
		`SELECT ?x ?x FROM :g FROM NAMED :h FROM :g {}`:  `0 x {[g] [h]} [] []`,
		`CONSTRUCT { ?Y :q [ :r ?X ] } { ?X :p ?Y, ?Z }`: `2 YX {[] []} [{Y q <_:-1>} {<_:-1> r X}] []`,
		`CONSTRUCT FROM :g WHERE { ?X :p 1 }`:            `2 X {[g] []} [{X p 1}] []`,
		`DESCRIBE :a ?X`:                                 `3 X {[] []} [] [a X]`,
		`DESCRIBE * { ?X :p ?Y }`:                        `3 XY {[] []} [] [X Y]`,
	} {
		if q, err := parse(text); err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := fmt.Sprintf("%d %s %v %v %v", q.Form, selected(&q.Selection), q.Dataset, q.Template, q.Described); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

var refusals = map[string]string{
	`insert data {}`:                                   `q:2:1: SPARQL Update (INSERT) is not supported`,
	`ASK { SERVICE :s {} }`:                            `q:2:7: SERVICE is not`,
	`ASK { FILTER(md6(?x)) }`:                          `SPARQL has no function MD6`,
	`ASK { FILTER :STR(?x) }`:                          `the function <STR> is not`,
	`ASK { FILTER true }`:                              `expected an expression in brackets`,
	`ASK { FILTER(?a<?b&&?c>?d) }`:                     `<?b&&?c> is an IRI`,
	`ASK { _:a :p 1 OPTIONAL { _:a :q 2 } }`:           `q:2:27: _:a is used in another`,
	`ASK { _:a :p 1 {} _:a :q 2 }`:                     `_:a is used in another`,
	`ASK { () }`:                                       `expected a property`,
	`ASK { ?x !(:p/:q) ?y }`:                           `expected ')'`,
	`ASK { GRAPH _:g {} }`:                             `expected a variable or an IRI`,
	`ASK { SELECT * {} ?x :p ?y }`:                     `expected '}'`,
	`ASK { { SELECT ?x {} } BIND(1 AS ?x) }`:           `?x is in use already`,
	`ASK { MINUS { ?x :p ?y BIND(1 AS ?x) } }`:         `?x is in use already`,
	`ASK { FILTER EXISTS { ?x :p ?y BIND(1 AS ?x) } }`: `?x is in use already`,
	`ASK {} HAVING EXISTS { FILTER(COUNT(*)) }`:        `COUNT can stand only in`,
	`CONSTRUCT { ?x :p/:q ?y } {}`:                     `expected an object`,
	`CONSTRUCT WHERE { ?x :p ?y FILTER(?y) }`:          `expected '.' or '}'`,
	`DESCRIBE`:                                `expected a variable or an IRI`,
	`ASK { FILTER(STR(1, 2)) }`:               `arguments of STR is 1, not 2`,
	`ASK { FILTER(BOUND(1)) }`:                `BOUND takes a variable`,
	`ASK { FILTER(COUNT(*)) }`:                `COUNT can stand only in`,
	`ASK { ?x :p "\u0000" }`:                  `U+0000`,
	`ASK { ?x :p ?y ?x :q ?z }`:               `expected '.' or '}'`,
	`ASK { ?x no:p ?y }`:                      `the prefix "no:" is not declared`,
	`ASK { ?x :p ?y`:                          `expected '}', found the end`,
	`ASK {} }`:                                `expected the end of the query`,
	`ASK { VALUES (?a ?b) { (1) } }`:          `1 values for 2 variables`,
	`ASK { ?x :p ?y BIND(1 AS ?y) }`:          `?y is in use already`,
	`SELECT (1 AS ?x) { ?x :p ?y }`:           `?x is in use already`,
	`SELECT ?x (COUNT(*) AS ?n) { ?x :p ?y }`: `q:2:8: ?x must be listed in GROUP BY`,
	`SELECT * { ?x :p ?y } GROUP BY ?x`:       `SELECT * cannot`,
	`SELECT (SUM(MAX(?x)) AS ?n) {}`:          `not inside another aggregate`,
	`SELECT ?x {} LIMIT 99999999999999999999`: `a whole number below`,
}

func TestRefusals(t *testing.T) {
	for text, want := range refusals {
		q, err := parse(text)
		if err == nil {
			err = q.Invalid
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	for _, c := range [][2]string{
		{"ASK ", "{"}, {"ASK {", "{} "}, {"ASK { ?x :p ", "[ :p "}, {"ASK { ?x ", "("}, {"ASK { FILTER", "("},
		{"ASK { FILTER(1", "+1"}, {"ASK { ?x :p 1", ",1"}, {"SELECT", " ?x"}, {"ASK {} ORDER BY", " ?x"},
		{"ASK { ?x :p ", "("}, {"ASK { ?x :p (", "1 "}, {"ASK ", "{SELECT*"}, {"ASK {", "FILTER EXISTS{"}, {"ASK { ?x (:p", "/:p"},
		{"ASK {} #", strings.Repeat(" ", limits.QuerySize/1000)},
	} {
		if _, err := parse(c[0] + strings.Repeat(c[1], 5000)); err == nil || !strings.Contains(err.Error(), "the limit of") {
			t.Errorf("%s%.9s…: got %v", c[0], c[1], err)
		}
	}
}

func TestSniff(t *testing.T) {
	for text, want := range map[string]bool{
		"# why\nselect ?x {}": true, "PREFIX : <a>": true, "ASK{}": true, "SELECT (1 AS ?x) {}": true, "DROP ALL": true,
		"?(X) :- p(X).": false, "@prefix p: <a>": false, "q(?X) <- p(?X) .": false, "select(?X) <- p(?X) .": false, "": false,
	} {
		if Sniff(text) != want {
			t.Errorf("Sniff(%q) is %v", text, !want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range patterns {
		f.Add("SELECT ?X (SUM(DISTINCT ?Y) AS ?s) " + text + " GROUP BY ?X HAVING(?s) ORDER BY DESC(?s) LIMIT 1")
	}
	for text := range refusals {
		f.Add(text)
	}
	placed := regexp.MustCompile(`^q:\d+:\d+: `)
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := parse(text); err != nil && !placed.MatchString(err.Error()) {
			t.Errorf("the error has no position: %v", err)
		}
	})
}
