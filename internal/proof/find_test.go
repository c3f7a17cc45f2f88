package proof

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/syntax/dlgp"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

func parse(t testing.TB, text string) []*logic.Rule {
	t.Helper()
	file, err := source.New("test.dlgp", text)
	if err != nil {
		t.Fatal(err)
	}
	theory, err := dlgp.Parse(file)
	if err != nil {
		t.Fatal(err)
	}
	return theory.Rules
}

// question is the input of Find.
type question struct {
	rules  []*logic.Rule
	rows   []Row
	goal   Goal
	valued []logic.Predicate
}

func (q question) theory() logic.Theory { return logic.Theory{Rules: q.rules, Valued: q.valued} }

// ask reads a question. In rows the name null is NULL, and the goal ! is a contradiction.
func ask(t testing.TB, rules, rows, goal string) question {
	t.Helper()
	q := question{rules: parse(t, rules), goal: Contradiction()}
	for _, statement := range parse(t, rows) {
		for _, a := range statement.Head[0] {
			if i := slices.Index(a.Args, logic.Name("null")); i >= 0 {
				a.Args[i] = logic.Term{}
			}
			q.rows = append(q.rows, Row{Atom: a, Source: "table " + a.Predicate.Name})
		}
	}
	if goal != "!" {
		q.goal = Fact(parse(t, goal+".")[0].Head[0][0])
	}
	return q
}

// prove returns a proof that has passed Check.
func (q question) prove(t testing.TB) *Proof {
	t.Helper()
	p, err := Find(t.Context(), q.theory(), q.rows, q.goal)
	if err == nil {
		err = Check(p, q.theory(), q.rows, q.goal)
	}
	if err != nil {
		t.Fatalf("%s: %v", q.goal, err)
	}
	return p
}

func text(t testing.TB, p *Proof) string {
	t.Helper()
	var b strings.Builder
	if err := p.WriteText(&b); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

// lines repeats a template for i from 0 to n-1, with {i} and {j} replaced by i and i+1.
func lines(n int, template string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(strings.ReplaceAll(strings.ReplaceAll(template, "{i}", fmt.Sprint(i)), "{j}", fmt.Sprint(i+1)) + "\n")
	}
	return b.String()
}

const top = "<http://www.w3.org/2002/07/owl#Thing>"

func TestDataValuesAreNoIndividuals(t *testing.T) {
	const rules = "@top thing\nany(X) :- thing(X)."
	for goal, want := range map[string]error{`any(ann)`: nil, `any("Ann")`: ErrNotFound} {
		q := ask(t, rules, `name(ann, "Ann").`, goal)
		q.prove(t)
		q.valued = []logic.Predicate{{Name: "name", Arity: 2}}
		if _, err := Find(t.Context(), q.theory(), q.rows, q.goal); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", goal, err, want)
		}
	}
}

func TestFind(t *testing.T) {
	const none = "not found"
	for _, c := range []struct{ name, rules, rows, goal, want string }{
		{"a row", "", "p(a). p(b).", "p(a)", "[p(a)]"},
		{"a stated fact", "p(a), p(b).", "", "p(b)", "[]"},
		{"the shortest way", "r(X) :- q(X). q(X) :- p(X). r(X) :- s(X).", "p(a). s(a).", "r(a)", "[s(a)]"},
		{"unguarded", "e(X, Z) :- e(X, Y), e(Y, Z).", "e(a, b). e(b, c). e(c, d). e(d, f).", "e(a, d)", "[e(a, b) e(b, c) e(c, d)]"},
		{"a join away from the goal", "j(X, Z) :- e(X, Y), e(Y, Z). g(a) :- j(X, Z), p(Z).", "e(b, c). e(c, d). p(d).", "g(a)", "[e(b, c) e(c, d) p(d)]"},
		{"a fact with variables", "r(a, X), s(X). t(X) :- r(X, Y), s(Y).", "", "t(a)", "[]"},
		{"a disjunctive fact", "p(a) | q(a). r(X) :- p(X). r(X) :- q(X).", "", "r(a)", "[]"},
		{"one case is not enough", "p(a) | q(a). r(X) :- p(X).", "", "r(a)", none},
		{"no split where none is needed", "q(X) | r(X) :- p(X). g(X) :- q(X). g(X) :- r(X). r(X) :- t(X, Y). t(X, Y) :- s(X).", "p(a). s(a).", "g(a)", "[s(a)]"},
		{"a value invented in a case", "r(X, Y), s(Y) | t(X) :- p(X). t(X) :- r(X, Y), s(Y).", "p(a).", "t(a)", "[p(a)]"},
		{"a contradiction below", "r(X, Y), q(Y) :- p(X). s(Y) :- r(X, Y), t(X). ! :- q(X), s(X).", "p(a). p(b). t(b).", "!", "[p(b) t(b)]"},
		{"a contradiction proves no fact", "! :- p(X). q(X) :- r(X).", "p(a). r(b).", "q(a)", none},
		{"an endless chase", "r(X, Y), p(Y) :- p(X). g(X) :- r(X, Y), q(Y).", "p(a). q(b).", "g(a)", none},
		{"invented values differ", "r(X, Y), r(X, Z), s(Y), t(Z) :- p(X). g(X) :- r(X, Y), s(Y), t(Y).", "p(a).", "g(a)", none},
		{"values are not shared", "r(X, Y) :- p(X). g(X) :- r(X, Y), r(Z, Y), q(Z).", "p(a). p(b). q(b).", "g(a)", none},
		{"NULL matches a lone variable", "q(X) :- p(X, Y).", "p(a, null).", "q(a)", "[p(a, NULL)]"},
		{"NULL joins nothing", "q(X) :- p(X, Y), r(Y).", "p(a, null). r(null).", "q(a)", none},
		{"NULL reaches no head", "q(X), unused(Y) :- p(X, Y).", "p(a, null).", "q(a)", none},
		{"equality is not used", "X = Y :- e(X, Y).", "e(a, b). p(a).", "p(b)", none},
		{"every value", "q(X) :- " + top + "(X).", "p(b). p(a).", "q(a)", "[p(a)]"},
		{"every invented value", "q(X) :- " + top + "(X). r(X, Y) :- p(X). g(X) :- r(X, Y), q(Y).", "p(a).", "g(a)", "[p(a)]"},
		{"NULL is no value", "q(X) :- p(X, Y), " + top + "(Y).", "p(a, null).", "q(a)", none},
	} {
		t.Run(c.name, func(t *testing.T) {
			q := ask(t, c.rules, c.rows, c.goal)
			if c.want == none {
				if _, err := Find(t.Context(), q.theory(), q.rows, q.goal); !errors.Is(err, ErrNotFound) {
					t.Errorf("got %v", err)
				}
			} else if got := fmt.Sprint(q.prove(t).Rows()); got != c.want {
				t.Errorf("got the rows %s, want %s", got, c.want)
			}
		})
	}
}

func TestConstraintsAreThoseViolated(t *testing.T) {
	q := ask(t, "q(X) | r(X) :- p(X). ! :- q(X). ! :- s(X). ! :- r(X).", "p(a).", "!")
	if got, want := q.prove(t).Constraints(), []*logic.Rule{q.rules[1], q.rules[3]}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLargeInputsHaveProofsOfLinearSize(t *testing.T) {
	// Each value gets six children, and one path of twelve steps through them matters.
	maze := lines(6, "r{i}(X, Y), node(Y) :- node(X).") + "back12(X) :- down12(X)."
	for level, turn := range []int{3, 1, 4, 1, 5, 0, 2, 5, 3, 5, 4, 2} {
		maze += fmt.Sprintf("down%[2]d(Y) :- r%[3]d(X, Y), down%[1]d(X). back%[1]d(X) :- r%[3]d(X, Y), back%[2]d(Y).", level, level+1, turn)
	}
	for _, c := range []struct {
		name, rules, rows, goal string
		steps                   int
	}{
		{"a maze", maze, "node(a). down0(a).", "back0(a)", 40},
		{"a deep proof", "p(Y) :- p(X), e(X, Y).", "p(c0)." + lines(10_000, "e(c{i}, c{j})."), "p(c10000)", 20_001},
		{"a transitive closure", "e(X, Z) :- e(X, Y), e(Y, Z).", lines(3000, "e(c{i}, c{j})."), "e(c0, c3000)", 6000},
		{"deep values", lines(1000, "r(X, Y), p{j}(Y) :- p{i}(X).") + "q(X) :- p1000(X). q(X) :- r(X, Y), q(Y).", "p0(a).", "q(a)", 2002},
		{"many rules", lines(10_000, "p{j}(X) :- p{i}(X). r(X, Y), q{i}(Y) :- p{i}(X). g(X) :- r(X, Y), q{i}(Y), z(Y)."), "p0(a). z(b).", "p50(a)", 51},
		{"many rows", lines(100, "p{j}(X) :- p{i}(X)."), lines(50_000, "p0(c{i})."), "p100(c49999)", 101},
		{"splits in a row", "l(Y) | r(Y) :- p(X), e(X, Y). p(X) :- l(X). p(X) :- r(X).", "p(c0)." + lines(500, "e(c{i}, c{j})."), "p(c500)", 3001},
		{"splits side by side", lines(40, "l{i}(X) | r{i}(X) :- p(X). q{i}(X) :- l{i}(X). q{i}(X) :- r{i}(X).") + "g(X) :- " + lines(40, "q{i}(X),") + "p(X).", "p(a).", "g(a)", 203},
		{"nested splits", "g(a) | p(Y) :- p(X), e(X, Y). ! :- p(c500).", "p(c0)." + lines(500, "e(c{i}, c{j})."), "g(a)", 2002},
		{"needless splits", lines(40, "l{i}(X) | r{i}(X) :- p(X). ! :- l{i}(X), r{i}(X).") + "l(X) | r(X) :- p(X). g(X) :- l(X). ! :- r(X).", "p(a).", "g(a)", 6},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := ask(t, c.rules, c.rows, c.goal).prove(t)
			if steps, size := len(p.outline()), len(text(t, p)); steps > c.steps || size > 400*c.steps {
				t.Errorf("got %d steps in %d bytes, want at most %d steps", steps, size, c.steps)
			}
		})
	}
}

func TestSearchIsBounded(t *testing.T) {
	// The goal needs a loop, which there is only while values are shared.
	q := ask(t, "r(X, Y), p(Y) :- p(X). g(a) :- r(X, X).", "p(a).", "g(a)")
	p := compile(q.theory(), q.rows, q.goal.atom)
	if _, err := newChase(p, p.rows, &budget{ctx: t.Context(), limit: 100_000}).prove(); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Find(ctx, q.theory(), q.rows, q.goal); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
