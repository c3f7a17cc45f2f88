package rewriter_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

func TestFrontierGuardedRulesAgreeWithTheChase(t *testing.T) {
	for _, fragment := range []chasetest.Fragment{{}, {Disjunction: true}} {
		t.Run(fragment.String(), func(t *testing.T) {
			chasetest.Check(t, 40, func(t *rapid.T) {
				given := chasetest.FrontierGuardedCases(fragment).Draw(t, "case")
				want := chasetest.ChaseFrontierGuarded(given.All(), chasetest.Questions(given.Query)...)
				agreesOnFacts(t, given, want, rewriter.Auto, true)
				agreesOnAnswers(t, given, want, rewriter.Auto, true)
			})
		})
	}
}

// endless makes an infinite path from each a, so that no chase can stand in for the cuts.
const endless = "r(X, Y), n(Y) :- a(X). r(X, Y), n(Y) :- n(X).\n"

func TestCutsFindMatchesAcrossBags(t *testing.T) {
	const square = "m(X, Y) :- r(X, Y), r(U, X), s(V, X), r(U, W), s(V, W).\n"
	for _, c := range []struct {
		name, rules, data string
		want              bool
	}{
		{"the cycle is among the database's values", endless + square + "goal(X) :- m(X, Y), n(Y).", "a(k). r(u, k). s(v, k). r(u, w). s(v, w).", true},
		{"an edge of it is missing", endless + square + "goal(X) :- m(X, Y), n(Y).", "a(k). r(u, k). r(u, w). s(v, w).", false},
		{"it is in the bags above", endless + square + "s(X, Y) :- r(X, Y). b(X) :- m(X, Y). goal(X) :- r(X, Y), b(Y).", "a(k).", true},
		{
			"the head invents, and feeds the body", endless + "s(Y, Z), r(Y, Z) :- s(X, Y), r(X, U), r(W, U), s(W, Y).\n" +
				"s(X, Y), r(X, Y) :- a(X). goal(X) :- s(X, Y), s(Y, Z), s(Z, U).", "a(k).", true,
		},
		{"each piece of the head has its own guard", endless + "goal(X), b(Z) :- r(X, Y), r(Y, Z).", "a(k).", true},
		{
			"each case has another match", "r(X, Y), s(Y, Z), t(Z, X) | r(Y, Z), s(Z, X), t(X, Y) :- a(X). a(Y) :- r(X, Y).\n" +
				"goal(W) :- r(X, Y), s(Y, Z), t(Z, X), a(W).", "a(k).", true,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			if gaps := prepare(t, c.rules, rewriter.Options{}).Gaps(); gaps != nil {
				t.Fatal(gaps)
			}
			datalog := rewrite(t, c.rules, rewriter.Options{})
			if got := entails(t, datalog+c.data, "goal(k)"); got != c.want {
				t.Errorf("got %v from\n%s", got, datalog)
			}
		})
	}
}
