package chasetest

import (
	"flag"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/syntax/dlgp"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Check tries a property on so many cases, the same on every run. A long run has more, and fresh ones.
// The flags -rapid.seed and -rapid.checks overrule both. It sets those flags, so t must not be parallel.
func Check(t *testing.T, cases int, property func(*rapid.T)) {
	t.Helper()
	settings := map[string]string{"rapid.seed": "1", "rapid.checks": strconv.Itoa(cases), "rapid.nofailfile": "true"}
	if factor := longFactor(t); factor > 0 {
		delete(settings, "rapid.seed")
		settings["rapid.checks"] = strconv.Itoa(cases * factor)
	}
	for name, setting := range settings {
		if f := flag.Lookup(name); f.Value.String() == f.DefValue {
			if err := f.Value.Set(setting); err != nil {
				t.Fatal(err)
			}
			defer func() { _ = f.Value.Set(f.DefValue) }() // its own default always parses
		}
	}
	rapid.Check(t, property)
}

// Parse reads DLGP, under the file name test.dlgp.
func Parse(t rapid.TB, text string) *logic.Theory {
	t.Helper()
	f, err := source.New("test.dlgp", text)
	if err != nil {
		t.Fatal(err)
	}
	theory, err := dlgp.Parse(f)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return theory
}

// Text writes rules as DLGP, one a line.
func Text(rules []*logic.Rule) string {
	var text strings.Builder
	for _, r := range rules {
		text.WriteString(r.String() + "\n")
	}
	return text.String()
}

// Answer returns the predicate of a query's answers.
func Answer(q *logic.Query) logic.Predicate {
	return logic.Predicate{Name: "answer", Arity: len(q.Answer)}
}

// Questions returns a rule for each branch of the query.
func Questions(q *logic.Query) []*logic.Rule {
	var rules []*logic.Rule
	for _, branch := range q.Branches {
		rules = append(rules, &logic.Rule{Body: branch, Aggregates: q.Aggregates, Head: [][]logic.Atom{{{Predicate: Answer(q), Args: q.Answer}}}})
	}
	return rules
}
