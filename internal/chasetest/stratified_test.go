package chasetest

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/logic"
)

func TestStratifiedByHand(t *testing.T) {
	var rows []logic.Atom
	for _, r := range Parse(t, "paid(ann, 0.1). paid(ann, 0.1). paid(ann, 0.2). paid(bob, 5). paid(cy, 1).").Rules {
		rows = append(rows, r.Head[0][0])
	}
	rows[4].Args = []logic.Term{logic.Name("cy"), Null()}
	for rules, want := range map[string]string{
		"q(C, #sum(A), #count(A)) :- paid(C, A).":                                  "q(ann, 0.4, 2) q(bob, 5, 1)",
		"paid(bob, 5). paid(bob, 1). q(#avg(A)) :- paid(bob, A).":                  "q(3)",
		"q(#count(C)) :- paid(C, _). q(#count(C)) :- paid(C, A), A > 9.":           "q(0) q(3)",
		"q(#max(A)) :- paid(C, A), A > 9.":                                         "",
		"r(C, E) :- paid(C, 5). q(C) :- paid(C, _), not r(C, _).":                  "q(ann) q(cy)",
		"r(C, E) :- paid(C, _). q(#min(A)) :- paid(C, A), r(C, _).":                "q(0.1)",
		"r(C, E) :- paid(C, _). q(#sum(A)) :- paid(C, A), r(C, _).":                "",
		"r(bob, E). r(X, E) :- r(_, X). q(X) :- r(X, Y), not paid(Y, _).":          "",
		"q(B) :- paid(_, A), B = 1 / (A - 5) * 0. q(B) :- q(A), B = A + 1, B < 2.": "q(0) q(1)",
	} {
		got := Bounds{Lower: Stratified(Parse(t, rules).Rules, rows)}.Only(func(p logic.Predicate) bool { return p.Name == "q" })
		if text := strings.Join(slices.Sorted(maps.Keys(got.Lower.Facts)), " "); text != want {
			t.Errorf("%s gives %s, want %s", rules, text, want)
		}
	}
}

// A generator whose queries had no answers would let any fault pass.
func TestProgramsOftenHaveAnswers(t *testing.T) {
	all, answered := 0, 0
	Check(t, 100, func(t *rapid.T) {
		outcome := Programs().Draw(t, "program").Outcome(t)
		all++
		if slices.ContainsFunc(slices.Collect(maps.Values(outcome.Facts)), func(a logic.Atom) bool { return a.Predicate.Name == "answer" }) {
			answered++
		}
	})
	if 3*answered < all {
		t.Errorf("%d of %d programs have an answer", answered, all)
	}
}
