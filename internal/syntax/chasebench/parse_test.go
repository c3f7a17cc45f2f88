package chasebench

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/syntax/dlgp"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

var readings = map[string]string{
	"a(?X), b (?X) ->\n c(?X,?Y) .":                              "f:1 c(X, Y) :- a(X), b(X).",
	"% key\na(?X,?Y),a(?X,?Z)->?Y=?Z.":                           "f:2 Y = Z :- a(X, Y), a(X, Z).",
	`a(D0-U0, "x y", 7, -1.5, 7up, http://e/a.b). a(?X)->b(?X).`: `f:1 a(<D0-U0>, "x y", 7, -1.5, <7up>, <http://e/a.b>). f:1 b(X) :- a(X).`,
	"q1(?id) <- a(?id, ?c), ?c = red.":                           "q1 id ?(V_id) :- a(V_id, red).",
	"q(?id) <- a(?id, ?V_id, ?a-b, ?a_b) .":                      "q id ?(V_id) :- a(V_id, V_id_2, V_a_b_3, V_a_b).",
	"a {\n x : STRING,\n y: INTEGER\n}\nb { }":                   "a/2 b/0",
}

func TestParse(t *testing.T) {
	for text, want := range readings {
		theory, err := Parse(&source.File{Name: "f", Text: text})
		if err != nil {
			t.Errorf("%s: %v", text, err)
			continue
		}
		var got []string
		for _, r := range theory.Rules {
			got = append(got, r.Position.String(), r.String())
		}
		for _, q := range theory.Queries {
			got = append(got, q.Label, q.Answer[0].Text, q.String())
		}
		for _, p := range theory.Declared {
			got = append(got, fmt.Sprintf("%s/%d", p, p.Arity))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"a(?X) -> b(?X)\nc(?X) -> d(?X) .": "f:2:1: expected ',' or '.'",
		"a(?X) .":                          "f:1:7: expected ',', '->' or '<-'",
		"a(? X) -> b(?X) .":                "the name of a variable",
		"q(?X) <- a(?Y) .":                 "answer variable X does not occur",
		"b(?X), c(?X) <- a(?X) .":          "one atom before '<-'",
		"not a(?X) -> b(?X) .":             "negation",
		"a(?X) -> b(f(?X)) .":              "function terms",
		"a { x STRING }":                   "f:1:7: expected a column",

		"a(" + strings.Repeat("x,", limits.Arity) + "x) .": "limit of 500 arguments",
		strings.Repeat("a(?X),", limits.Atoms+1):           "limit of 1000 atoms",
	} {
		if _, err := Parse(&source.File{Name: "f", Text: text}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50s: got %v, want %s", text, err, want)
		}
	}
}

func TestSniff(t *testing.T) {
	for text := range readings {
		if !Sniff(text) {
			t.Errorf("%q is ChaseBench", text)
		}
	}
	for _, text := range []string{
		"", "p(a).", "% a(?X) -> b(?X)\np(X) :- q(X).", `p("a(?X) -> b").`, "p(<http://e/a?X->).",
		"[a -> b] p(a).", "?(X) :- p(X).", "? :- p(a).", "@prefix a-: <e?x>", "p('''\n->''').",
	} {
		if Sniff(text) {
			t.Errorf("%q is DLGP", text)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range readings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := source.New("f", text)
		if err != nil {
			return
		}
		Sniff(file.Text)
		theory, err := Parse(file)
		if err != nil {
			return
		}
		for _, rule := range theory.Rules {
			if _, err := dlgp.Parse(&source.File{Text: rule.String()}); err != nil {
				t.Fatalf("%s is not DLGP: %v", rule, err)
			}
		}
	})
}
