package proof

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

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
