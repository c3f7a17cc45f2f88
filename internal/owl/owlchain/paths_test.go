package owlchain

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/logic"
)

// rule reads "head :- body", with atoms such as r(X,a) between spaces. It is Named if it starts with *.
func rule(text string) *logic.Rule {
	atoms := func(text string) (atoms []logic.Atom) {
		for _, word := range strings.Fields(text) {
			names := strings.FieldsFunc(word, func(c rune) bool { return strings.ContainsRune("*(,)", c) })
			a := owllogic.Apply(logic.Predicate{Name: names[0], Arity: len(names) - 1})
			for _, name := range names[1:] {
				if a.Args = append(a.Args, logic.Name(name)); name[0] < 'a' {
					a.Args[len(a.Args)-1] = logic.Var(name)
				}
			}
			atoms = append(atoms, a)
		}
		return atoms
	}
	head, body, _ := strings.Cut(text, ":-")
	return &logic.Rule{Head: [][]logic.Atom{atoms(head)}, Body: atoms(body), Named: text[0] == '*'}
}

func theoryOf(texts ...string) *logic.Theory {
	theory := &logic.Theory{}
	for _, text := range texts {
		theory.Rules = append(theory.Rules, rule(text))
	}
	return theory
}

type generator struct{ *rand.Rand }

func (g generator) class(of string) string { return fmt.Sprintf("c%d(%s)", g.IntN(3), of) }
func (g generator) constant() string       { return string(rune('a' + g.IntN(3))) }

// edge uses one of the roles from lo up to hi.
func (g generator) edge(lo, hi int, from, to string) string {
	if g.IntN(3) == 0 {
		from, to = to, from
	}
	return fmt.Sprintf("r%d(%s,%s)", lo+g.IntN(hi-lo), from, to)
}

func (g generator) any(from, to string) string { return g.edge(0, 4, from, to) }

// chain is mostly regular: its other steps come before its head.
func (g generator) chain() string {
	n := 1 + g.IntN(3)
	own := func(from, to string) string { return fmt.Sprintf("r%d(%s,%s)", n, from, to) }
	bodies := []string{
		own("X", "Y") + " " + own("Y", "Z"),
		own("X", "Y") + " " + g.edge(0, n, "Y", "Z"),
		g.edge(0, n, "X", "Y") + " " + own("Y", "Z"),
		g.edge(0, n, "X", "Y") + " " + g.edge(0, n, "Y", "Z"),
		g.edge(0, n, "X", "Y") + " " + g.edge(0, n, "Y", "W") + " " + g.edge(0, n, "W", "Z"),
		g.any("X", "Y") + " " + g.any("Y", "Z"),
	}
	return "*" + own("X", "Z") + " :- " + bodies[g.IntN(len(bodies))]
}

func (g generator) axiom() string {
	n := g.IntN(4)
	axioms := []string{
		g.edge(n, 4, "X", "Y") + " :- " + g.edge(0, n+1, "X", "Y"),
		g.any("X", "Y") + " :- " + g.edge(0, 1, "X", "Y") + " " + g.class("X"),
		g.any("X", g.constant()) + " :- " + g.class("X"),
		g.any("X", "X") + " :- " + g.class("X"),
		g.class("X") + " :- " + g.any("X", "Y"),
		g.class("X") + " :- " + g.any("X", g.constant()),
		g.class("Y") + " :- " + g.class("X") + " " + g.any("X", "Y"),
		g.class("X") + " :- " + g.any("X", "Y") + " " + g.any("Y", "Z") + " " + g.class("Z"),
	}
	return axioms[g.IntN(len(axioms))]
}

func (g generator) theory() []string {
	texts := []string{g.class("a"), g.class(g.constant()), g.any(g.constant(), g.constant()), g.any("a", "d")}
	for range 2 {
		texts = append(texts, g.edge(0, 3, "X", "Y")+" "+g.class("Y")+" :- "+g.class("X"))
	}
	for range 1 + g.IntN(3) {
		texts = append(texts, g.chain())
	}
	for range 1 + g.IntN(4) {
		texts = append(texts, g.axiom())
	}
	return texts
}

// Chains applied everywhere give the same facts and answers as their encoding does.
func TestEncodingIsComplete(t *testing.T) {
	g := generator{rand.New(rand.NewPCG(3, 4))}
	needed := 0
	for range rounds {
		texts := g.theory()
		question := rule("answer(X) :- " + g.any("X", "Y") + " " + g.class("Y") + " " + g.any("Y", "Z"))
		plain := slices.Concat(theoryOf(texts...).Rules, []*logic.Rule{question})
		want := chase(plain, false).visible()
		if len(chase(plain, true).visible()) < len(want) {
			needed++
		}

		theory := theoryOf(texts...)
		Encode(theory)
		expansion := New(theory).Expand(&logic.Query{Answer: []logic.Term{x}, Branches: [][]logic.Atom{question.Body}})
		rules := slices.Concat(theory.Rules, expansion.Rules, []*logic.Rule{{Body: expansion.Query.Branches[0], Head: question.Head}})
		got := chase(rules, true).visible()
		sound := !slices.ContainsFunc(got, func(fact string) bool { return !slices.Contains(want, fact) })
		if !sound || len(theory.Gaps) == 0 && len(got) < len(want) {
			t.Fatalf("%s\n%v\n got %v\nwant %v", strings.Join(texts, "\n"), question, got, want)
		}
	}
	if needed < rounds/40 {
		t.Errorf("only %d theories needed the encoding", needed)
	}
}

const rounds = 2500

const transitive = "*r(X,Z) :- r(X,Y) r(Y,Z)"

func TestNothingIsAddedWithoutNeed(t *testing.T) {
	for _, texts := range [][]string{
		{transitive, "s(X,Y) :- c(X)", "d(X) :- r(X,Y) c(Y)"},
		{transitive, "r(X,Y) :- c(X)", "d(X) :- r(X,Y)", "e(Y) :- r(X,Y)"},
		{"*r(X,Z) :- s(X,Y) r(Y,W) s(W,Z)"},
	} {
		theory := theoryOf(texts...)
		if Encode(theory); fmt.Sprint(theory) != fmt.Sprint(theoryOf(texts...)) {
			t.Errorf("%v became %v", texts, theory)
		}
	}
}

func TestGaps(t *testing.T) {
	wide := []string{"r0(X,Y) :- c(X)"}
	for i := range 40 {
		wide = append(wide, fmt.Sprintf("*r%d(X,Z) :- r%d(X,Y) r%[2]d(Y,Z)", i+1, i))
	}
	for want, texts := range map[string][]string{
		"not regular":               {"*r(X,Z) :- s(X,Y) r(Y,W) s(W,Z)", "s(X,Y) :- c(X)"},
		"r is transitive":           {transitive, "r(X,Y) :- c(X)", "s(X,Y) :- r(X,Y) c(X)"},
		"links unnamed individuals": {transitive, "r(X,Y) r(Y,Z) r(Z,X) :- c(X)"},
		"too many":                  wide,
	} {
		theory := theoryOf(texts...)
		if Encode(theory); len(theory.Gaps) == 0 || !strings.Contains(theory.Gaps[0].Reason, want) {
			t.Errorf("got %v, want a gap with %q", theory.Gaps, want)
		}
	}
}
