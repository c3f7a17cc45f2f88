package proof

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// The database decides conditions, negated atoms and aggregates, and a proof takes its word. Each
// instance that holds is one more row, so the search and the check know nothing of them.

// givenPrefix starts the name of each predicate that AsGiven makes.
const givenPrefix = "given "

func isTest(a logic.Atom) bool { return a.Not || a.Predicate.Condition != nil }

// AsGiven returns the atom of the rows which say that a condition or a negated atom holds. Any other atom is its own.
func AsGiven(a logic.Atom) logic.Atom {
	if !isTest(a) {
		return a
	}
	a.Predicate.Name = givenPrefix + a.Predicate.String()
	a.Predicate.Helper, a.Predicate.Condition, a.Not = true, nil, false
	return a
}

func isGiven(a logic.Atom) bool {
	return a.Predicate.Helper && strings.HasPrefix(a.Predicate.Name, givenPrefix)
}

// OverGiven returns rules that read such rows, and leaves out those with aggregates.
func OverGiven(rules []*logic.Rule) []*logic.Rule {
	rules = slices.DeleteFunc(slices.Clone(rules), func(r *logic.Rule) bool { return r.Aggregates != nil })
	for i, r := range rules {
		if !slices.ContainsFunc(r.Body, isTest) {
			continue
		}
		own := *r
		own.Body = nil
		for _, a := range r.Body {
			own.Body = append(own.Body, AsGiven(a))
		}
		if own.Parents == nil {
			own.Parents = []*logic.Rule{r}
		}
		rules[i] = &own
	}
	return rules
}

// withTests returns the written rule for one that reads given rows, and any other rule itself.
func withTests(r *logic.Rule) *logic.Rule {
	if isWritten(r) && slices.ContainsFunc(r.Body, isGiven) && isWritten(r.Origins()[0]) {
		return r.Origins()[0]
	}
	return r
}

// tests returns the conditions and negated atoms of a step's rule, with their values.
func (s *step) tests() []logic.Atom {
	if s.rule == nil || s.kind == assumed {
		return nil
	}
	var tests []logic.Atom
	for _, a := range withTests(s.rule).Body {
		if isTest(a) {
			tests = append(tests, s.values.applyKnown(a))
		}
	}
	return tests
}

// applyKnown is apply, with _ for each variable that has no value.
func (s substitution) applyKnown(a logic.Atom) logic.Atom {
	a = s.apply(a)
	for i, t := range a.Args {
		if t == (logic.Term{}) {
			a.Args[i] = concealed
		}
	}
	return a
}

// notFound is where a negated atom comes from.
const notFound = "looked for, and not found"

// addTests lists the tests of a step among what something rests on.
func (o *outliner) addTests(g *grounds, s *step) {
	for _, a := range s.tests() {
		e := &entry{Kind: kindCondition, Facts: []string{atomText(a)}}
		if a.Not {
			e.Kind = kindAbsent
		}
		g.Premises = append(g.Premises, o.add(e))
	}
}

func (o *outliner) add(e *entry) int {
	o.entries = append(o.entries, e)
	e.ID = len(o.entries)
	return e.ID
}

// conditionText returns a condition with its values.
func conditionText(a logic.Atom) string {
	return strings.ReplaceAll(a.String(), concealed.String(), "_")
}
