package rewriter_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

// describe gives each gap's line and what it affects, with * for anything and ! for a contradiction.
func describe(gaps []logic.Gap) string {
	var texts []string
	for _, gap := range gaps {
		text := fmt.Sprint(gap.Position.Line, ":")
		for _, p := range gap.Affects {
			text += " " + p.Name
		}
		if gap.AffectsAll {
			text += " *"
		}
		if gap.HidesViolation {
			text += " !"
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "; ")
}

func TestGapsAreJustThoseThatMatter(t *testing.T) {
	const transitive = "r(X, Z) :- r(X, Y), r(Y, Z).\n"
	const invented = transitive + "r(X, Y), e(Y) :- a(X). r(X, Y), e(Y) :- e(X).\n"
	const endlessKey = "X = Y :- t(Z, X, U), t(Z, Y, V).\nt(X, Y, Z) :- t(U, X, V).\n"
	const key = "X = Y :- r(Z, X), r(Z, Y).\n"
	const sameAs = "<http://www.w3.org/2002/07/owl#sameAs>(X, Y) :- r(X, Y).\n"
	const fork = "? :- r(X, Y), r(Y, Z), r(X, Z)"
	for _, c := range []struct{ name, text, empty, want string }{
		{name: "no guard, over database values", text: transitive},
		{name: "no guard, over invented values", text: invented + "b(X) :- r(X, Y).", want: "1: b r"},
		{name: "nothing can be invented", text: transitive + "r(X, Y), a(Y) :- a(X).", empty: "a"},
		{name: "a body that folds", text: "r(X, Y) :- a(X). b(X) :- r(X, Y), r(Y, Z), r(Z, U)."},
		{name: "a cyclic constraint", text: "r(X, Y), r(Y, X) :- a(X). ! :- r(X, Y), r(Y, Z), r(Z, X)."},
		{name: "another question", text: invented + "?(X) :- a(X)."},
		{name: "this question", text: invented + "?(X) :- r(X, Y).", want: "1: answer"},
		{name: "through a rule that cannot apply", text: invented + "b(X) :- r(X, Y), c(X). b(X) :- r(X, Y), d(X), c(X). b(X) :- a(X).", empty: "c", want: "1: r"},
		{name: "a constraint downstream", text: invented + "! :- r(X, X). ?(X) :- a(X).", want: "1: !"},
		{name: "a contradiction may decide a case", text: invented + "! :- r(X, X), c(X). b(X) | c(X) :- a(X). ?(X) :- b(X).", want: "1: answer !"},
		{name: "a cyclic query under disjunction", text: "r(X, Y), r(Y, X) | b(X) :- a(X). ! :- b(X), c(X).\n" + fork + "."},
		{name: "disjunction beside the cycle", text: "r(X, Y), r(Y, X) :- a(X). b(X) | c(X) :- a(X). ! :- c(X).\n" + fork + ", b(U)."},
		{name: "a key on database values", text: key + "b(Y) :- r(X, Y). c(X) :- a(X)."},
		{name: "a key on a chase that ends", text: key + "r(X, Y), b(Y) :- a(X)."},
		{name: "a key on an endless chase", text: endlessKey + "?(X) :- a(X).", want: "1: * !"},
		{name: "a key with no rows", text: endlessKey, empty: "t"},
		{name: "a key, and a question with no rows", text: endlessKey + "?(X) :- a(X).", empty: "a", want: "1: !"},
		{name: "equal constants", text: "k = m."},
		{name: "a gap that a key reads", text: invented + "Y = k :- r(X, X), b(Y). ?(X) :- b(X).", want: "1: !"},
		{name: "owl:sameAs", text: sameAs + "?(X) :- a(X)."},
		{name: "a gap that owl:sameAs reads", text: invented + sameAs[:len(sameAs)-2] + ", c(X), c(Y). ?(X) :- c(X).", want: "1: *"},
		{name: "one part ends, and one does not", text: invented + "s(X, Y) :- c(X). s(X, Z) :- s(X, Y), s(Y, Z).", want: "1: r"},
	} {
		t.Run(c.name, func(t *testing.T) {
			stored := func(p logic.Predicate) bool { return !p.Helper && p.Name != c.empty && p.Name != "answer" }
			if got := describe(prepare(t, c.text, rewriter.Options{Stored: stored}).Gaps()); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestAReadersGapReachesWhatItsPredicatesDerive(t *testing.T) {
	theory := chasetest.Parse(t, "c(X) :- b(X).")
	unary := func(name string) []logic.Predicate { return []logic.Predicate{{Name: name, Arity: 1}} }
	theory.Gaps = []logic.Gap{
		{Position: logic.Position{Line: 3}, Needs: unary("c"), Affects: unary("d")},
		{Position: logic.Position{Line: 2}, Needs: unary("a"), Affects: unary("b")},
		{Position: logic.Position{Line: 4}, Needs: unary("empty"), Affects: unary("b")},
	}
	stored := func(p logic.Predicate) bool { return p.Name == "a" }
	if got, want := describe(rewriter.Prepare(theory, rewriter.Options{Stored: stored}).Gaps()), "2: b c; 3: d"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestManyGapsAreAllKeptButNotAllListed(t *testing.T) {
	const n = 1000
	gaps := prepare(t, repeat(n, "r#(X, Y) :- a(X). r#(Y, Z) :- r#(X, Y). r#(X, Z) :- r#(X, Y), r#(Y, Z). c(Y) :- r#(X, Y). d#(X) :- c(X)."), rewriter.Options{}).Gaps()
	if len(gaps) != n || len(gaps[0].Affects) != n+2 || !slices.ContainsFunc(gaps, func(g logic.Gap) bool { return g.AffectsAll }) {
		t.Errorf("got %d gaps, of which the first affects %d predicates", len(gaps), len(gaps[0].Affects))
	}
}

func TestDirect(t *testing.T) {
	for query, want := range map[string]bool{
		"?(X, Y) :- r(X, Y).":                      true,
		"?(X) :- r(X, Y), a(Y).":                   true,
		"?(X) :- r(X, Y).":                         false,
		"?(X) :- " + logic.Top().String() + "(X).": false,
	} {
		if got := prepare(t, "r(X, Y) :- a(X). "+query, rewriter.Options{}).Direct(); got != want {
			t.Errorf("%s: got %v", query, got)
		}
	}
}
