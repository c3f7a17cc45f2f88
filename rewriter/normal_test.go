package rewriter

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/chasetest"
)

// show writes a clause with x1, x2, … for its variables, and y1, y2, … for its invented values.
func (s *symbols) show(c *clause) string {
	side := func(atoms []atom, separator string) string {
		var texts []string
		for _, a := range atoms {
			var args []string
			for _, t := range a.args {
				if t.isInvented() {
					args = append(args, fmt.Sprint("y", t-firstInvented+1))
				} else {
					args = append(args, fmt.Sprint("x", t+1))
				}
			}
			texts = append(texts, s.predicates[a.pred].Name+"("+strings.Join(args, ",")+")")
		}
		return strings.Join(texts, separator)
	}
	if c.form == existential {
		return side(c.body, " ∧ ") + " → ∃ " + side(c.head, " ∧ ")
	}
	return side(c.body, " ∧ ") + " → " + side(c.head, " ∨ ")
}

// The thesis's Skolem term f(x) is an invented value here, and the atom of its arguments is the origin.
func TestNormalFormsOfTheThesis(t *testing.T) {
	for _, c := range []struct {
		name, rule string
		form       func(*naming, *tgd)
		want       []string
	}{
		{"variable normal form", "h1(X1, Z1, Y1, Y3), h2(Y1, Y3) :- b(Y2, X1, X3).", (*naming).headNormalForm, []string{
			"b(x1,x2,x3) → ∃ h1(x2,y1,y2,y3) ∧ h2(y2,y3)",
		}},
		{"head normal form", "h1(X1, Y1), h2(X2) :- b(X1, X2).", (*naming).headNormalForm, []string{
			"b(x1,x2) → h2(x2)",
			"b(x1,x2) → ∃ h1(x1,y1)",
		}},
		{"single head normal form and Skolemisation", "h1(Y1, X1, Y2), h2(Y2) | h3(Y1, X2) :- b(X1, X2).", (*naming).add, []string{
			"exists-1(x1) → h1(y1,x1,y2)",
			"exists-1(x1) → h2(y2)",
			"exists-2(x1) → h3(y1,x1)",
			"b(x1,x2) → exists-1(x1) ∨ exists-2(x2)",
		}},
		{"variable normal form of a simple rule", "h1(F, Y2, X3), h2(X3) | h3(Y2, G) :- b(Y2, X3).", (*naming).add, []string{
			"exists-1(x1,x2) → h1(y1,x1,x2)",
			"case-2(x1,x2) → exists-1(x1,x2)",
			"case-2(x1,x2) → h2(x2)",
			"exists-3(x1) → h3(x1,y1)",
			"b(x1,x2) → case-2(x1,x2) ∨ exists-3(x1)",
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			names := newNaming(newSymbols(0))
			c.form(names, names.symbols.tgd(chasetest.Parse(t, c.rule).Rules[0]))
			var got []string
			for _, clause := range names.clauses {
				got = append(got, names.symbols.show(clause))
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(c.want, "\n"))
			}
		})
	}
}

func TestVariableNormalFormIgnoresTheOrderOfAtoms(t *testing.T) {
	names := newNaming(newSymbols(0))
	for _, r := range chasetest.Parse(t, "h(X) :- a(Y), r(X, Y). h(U) :- r(U, V), a(V), a(V).").Rules {
		names.add(names.symbols.tgd(r))
	}
	if first, second := names.symbols.show(names.clauses[0]), names.symbols.show(names.clauses[1]); first != second {
		t.Errorf("%s differs from %s", first, second)
	}
}

// watching is a calculus that records the clauses that become active.
type watching struct {
	calculus
	active []*clause
}

func (w *watching) infer(given *clause) {
	w.active = append(w.active, given)
	w.calculus.infer(given)
}

func TestStepsOfTheThesis(t *testing.T) {
	const lifting = `t(X1, Y1, Y2) :- r(X1). u(X1, X2, Y) :- t(X1, X2, X3). p(X1), v(X1, X2) :- u(X1, X2, X3).
		m(X1) :- t(X1, X2, X3), v(X1, X2), s(X1).`
	const unifiers = "s(X1, X2, Y1, Y2), t(X1, X2, Y2) :- r(X1, X2). u(X4) :- s(X1, X2, X3, X4). p(Z1) :- t(Z1, Z2, Z3), u(Z3)."
	simple := func(n *naming, rules []*tgd) calculus { return newSimple(n, rules) }
	guarded := func(n *naming, rules []*tgd) calculus { return newGuarded(n, rules) }
	for _, c := range []struct {
		name, rules string
		calculus    func(*naming, []*tgd) calculus
		want        []string
	}{
		{"ORIGINAL and COMPOSITION", lifting, simple, []string{
			"t(x1,x2,x3) → p(x1)", "t(x1,x2,x3) → v(x1,x2)", "r(x1) → p(x1)", "t(x1,x2,x3) ∧ s(x1) → m(x1)", "r(x1) ∧ s(x1) → m(x1)",
		}},
		{"COMPOSITION tries every unifier", unifiers, simple, []string{
			"s(x1,x2,x3,x4) ∧ t(x1,x2,x4) → p(x1)", "s(x1,x2,x3,x4) ∧ t(x2,x1,x4) → p(x2)",
			"s(x1,x2,x3,x4) ∧ t(x1,x3,x4) → p(x1)", "s(x1,x2,x3,x4) ∧ t(x3,x1,x4) → p(x3)",
		}},
		{"EVOLVE", lifting, guarded, []string{
			"t(x1,x2,x3) → v(x1,x2)", "r(x1) → p(x1)", "r(x1) → ∃ t(x1,y1,y2) ∧ v(x1,y1)", "r(x1) ∧ s(x1) → m(x1)",
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := Prepare(chasetest.Parse(t, c.rules), Options{})
			w := &watching{calculus: c.calculus(newNaming(p.symbols), p.rules)}
			if _, err := p.run(context.Background(), w); err != nil {
				t.Fatal(err)
			}
			for _, want := range c.want {
				if !slices.ContainsFunc(w.active, func(c *clause) bool { return p.symbols.show(c) == want }) {
					t.Errorf("%s is not derived", want)
				}
			}
		})
	}
}
