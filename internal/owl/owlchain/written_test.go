package owlchain_test

import (
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/internal/owl/owlchain"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

func TestWrittenChainsAgreeWithTheChase(t *testing.T) {
	for _, l := range []chasetest.Description{{Chains: true}, {Chains: true, Tangles: true}} {
		t.Run(l.String(), func(t *testing.T) {
			complete := 0
			chasetest.Check(t, 60, func(t *rapid.T) {
				given := chasetest.DescriptionCases(l).Draw(t, "case")
				var questions []*logic.Rule
				wanted := func(p logic.Predicate) bool { return !p.Helper }
				if (chasetest.Dice{T: t}).OneIn(2) {
					questions = chasetest.Questions(given.Query)
					wanted = func(p logic.Predicate) bool { return p == chasetest.Answer(given.Query) }
				}
				want := chasetest.Chase(given.All(), questions...).Only(wanted)

				theory, questions, ok := owlchain.EncodeWritten(*chasetest.Parse(t, chasetest.Text(given.Rules)), questions)
				if !ok {
					return
				}
				problem := rewriter.Prepare(&theory, rewriter.Options{Questions: questions, MaxRules: 3000})
				datalog, err := problem.Saturate(t.Context())
				if errors.Is(err, rewriter.ErrTooManyRules) {
					t.Skip(err)
				} else if err != nil {
					t.Fatal(err)
				}
				got := chasetest.Chase(slices.Concat(datalog, given.Facts)).Only(wanted)
				if err := want.Judge(got.Lower, problem.Gaps() == nil); err != nil {
					t.Fatal(err)
				}
				if problem.Gaps() == nil {
					complete++
				}
			})
			if complete < 5 {
				t.Errorf("only %d cases leave no gap", complete)
			}
		})
	}
}
