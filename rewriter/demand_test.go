package rewriter_test

import (
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/rewriter"
)

// Each class passes from a whole to each kind of part, and is of use only in a value that has an older part.
func TestInverseRolesPassDownOnlyWhatIsDemanded(t *testing.T) {
	const n = 100
	text := "partOf(Y, X) :- hasPart(X, Y).\n" + repeat(n, `
		hasPart(X, Y), part#(Y) :- whole#(X).
		partOf(X, Y), place#(Y) :- site#(X).
		place#(X) :- partOf(X, Y), place#(Y).`)
	datalog := rewrite(t, text, rewriter.Options{MaxRules: 10 * n}) // all pairs would be n²
	if !entails(t, datalog+"site7(a).", "place7(a)") {
		t.Errorf("a site is not in its place:\n%s", datalog)
	}
}

// What one bag derives says only then that the other's atoms are of use. Either may come first.
func TestDemandReachesBagsThatAreDone(t *testing.T) {
	rules := []string{
		"r(X, Y), a(Y) :- start(X).",
		"s(X, Y) :- a(X).",
		"b(Y) :- r(X, Y), flag(X).",
		"c(Y) :- s(X, Y), b(X).",
		"d(X) :- s(X, Y), c(Y).",
		"goal(X) :- r(X, Y), d(Y).",
	}
	for range 2 {
		datalog := rewrite(t, strings.Join(rules, "\n"), rewriter.Options{})
		if !entails(t, datalog+"start(x). flag(x).", "goal(x)") {
			t.Errorf("the goal does not follow from:\n%s", datalog)
		}
		rules[0], rules[1] = rules[1], rules[0]
	}
}
