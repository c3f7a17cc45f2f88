package dlgp

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

func parse(text string) (*logic.Theory, error) { return Parse(&source.File{Name: "f", Text: text}) }

func printed(theory *logic.Theory) string {
	var lines []string
	for _, r := range theory.Rules {
		lines = append(lines, r.String())
	}
	for _, q := range theory.Queries {
		lines = append(lines, q.String())
	}
	return strings.NewReplacer(logic.XSD, "xsd:", logic.Top().String(), "⊤").Replace(strings.Join(lines, " "))
}

var readings = map[string]string{
	"% nothing":                          "",
	"@facts p(a), q(X). @rules r():-.":   "p(a), q(X). r().",
	"!:-p(X). ?:-p(X). ? (X,a) :- p(X).": "! :- p(X). ?() :- p(X). ?(X, a) :- p(X).",
	"Person(zoë, 名前, Éa, not).\u00A0":    "<Person>(<zoë>, <名前>, Éa, not).",

	"@prefix : <u:> @prefix a-b: <v#>. :p(a-b:c.d, :).":               "<u:p>(<v#c.d>, <u:>).",
	"p(X,a). @base <http://e/o#> p(X,a). <q>(<x:y>, <_:b>).":          "p(X, a). <http://e/o#p>(X, <http://e/o#a>). <http://e/o#q>(<x:y>, <_:b>).",
	"@una @top all p(X) :- all(X).":                                   "p(X) :- ⊤(X).",
	`p(7, -1.50, 1e3, true, "a\tb"@EN-gb, 'c', """x"y` + "\n\"\"\").": `p(7, -1.50, "1e3"^^<xsd:double>, true, "a\tb"@en-gb, "c", "x\"y\n").`,
	`p("%", "a"^^<` + logic.XSD + `string>, <a\u0020b>).`:             `p("%", "a", <a\u0020b>).`,
	`p(X, ")"). p(X, ")", b).`:                                        `p(X, ")"). p(X, ")", b).`,
	"p(Any1) :- q(Any1, _), q(Any1, _).":                              "p(Any1) :- q(Any1, Any2), q(Any1, Any3).",

	"a(X) | b(X), c(X) :- d(X).":            "a(X) | b(X), c(X) :- d(X).",
	"[l(1)] [a(X), (b(X), c(X))] :- d(X).":  "a(X) | b(X), c(X) :- d(X).",
	"[a(\"]\"),\n b(x)].":                   `a("]") | b(x).`,
	"h(X) :- a(X), (b(X) | c(X)), d(X).":    "h(X) :- a(X), b(X), d(X). h(X) :- a(X), c(X), d(X).",
	"?(X) :- (a(X), b(X)) | ((c(X)|d(X))).": "?(X) :- a(X), b(X) | c(X) | d(X).",

	"h(X) :- p(Y), Y = X.":          "h(X) :- p(X).",
	"h(X) :- X = Y, p(Y), Y = 1.":   "h(1) :- p(1).",
	"h(X) :- p(X), X = a, X = b.":   "",
	"h(X) :- p(X), X = 1, X = 1.0.": "h(1) :- p(1).",
	`h(X) :- p(X), a = "a".`:        "h(X) :- p(X).",
	"h(X, Y) :- X = Y.":             "h(X, X) :- ⊤(X).",
	"h(X) :- p(X, Y), Y = Z.":       "h(X) :- p(X, Y), ⊤(Y).",
	"X=a:-p(X).":                    "X = a :- p(X).",
	"?(X) :- p(Y), Y = X | q(X).":   "?(X) :- p(X) | q(X).",
	"?(X, Y) :- p(X), Y = a.":       "?(X, a) :- p(X).",
	"?(X) :- p(X), a = b | q(X).":   "?(X) :- q(X).",
}

func TestParse(t *testing.T) {
	for text, want := range readings {
		if theory, err := parse(text); err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := printed(theory); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestLabelsAndPositions(t *testing.T) {
	theory, err := parse("p(é). [r 1] q(X) :- a(X) | b(X).\n\n [q] ? :- a = b.")
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range theory.Rules[1:] {
		if r.Label != "r 1" || r.Position != (logic.Position{File: "f", Line: 1, Column: 7}) {
			t.Errorf("got %q at %#v", r.Label, r.Position)
		}
	}
	if q := theory.Queries[0]; q.Label != "q" || q.Position.Line != 3 || len(q.Branches) != 0 {
		t.Errorf("got %#v", q)
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"p(a)\nq(b).":               `f:2:1: expected ',', ':-' or '.', found "q(b)."`,
		"p(a":                       "f:1:4: expected ',' or ')', found the end",
		"p(a,).":                    "f:1:5: expected a term",
		"p :- q(a).":                "f:1:3: expected '(' after p",
		"?(X).":                     "expected ':-'",
		"ex:p(a).":                  `f:1:1: the prefix "ex:" is not declared`,
		`p("a).`:                    "f:1:3: this string has no closing",
		"[r p(a).\n[s] q(a).":       "f:1:1: this label has no closing",
		"p(_x).":                    "cannot start with '_'",
		"p(f(X)).":                  "function terms",
		"@import <a>":               "@import is not supported",
		"@prefixx":                  "unknown directive",
		"?(X) :- p(X) | q(Y).":      "answer variable X does not occur in every branch",
		"?(X) :- p(X) | X = a.":     "binds an answer variable in only some branches",
		"h(X) :- p(X) | q(Y).":      "head variable X occurs in some branches",
		strings.Repeat("(", 100000): "limit of 500 levels",

		"p(" + strings.Repeat("a,", limits.Arity) + "a).":        "limit of 500 arguments",
		"! :- " + strings.Repeat("p(a),", limits.Atoms) + "q().": "limit of 1000 atoms",
		strings.Repeat("p(X),", limits.Atoms) + "q().":           "limit of 1000 atoms",
		strings.Repeat("p(X),", 600) + "q() :- X=a | X=b.":       "multiplied out",
		strings.Repeat("(a()|b()),", 60) + "q().":                "multiplied out",
	} {
		if _, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50s: got %v, want %s", text, err, want)
		}
	}
}

func TestAGroundFactMayBeLong(t *testing.T) {
	theory, err := parse(strings.Repeat("p(a),", 5*limits.Atoms) + "q().")
	if err != nil || len(theory.Rules[0].Head[0]) != 5*limits.Atoms+1 {
		t.Fatal(err)
	}
}

func TestWhatLogicPrintsReadsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"a", "B", "not", "true", "7", "-", ".", ":", "é", " ", "\n", "\r", `"`, `\`, "%", ">", ")", "]", "\x01", "'"}
	text := func() (s string) {
		for range random.IntN(4) {
			s += pieces[random.IntN(len(pieces))]
		}
		return s
	}
	term := func() logic.Term {
		datatypes := []string{"", logic.XSD + "integer", logic.XSD + "decimal", logic.XSD + "boolean", text()}
		return []logic.Term{
			logic.Var("X"), logic.Name(text()), {Kind: logic.Blank, Text: text()},
			{Kind: logic.Literal, Text: text(), Language: "en-gb"}, logic.Typed(text(), datatypes[random.IntN(len(datatypes))]),
		}[random.IntN(5)]
	}
	conjunction := func(least int) (atoms []logic.Atom) {
		for range least + random.IntN(2) {
			a := logic.Atom{Predicate: logic.Predicate{Name: text(), Arity: random.IntN(3), Helper: random.IntN(4) == 0}}
			for range a.Predicate.Arity {
				a.Args = append(a.Args, term())
			}
			atoms = append(atoms, a)
		}
		return atoms
	}
	for range 5000 {
		rule := &logic.Rule{Body: conjunction(0), Position: logic.Position{File: "f", Line: 1, Column: 1}}
		for range random.IntN(3) {
			rule.Head = append(rule.Head, conjunction(1))
		}
		if random.IntN(4) == 0 {
			rule.Head = append(rule.Head, []logic.Atom{{Predicate: logic.Equality(), Args: []logic.Term{term(), term()}}})
		}
		query := &logic.Query{Branches: [][]logic.Atom{conjunction(1), conjunction(1)}, Position: logic.Position{File: "f", Line: 2, Column: 1}}
		rule.Text = rule.String()
		want := &logic.Theory{Rules: []*logic.Rule{rule}, Queries: []*logic.Query{query}}
		if got, err := parse(rule.String() + "\n" + query.String()); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%s\n%s\ndoes not read back: %v", rule, query, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`t{c: C, s: #sum(A)} :- hr.p{id: C, "a b": B}, not q(C, _), A = -(B + 1) * 2, if(B < 3, lcase("x"), 1.5) != "y".`)
	for text := range readings {
		f.Add(text)
	}
	placed := regexp.MustCompile(`^f:\d+:\d+: `)
	f.Fuzz(func(t *testing.T, text string) {
		file, err := source.New("f", text)
		if err != nil {
			return
		}
		theory, err := Parse(file)
		if err != nil {
			if !placed.MatchString(err.Error()) {
				t.Errorf("the error has no position: %v", err)
			}
			return
		}
		for _, rule := range theory.Rules {
			again, err := parse(rule.String())
			if err != nil || len(again.Rules) != 1 || again.Rules[0].String() != rule.String() {
				t.Fatalf("%s does not read back: %v", rule, err)
			}
		}
	})
}

func BenchmarkParse(b *testing.B) {
	for name, format := range map[string]string{
		"unary":    "<http://example.org/onto/C%07d>(X) :- <http://example.org/onto/C%07d>(X).\n",
		"arity 10": "<http://example.org/onto/C%07d>(A,B,C,D,E,F,G,H,I,J) :- <http://example.org/onto/C%07d>(A,B,C,D,E,F,G,H,I,J).\n",
		"one line": "p(c%d, c%d). ",
	} {
		var text strings.Builder
		for i := range 100_000 {
			fmt.Fprintf(&text, format, i, i/3)
		}
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(text.Len()))
			for b.Loop() {
				if _, err := parse(text.String()); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
