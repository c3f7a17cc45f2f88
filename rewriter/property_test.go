package rewriter_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

func TestAlgorithmsAgreeWithTheChase(t *testing.T) {
	const auto, guarded, simple, disjunctive = rewriter.Auto, rewriter.Guarded, rewriter.Simple, rewriter.Disjunctive
	for _, c := range []struct {
		fragment   chasetest.Fragment
		algorithms []rewriter.Algorithm
	}{
		{chasetest.Fragment{Small: true}, []rewriter.Algorithm{auto, guarded, simple, disjunctive}},
		{chasetest.Fragment{Small: true, Unguarded: true}, []rewriter.Algorithm{auto, guarded, simple, disjunctive}},
		{chasetest.Fragment{}, []rewriter.Algorithm{auto, guarded, disjunctive}},
		{chasetest.Fragment{Unguarded: true}, []rewriter.Algorithm{auto, guarded, disjunctive}},
		{chasetest.Fragment{Disjunction: true}, []rewriter.Algorithm{auto, disjunctive}},
		{chasetest.Fragment{Disjunction: true, Unguarded: true}, []rewriter.Algorithm{auto, disjunctive}},
		{chasetest.Fragment{Small: true, Unguarded: true, Equality: chasetest.Keys}, []rewriter.Algorithm{auto}},
		{chasetest.Fragment{Small: true, Unguarded: true, Equality: chasetest.Merges}, []rewriter.Algorithm{auto}},
	} {
		t.Run(c.fragment.String(), func(t *testing.T) {
			chasetest.Check(t, 120, func(t *rapid.T) {
				given := chasetest.Cases(c.fragment).Draw(t, "case")
				want := chasetest.Chase(given.All(), chasetest.Questions(given.Query)...)
				for _, algorithm := range c.algorithms {
					agreesOnFacts(t, given, want, algorithm, !c.fragment.Unguarded)
					agreesOnAnswers(t, given, want, algorithm, !c.fragment.Unguarded && !c.fragment.Disjunction)
				}
			})
		})
	}
}

// saturate returns Datalog, read back from its text. It skips the rare case that explodes.
func saturate(t *rapid.T, rules []*logic.Rule, options rewriter.Options) ([]*logic.Rule, *rewriter.Problem) {
	if options.MaxRules = 2000; options.Algorithm == rewriter.Simple {
		options.MaxRules = 200
	}
	problem := rewriter.Prepare(&logic.Theory{Rules: rules}, options)
	datalog, err := problem.Saturate(context.Background())
	if errors.Is(err, rewriter.ErrTooManyRules) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	t.Logf("%s gives:\n%s", options.Algorithm, chasetest.Text(datalog))
	for _, r := range datalog {
		if !isDatalog(r) {
			t.Fatalf("%s is not Datalog", r)
		}
	}
	return chasetest.Parse(t, chasetest.Text(datalog)).Rules, problem
}

func isDatalog(r *logic.Rule) bool {
	isUnbound := func(v logic.Term) bool {
		return v.IsVar() && !slices.ContainsFunc(r.Body, func(a logic.Atom) bool { return slices.Contains(a.Args, v) })
	}
	return !slices.ContainsFunc(r.Head, func(c []logic.Atom) bool { return len(c) != 1 || slices.ContainsFunc(c[0].Args, isUnbound) })
}

// judge holds Datalog to the chase. It must be complete for each predicate that no gap names.
func judge(t *rapid.T, datalog []*logic.Rule, want chasetest.Bounds, wanted func(logic.Predicate) bool, gaps []logic.Gap) {
	got := chasetest.Chase(datalog)
	if got.Upper.Inconsistent && !got.Lower.Inconsistent {
		t.Skip("the oracle stopped before the Datalog's fixpoint")
	}
	if err := want.Judge(got.Only(wanted).Lower, false); err != nil {
		t.Fatal(err)
	}
	if want.Lower.Inconsistent && slices.ContainsFunc(gaps, func(g logic.Gap) bool { return g.HidesViolation }) {
		return
	}
	promised := func(p logic.Predicate) bool {
		return wanted(p) && !slices.ContainsFunc(gaps, func(g logic.Gap) bool { return g.AffectsAll || slices.Contains(g.Affects, p) })
	}
	if err := want.Only(promised).Judge(got.Only(promised).Lower, true); err != nil {
		t.Fatal(err, gaps)
	}
}

// agreesOnFacts saturates with no knowledge of the data. Where names merge, that leaves a predicate
// which no rule mentions without congruence, so only the others are judged.
func agreesOnFacts(t *rapid.T, c chasetest.Case, want chasetest.Bounds, algorithm rewriter.Algorithm, complete bool) {
	datalog, problem := saturate(t, c.Rules, rewriter.Options{Algorithm: algorithm})
	if complete && problem.Gaps() != nil {
		t.Fatal("needless gaps:", problem.Gaps())
	}
	isMentioned := map[logic.Predicate]bool{}
	for _, r := range c.Rules {
		for _, a := range slices.Concat(r.Body, slices.Concat(r.Head...)) {
			isMentioned[a.Predicate] = true
		}
	}
	isWritten := func(p logic.Predicate) bool { return isMentioned[p] && !p.Helper && p != equality.SameAs() }
	judge(t, slices.Concat(datalog, c.Facts), want, isWritten, problem.Gaps())
}

// agreesOnAnswers saturates just what the query and the data need.
func agreesOnAnswers(t *rapid.T, c chasetest.Case, want chasetest.Bounds, algorithm rewriter.Algorithm, complete bool) {
	stored := func(p logic.Predicate) bool {
		return slices.ContainsFunc(c.Facts, func(f *logic.Rule) bool { return f.Head[0][0].Predicate == p })
	}
	questions := chasetest.Questions(c.Query)
	datalog, problem := saturate(t, c.Rules, rewriter.Options{Algorithm: algorithm, Stored: stored, Questions: questions})
	if complete && problem.Gaps() != nil {
		t.Fatal("needless gaps:", problem.Gaps())
	}
	isAnswer := func(p logic.Predicate) bool { return p == chasetest.Answer(c.Query) }
	judge(t, slices.Concat(datalog, c.Facts), want, isAnswer, problem.Gaps())
	if problem.Direct() {
		whole, _ := saturate(t, c.Rules, rewriter.Options{Algorithm: algorithm, Stored: stored})
		judge(t, slices.Concat(whole, questions, c.Facts), want, isAnswer, problem.Gaps())
	}
}
