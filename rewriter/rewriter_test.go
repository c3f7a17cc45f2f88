package rewriter_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

var everyAlgorithm = []rewriter.Algorithm{rewriter.Auto, rewriter.Guarded, rewriter.Simple, rewriter.Disjunctive}

// prepare takes a query in the text as the question.
func prepare(t *testing.T, text string, options rewriter.Options) *rewriter.Problem {
	t.Helper()
	theory := chasetest.Parse(t, text)
	for _, q := range theory.Queries {
		options.Questions = chasetest.Questions(q)
	}
	return rewriter.Prepare(theory, options)
}

func rewrite(t *testing.T, text string, options rewriter.Options) string {
	t.Helper()
	datalog, err := prepare(t, text, options).Saturate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return chasetest.Text(datalog)
}

func entails(t *testing.T, text, union string) bool {
	t.Helper()
	theory := chasetest.Parse(t, text+" ? :- "+union+".")
	certain := chasetest.Chase(theory.Rules, chasetest.Questions(theory.Queries[0])...).Lower
	_, found := certain.Facts["answer()"]
	return found || certain.Inconsistent
}

func repeat(n int, format string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(strings.NewReplacer("#", fmt.Sprint(i), "+", fmt.Sprint(i+1)).Replace(format) + "\n")
	}
	return text.String()
}

// exploding has 2^24 ways to a goal, and no shorter rewriting without new predicates.
var exploding = "r(X, Y), c0(Y) :- a(X). goal(X) :- r(X, Y), c24(Y).\n" +
	repeat(24, "c+(Y) :- r(X, Y), c#(Y), left#(X). c+(Y) :- r(X, Y), c#(Y), right#(X).")

func TestTheLimitNamesThePredicatesResponsible(t *testing.T) {
	for _, algorithm := range everyAlgorithm {
		_, err := prepare(t, "other(X) :- thing(X). "+exploding, rewriter.Options{Algorithm: algorithm, MaxRules: 500}).Saturate(t.Context())
		if !errors.Is(err, rewriter.ErrTooManyRules) {
			t.Fatalf("%s: got %v", algorithm, err)
		}
		message := err.Error()
		if !strings.Contains(message, "limit of 500 derived rules") || !strings.Contains(message, "--max-rules") ||
			!strings.Contains(message, "c1") && !strings.Contains(message, "left") && !strings.Contains(message, "right") ||
			strings.Contains(message, "other") || strings.Contains(message, "exists") {
			t.Errorf("%s: %s", algorithm, message)
		}
	}
}

func TestCancellingStopsAtOnce(t *testing.T) {
	for _, algorithm := range everyAlgorithm {
		ctx, cancel := context.WithCancelCause(t.Context())
		cause, reports := errors.New("enough"), 0
		progress := func(int) {
			if reports++; reports == 2 {
				cancel(cause)
			}
		}
		_, err := prepare(t, exploding, rewriter.Options{Algorithm: algorithm, Progress: progress}).Saturate(ctx)
		if cancel(nil); !errors.Is(err, cause) || reports != 2 {
			t.Errorf("%s: got %v after %d reports", algorithm, err, reports)
		}
	}
}

func TestEveryRunGivesTheSameBytes(t *testing.T) {
	for seed := range 20 {
		c := chasetest.Cases(chasetest.Fragment{Small: true, Unguarded: true}).Example(seed)
		text := chasetest.Text(c.All()) + c.Query.String()
		for _, algorithm := range everyAlgorithm {
			options := rewriter.Options{Algorithm: algorithm}
			if first, second := rewrite(t, text, options), rewrite(t, text, options); first != second {
				t.Errorf("%s gives\n%s\nand then\n%s", algorithm, first, second)
			}
		}
	}
}

func TestHelpersAreNamedUnlikeTheInput(t *testing.T) {
	const rules = `r(X, Y), b(Y) :- a(X). r(X, Y), b(Y) :- a2(X). c(X), d(X) :- r(X, Y), b(Y).
		<urn:rewrite-sql:exists-1>(X) :- e(X). <urn:rewrite-sql:exists-2>(X, X) :- e(X). <exists-3>(X) :- e(X).`
	datalog := rewrite(t, rules, rewriter.Options{})
	if !strings.Contains(datalog, "c(X) :- <urn:rewrite-sql:exists-3>(X).") {
		t.Errorf("the new helper should be the third:\n%s", datalog)
	}
	if facts := "a(k). e(m)."; !entails(t, datalog+facts, "c(k), d(k)") || entails(t, datalog+facts, "c(m)") {
		t.Errorf("helpers were confused:\n%s", datalog)
	}
}

func TestAlgorithmsRefuseWhatTheyCannotDo(t *testing.T) {
	for algorithm, want := range map[rewriter.Algorithm]string{
		rewriter.Guarded: "test.dlgp:2: the guarded saturation takes no disjunction",
		rewriter.Simple:  "test.dlgp:2: the simple saturation takes no disjunction",
		"quick":          `there is no algorithm "quick"`,
	} {
		_, err := prepare(t, "a(k).\nb(X) | c(X) :- a(X).", rewriter.Options{Algorithm: algorithm}).Saturate(t.Context())
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestDerivedRulesKnowTheirOrigins(t *testing.T) {
	const rules = "r(X, Y) :- a(X).\nb(Y) :- r(X, Y).\nother(X) :- a(X).\nc(X) :- r(X, Y), b(Y)."
	for _, algorithm := range everyAlgorithm {
		datalog, err := prepare(t, rules, rewriter.Options{Algorithm: algorithm}).Saturate(t.Context())
		lines := 0
		for _, r := range datalog {
			for _, origin := range r.Origins() {
				if r.String() == "c(X) :- a(X)." {
					lines |= 1 << origin.Position.Line
				}
			}
		}
		if err != nil || lines != 1<<1|1<<2|1<<4 {
			t.Errorf("%s: got the lines %b, and %v", algorithm, lines, err)
		}
	}
}

// Each case needs a refinement that random rules rarely call for.
func TestRareInferences(t *testing.T) {
	for _, c := range []struct{ name, rules, facts, follows string }{{
		"two alternatives coincide",
		"t(X, Z, Y) :- e(X, Z). a(X, Y) | a(Z, Y) :- t(X, Z, Y). g(X) :- t(X, Z, Y), a(X, Y), a(Z, Y).", "e(k, k).", "g(k)",
	}, {
		"a query must not subsume the steps of its own rewriting",
		"r(X, Y), r(Y, Z), s(X, Z) :- a(X). s(Y, Y) :- b(X). ? :- r(X, Y), r(Y, Z), s(X, Z), r(X, U), r(U, V), s(X, V).", "a(k).", "answer()",
	}} {
		for _, algorithm := range []rewriter.Algorithm{rewriter.Auto, rewriter.Disjunctive} {
			datalog := rewrite(t, c.rules, rewriter.Options{Algorithm: algorithm})
			if !entails(t, strings.ReplaceAll(datalog, "answer", "yes")+c.facts, strings.ReplaceAll(c.follows, "answer", "yes")) {
				t.Errorf("%s, in %s:\n%s", c.name, algorithm, datalog)
			}
		}
	}
}

func TestTopHoldsOfEveryValue(t *testing.T) {
	top := logic.Top().String()
	rules := fmt.Sprintf("r(X, Y) :- a(X). b(X) :- %s(X). c(X) :- r(X, Y), b(Y). d(k) :- never(X).", top)
	for _, algorithm := range everyAlgorithm {
		if datalog := rewrite(t, rules, rewriter.Options{Algorithm: algorithm}); !entails(t, datalog+"a(m).", "b(m), c(m), b(k)") {
			t.Errorf("%s:\n%s", algorithm, datalog)
		}
	}
}

// The steps of the loop stand in for time, which a test cannot rely on.
func TestWorkGrowsWithTheRules(t *testing.T) {
	const n = 3000
	for name, text := range map[string]string{
		"a chain":              repeat(n, "c+(X) :- c#(X).") + fmt.Sprintf("r(X, Y), c0(Y) :- a(X). b(X) :- r(X, Y), c%d(Y).", n),
		"a chain of values":    repeat(n, "t(X, k+) :- t(X, k#).") + fmt.Sprintf("r(X, Y), t(Y, k0) :- a(X). b(X) :- r(X, Y), t(Y, k%d).", n),
		"one table of triples": repeat(n, "t(X, r, Y), t(Y, type, k#) :- t(X, type, j#). t(X, type, m#) :- t(X, r, Y), t(Y, type, k#)."),
	} {
		reports := 0
		if rewrite(t, text, rewriter.Options{Progress: func(int) { reports++ }}); reports > 20 {
			t.Errorf("%s: %d reports of progress", name, reports)
		}
	}
}

// The Skolem chase leaves the 2 in a helper alone, where it is still a name.
func TestANameInAnEqualityWithAnInventedValueMerges(t *testing.T) {
	datalog := rewrite(t, "b(E), a(E) :- z(). <http://www.w3.org/2002/07/owl#sameAs>(N, 2) :- a(N). ?(A) :- b(A).", rewriter.Options{})
	if !entails(t, datalog+"z(). a(k).", "answer(k)") {
		t.Errorf("k is no answer of:\n%s", datalog)
	}
}

// The first rule's constant ends up in a rule that transfers make, beside their helpers.
func TestAGapOfATransferNamesNoHelper(t *testing.T) {
	problem := prepare(t, `s(E, X), r(E, X) :- r(X, k). s(Y, 1) :- s(N, Y).
		<http://www.w3.org/2002/07/owl#sameAs>(X, U) :- r(X, Y), r(U, Y).`, rewriter.Options{})
	if problem.Gaps() == nil {
		t.Error("there is no gap")
	}
}
