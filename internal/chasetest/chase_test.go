package chasetest

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/logic"
)

func describe(o Outcome) string {
	if o.Inconsistent {
		return "!"
	}
	return strings.Join(slices.Sorted(maps.Keys(o.Facts)), " ")
}

func TestChase(t *testing.T) {
	const endless = "a(k). r(X, Y), a(Y) :- a(X). "
	for _, c := range []struct{ name, text, lower, upper string }{
		{"from deep below", endless + "b(X) :- r(X, Y). c(X) :- r(X, Y), b(Y).", "a(k) b(k) c(k)", ""},
		{"a path of any length", endless + "?(X) :- r(X, Y), r(Y, Z), r(Z, U), r(U, V), r(V, W).", "a(k) answer(k)", ""},
		{"no cycle", endless + "? :- r(X, Y), r(Y, X).", "a(k)", ""},
		{"a fork", endless + "?(X, Z) :- r(X, Y), r(Z, Y).", "a(k) answer(k, k)", ""},
		{"a contradiction below", endless + "! :- r(X, Y), a(Y).", "!", ""},
		{"cases", "a(k) | b(k). c(X) :- a(X). c(X) :- b(X).", "c(k)", ""},
		{"bounds apart", endless + "r(X, Z) :- r(X, Y), r(Y, Z). ? :- r(X, X).", "a(k)", "a(k) answer()"},
		{"NULL", "r(k, <_:NULL>). a(X) :- r(X, Y). b(X) :- r(X, Y), r(X, Y). c(Y) :- r(X, Y).", "a(k)", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			theory := Parse(t, c.text)
			var questions []*logic.Rule
			for _, q := range theory.Queries {
				questions = Questions(q)
			}
			if c.upper == "" {
				c.upper = c.lower
			}
			if b := Chase(theory.Rules, questions...); describe(b.Lower) != c.lower || describe(b.Upper) != c.upper {
				t.Errorf("got %q to %q, want %q to %q", describe(b.Lower), describe(b.Upper), c.lower, c.upper)
			}
		})
	}
}

func TestOraclesAgree(t *testing.T) {
	Check(t, 300, func(t *rapid.T) {
		c := Cases(Fragment{}).Draw(t, "case")
		questions := Questions(c.Query)
		if err := groundBounds(slices.Concat(c.All(), questions)).Judge(closeBags(c.All(), questions), true); err != nil {
			t.Fatal(err)
		}
	})
}

// The property tests are only as good as their cases.
func TestInventedValuesMatter(t *testing.T) {
	const cases = 200
	for _, fragment := range []Fragment{{}, {Disjunction: true}, {Unguarded: true}, {Small: true}} {
		var exact, toFacts, toAnswers int
		for seed := range cases {
			c := Cases(fragment).Example(seed)
			full := slices.DeleteFunc(c.All(), func(r *logic.Rule) bool { return len((&vocabulary{}).rule(r).existential) > 0 })
			with, without := Chase(c.All(), Questions(c.Query)...), Chase(full, Questions(c.Query)...)
			isAnswer := func(p logic.Predicate) bool { return p == Answer(c.Query) }
			if with.Upper.Inconsistent {
				continue
			}
			if describe(with.Lower) == describe(with.Upper) {
				exact++
			}
			if with.Only(isAnswer).Lower.beyond(without.Lower) != nil {
				toAnswers++
			}
			if with.Only(func(p logic.Predicate) bool { return !isAnswer(p) }).Lower.beyond(without.Lower) != nil {
				toFacts++
			}
		}
		if exact < cases*3/4 || toFacts < cases/4 || toAnswers < cases/4 {
			t.Errorf("%v: of %d cases, %d are consistent and exact; invented values give facts in %d and answers in %d",
				fragment, cases, exact, toFacts, toAnswers)
		}
	}
}
