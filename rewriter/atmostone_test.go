package rewriter_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

func TestAtMostOneAgreesWithTheChase(t *testing.T) {
	for _, l := range []chasetest.Description{{AtMostOne: true}, {AtMostOne: true, Tangles: true}} {
		t.Run(l.String(), func(t *testing.T) {
			chasetest.Check(t, 100, func(t *rapid.T) {
				given := chasetest.DescriptionCases(l).Draw(t, "case")
				questions := chasetest.Questions(given.Query)
				want := chasetest.Chase(given.All(), questions...)
				answer := chasetest.Answer(given.Query)
				agrees := func(options rewriter.Options, wanted func(logic.Predicate) bool) {
					options.MaxRules = 5000
					problem := rewriter.Prepare(&logic.Theory{Rules: given.Rules}, options)
					datalog, err := problem.Saturate(context.Background())
					if errors.Is(err, rewriter.ErrTooManyRules) {
						t.Skip(err)
					} else if err != nil {
						t.Fatal(err)
					}
					t.Log(chasetest.Text(datalog))
					if !l.Tangles && problem.Gaps() != nil && !hasGivenUp(problem) {
						t.Fatal("needless gaps:", problem.Gaps())
					}
					got := chasetest.Chase(slices.Concat(datalog, given.Facts))
					if err := want.Only(wanted).Judge(got.Only(wanted).Lower, problem.Gaps() == nil); err != nil {
						t.Fatal(err)
					}
				}
				agrees(rewriter.Options{}, func(p logic.Predicate) bool { return !p.Helper && p != answer })
				agrees(rewriter.Options{Questions: questions}, func(p logic.Predicate) bool { return p == answer })
			})
		})
	}
}

// hasGivenUp reports whether the trial saturation has passed its limit, as about one random case in a thousand does.
func hasGivenUp(problem *rewriter.Problem) bool {
	return slices.ContainsFunc(problem.Gaps(), func(gap logic.Gap) bool { return strings.Contains(gap.Reason, "too many ways") })
}

func TestChildrenMerge(t *testing.T) {
	const functional = "Y = Z :- f(X, Y), f(X, Z).\n"
	const both = "goal(X) :- f(X, Y), b(Y), c(Y).\n"
	const twoChildren = "f(X, Y), b(Y) :- a(X). f(X, Y), c(Y) :- a(X). a(Y) :- b(Y).\n"
	for _, c := range []struct {
		name, rules, data string
		want              bool
	}{
		{"with each other", functional + twoChildren + both, "a(k).", true},
		{"with a database value", functional + twoChildren + "goal(X) :- b(X), c(X).", "a(m). f(m, k).", true},
		{"with an invented parent", functional + twoChildren + "f(Y, X), a(Y) :- d(X). g(X, Y), d(Y) :- e(X). goal(X) :- g(X, Y), b(Y).", "e(k).", true},
		{"where the condition holds", "Y = Z :- d(X), f(X, Y), f(X, Z).\n" + twoChildren + both, "a(k). d(k).", true},
		{"and nowhere else", "Y = Z :- d(X), f(X, Y), f(X, Z).\n" + twoChildren + both, "a(k).", false},
		{"if both qualify", "Y = Z :- f(X, Y), f(X, Z), a(Y), a(Z). a(Y) :- c(Y).\n" + twoChildren + both, "a(k).", true},
		{"not if one does not", "Y = Z :- f(X, Y), f(X, Z), a(Y), a(Z).\n" + twoChildren + both, "a(k).", false},
		{
			"in each case", "Y = Z :- f(X, Y), f(X, Z), d(Y), d(Z). Y = Z :- f(X, Y), f(X, Z), e(Y), e(Z).\n" + twoChildren +
				"d(Y) | e(Y) :- f(X, Y). f(X, Y), d(Y), e(Y) :- a(X).\n" + both, "a(k).", true,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			for _, algorithm := range []rewriter.Algorithm{rewriter.Auto, rewriter.Disjunctive} {
				problem := prepare(t, c.rules, rewriter.Options{Algorithm: algorithm})
				datalog, err := problem.Saturate(t.Context())
				if err != nil || problem.Gaps() != nil {
					t.Fatal(err, problem.Gaps())
				}
				datalog = slices.DeleteFunc(datalog, func(r *logic.Rule) bool { return len(r.Head) == 0 })
				if got := entails(t, chasetest.Text(datalog)+c.data, "goal(k)"); got != c.want {
					t.Errorf("%s: got %v from\n%s", algorithm, got, chasetest.Text(datalog))
				}
			}
		})
	}
}

func TestOtherNeighboursKeepTheGap(t *testing.T) {
	const rules = "Y = Z :- f(X, Y), f(X, Z). f(Y, X), a(Y) :- a(X).\n"
	for name, more := range map[string]string{
		"the parent and a constant": "f(X, k) :- a(X).",
		"the parent and itself":     "f(X, X) :- a(X).",
		"an ancestor":               "f(X, Z) :- f(X, Y), f(Y, Z).",
	} {
		if prepare(t, rules+more, rewriter.Options{}).Gaps() == nil {
			t.Errorf("%s: there is no gap", name)
		}
	}
}

func TestManyChildrenDoNotGetEachOthersHeads(t *testing.T) {
	const children = 300
	for _, key := range []string{"Y = Z :- f(X, Y), f(X, Z).", "Y = Z :- one(X), f(X, Y), f(X, Z).", "Y = Z :- f(X, Y), f(X, Z), b1(Y), b1(Z)."} {
		rules := key + " a0(Y) :- b0(Y).\n" + repeat(children, "f(X, Y), b#(Y) :- a#(X). c#(X) :- f(X, Y), b#(Y).")
		if _, err := prepare(t, rules, rewriter.Options{MaxRules: 20 * children}).Saturate(t.Context()); err != nil {
			t.Errorf("%s: %v", key, err)
		}
	}
}

// Each set of these children has consequences of its own.
func TestAtMostOneLeavesGapsBeforeItExplodes(t *testing.T) {
	const n = 14
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, `r(X, Y), b%[1]d(Y), q%[1]d(Y), q%[2]d(Y) :- a%[1]d(X). r(Y, X), a%[3]d(Y) :- b%[1]d(X). m%[4]d(X) :- r(X, Y), q%[1]d(Y).
			Y = Z :- m%[1]d(X), r(X, Y), q%[1]d(Y), r(X, Z), q%[1]d(Z).
			Y = Z :- b%[1]d(X), r(Y, X), m%[1]d(Y), r(Z, X), m%[1]d(Z).
		`, i, (i+1)%n, (i+3)%n, (i+5)%n)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stopping := rewriter.Options{Progress: func(int) { cancel() }}
	if _, err := rewriter.PrepareContext(ctx, chasetest.Parse(t, text.String()), stopping); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled trial gave %v", err)
	}

	problem := rewriter.Prepare(chasetest.Parse(t, text.String()), rewriter.Options{MaxRules: 5000})
	if _, err := problem.Saturate(t.Context()); err != nil {
		t.Fatal(err)
	}
	if !hasGivenUp(problem) {
		t.Errorf("the gaps are %v", problem.Gaps())
	}
}
