package rewriter_test

import (
	"slices"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

// The examples of chapters 4 and 5 that have a database, or a consequence that one can show.
func TestExamplesOfTheThesis(t *testing.T) {
	for _, c := range []struct {
		name, rules, facts string
		// follows and open are unions that the rewriting must, and must not, entail.
		follows, open []string
	}{{
		name: "lifting rules to ancestors",
		rules: `t(X1, Y1, Y2) :- r(X1). u(X1, X2, Y) :- t(X1, X2, X3). p(X1), v(X1, X2) :- u(X1, X2, X3).
			m(X1) :- t(X1, X2, X3), v(X1, X2), s(X1).`,
		facts: "r(c). s(c). r(d).", follows: []string{"p(c), m(c)", "p(d)"}, open: []string{"m(d)", "v(c, c)"},
	}, {
		name:  "the choice of unifiers",
		rules: "s(X1, X2, Y1, Y2), t(X1, X2, Y2) :- r(X1, X2). u(X4) :- s(X1, X2, X3, X4). p(Z1) :- t(Z1, Z2, Z3), u(Z3).",
		facts: "r(c, d).", follows: []string{"p(c)"}, open: []string{"p(d)", "u(c) | u(d)"},
	}, {
		name:  "head normal form fails under disjunction",
		rules: "p(X, Y), r(X) | s(X, Y), t(X) :- b(X). r(X1) :- s(X1, X2), t(X1).",
		facts: "b(c).", follows: []string{"r(c)"}, open: []string{"t(c)"},
	}, {
		name:  "and what it gives is weaker",
		rules: "p(X, Y) | s(X, Y) :- b(X). r(X) | t(X) :- b(X). r(X1) :- s(X1, X2), t(X1).",
		facts: "b(c).", follows: []string{"r(c) | t(c)"}, open: []string{"r(c)"},
	}, {
		name:  "immediate full consequences",
		rules: "h1(X, Y), h2(X), h3(X) | h4(X) :- b(X).",
		facts: "b(c).", follows: []string{"h2(c), h3(c) | h4(c)"}, open: []string{"h2(c)", "h4(c)", "h1(c, c) | h4(c)"},
	}, {
		name:  "composing disjunctive heads",
		rules: "s(X1, Y), t(X1) | u(X1) :- r(X1). v(X1) | w(X2) :- s(X1, X2).",
		facts: "r(c).", follows: []string{"t(c) | u(c)"}, open: []string{"v(c) | w(c) | u(c)"},
	}, {
		name:  "with the invented case ruled out",
		rules: "s(X1, Y), t(X1) | u(X1) :- r(X1). v(X1) | w(X2) :- s(X1, X2). ! :- w(X).",
		facts: "r(c).", follows: []string{"t(c), v(c) | u(c)"}, open: []string{"v(c)", "u(c)"},
	}, {
		name: "a chase tree",
		rules: `s(X1, Y) | t(X1, X2) :- r(X1, X2). u(X1, X2, Y) :- t(X1, X2). m(X1) | p(X2) :- u(X1, X2, X3).
			m(X2) :- s(X1, X2).`,
		facts: "r(c, d). t(e, f).", follows: []string{"m(e) | p(f)"}, open: []string{"m(c) | p(d) | t(c, d)", "m(e)"},
	}} {
		rules := chasetest.Parse(t, c.rules).Rules
		algorithms := everyAlgorithm
		if slices.ContainsFunc(rules, func(r *logic.Rule) bool { return len(r.Head) > 1 }) {
			algorithms = []rewriter.Algorithm{rewriter.Auto, rewriter.Disjunctive}
		}
		for _, algorithm := range algorithms {
			t.Run(c.name+"/"+string(algorithm), func(t *testing.T) {
				datalog := rewrite(t, c.rules, rewriter.Options{Algorithm: algorithm})
				for _, union := range slices.Concat(c.follows, c.open) {
					if want := slices.Contains(c.follows, union); entails(t, datalog+c.facts, union) != want {
						t.Errorf("%s should be %v, with\n%s", union, want, datalog)
					}
				}
			})
		}
	}
}
