package rewriter_test

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

func traceOf(t *testing.T, text string, algorithm rewriter.Algorithm) string {
	t.Helper()
	var trace strings.Builder
	problem := prepare(t, text, rewriter.Options{Algorithm: algorithm})
	problem.Trace(&trace, private.Token{})
	if _, err := problem.Saturate(t.Context()); err != nil {
		t.Fatal(err)
	}
	return trace.String()
}

// The manual has EVOLVE and D-EVOLVE at length.
func TestTrace(t *testing.T) {
	for _, c := range []struct {
		algorithm   rewriter.Algorithm
		rules, want string
	}{
		{rewriter.Simple, "b(X) :- a(X). c(X) :- b(X), d(X).", `
% COMPOSITION
%   from  τ1 = a(X1) → b(X1)
%   and   τ2 = b(Z1) ∧ d(Z1) → c(Z1)
%   with  θ = {Z1 ↦ X1}
%   gives τ3 = a(X1) ∧ d(X1) → c(X1)
`},
		{rewriter.Simple, "r(X, Y) :- a(X). ! :- r(k, Y).", `
% ORIGINAL
%   from  τ1 = a(X1) → ∃Y1 r(X1, Y1)
%   and   τ2 = r(k, Z1) → ⊥
%   with  θ = {X1 ↦ k, Z1 ↦ Y1}
%   gives τ3 = a(k) → ⊥
`},
		{rewriter.Disjunctive, "r(X, Y, Z) :- a(X, Y). s(X, Z) | s(Y, Z) :- r(X, Y, Z). b(X) :- s(X, Z).", `
% FACTOR
%   from  τ5 = <exists-1>(X1, X2) → s(X1, f1(X1, X2)) ∨ s(X2, f1(X1, X2))
%   with  θ = {X2 ↦ X1}
`},
		{rewriter.Auto, "r(X, Y) :- a(X).", "<exists-1>(X1) → r(X1, f1(X1))\n%         dropped: it can lead to no new fact"},
		{rewriter.Auto, "a(X) :- a(X), b(X).", "dropped: a tautology"},
		{rewriter.Guarded, "a(X) :- b(X), c(X). a(X) :- b(X).", "τ2 subsumes τ1"},
	} {
		if got := traceOf(t, c.rules, c.algorithm); !strings.Contains(got, c.want) {
			t.Errorf("the trace of %s lacks %s\nIt is\n%s", c.rules, c.want, got)
		}
	}
}

var notComment = regexp.MustCompile(`(?m)^[^%]`)

func TestTracingChangesNoResult(t *testing.T) {
	chasetest.Check(t, 60, func(t *rapid.T) {
		fragment := chasetest.Fragment{Small: true, Unguarded: true, Disjunction: rapid.Bool().Draw(t, "disjunction")}
		given := chasetest.Cases(fragment).Draw(t, "case")
		for _, algorithm := range everyAlgorithm {
			options := rewriter.Options{Algorithm: algorithm, MaxRules: 100, Questions: chasetest.Questions(given.Query)}
			want, _ := rewriter.Prepare(&logic.Theory{Rules: slices.Clone(given.Rules)}, options).Saturate(context.Background())
			var trace strings.Builder
			traced := rewriter.Prepare(&logic.Theory{Rules: given.Rules}, options)
			traced.Trace(&trace, private.Token{})
			got, _ := traced.Saturate(context.Background())
			if chasetest.Text(got) != chasetest.Text(want) || notComment.MatchString(trace.String()) {
				t.Fatalf("%s gives\n%s\nand when traced\n%s%s", algorithm, chasetest.Text(want), &trace, chasetest.Text(got))
			}
		}
	})
}
