package proof

import (
	"fmt"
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

// Aggregate says how a rule with aggregates gave a row.
type Aggregate struct {
	Rule *logic.Rule
	// Matches are the first few of the rule's body, and More counts the others.
	Matches []Match
	More    int
}

// Match has the values of a body's variables. The rows of a table may give it several times.
type Match struct {
	Values map[logic.Term]logic.Term
	Times  int
}

// Aggregated returns the rows of aggregates that the proof rests on, unless it conceals any of their values.
func (p *Proof) Aggregated() []Row {
	return slices.DeleteFunc(p.Rows(), func(row Row) bool {
		return row.Aggregate == nil || slices.ContainsFunc(row.Atom.Args, logic.Term.IsVar)
	})
}

// aggregated fills in the entry of an aggregate's row.
func (o *outliner) aggregated(e *entry, row Row) {
	a := row.Aggregate
	e.Kind, e.Rule = kindAggregate, new(cite(a.Rule.Origins()[0]))
	if !isUsers(row.Atom) {
		e.Facts = nil
		for _, part := range a.Rule.Aggregates {
			e.Facts = append(e.Facts, fmt.Sprintf("#%s(%s) = %s",
				part.Function, a.Rule.Head[0][0].Args[part.Argument], termText(row.Atom.Args[part.Argument])))
		}
	}
	for _, m := range a.Matches {
		e.Premises = append(e.Premises, o.add(&entry{Kind: kindMatch, Facts: m.texts(a.Rule), Times: m.Times}))
	}
	e.More = a.More
}

// texts returns the atoms of a body with the match's values. A helper's has only values to show.
func (m Match) texts(r *logic.Rule) []string {
	var texts []string
	for _, a := range r.Body {
		switch {
		case isUsers(a) || a.Predicate.Condition != nil:
			texts = append(texts, atomText(substitution(m.Values).applyKnown(a)))
		case !a.Not:
			for _, v := range variables([]logic.Atom{a}, nil) {
				texts = append(texts, v.String()+" = "+termText(m.Values[v]))
			}
		}
	}
	return texts
}

// Warns reports whether the proof is of a constraint that only warns.
func (p *Proof) Warns() bool { return slices.ContainsFunc(p.Constraints(), (*logic.Rule).Warns) }
