// Package logic holds the terms, atoms, rules and queries that every stage of rewrite-sql shares.
package logic

import (
	"fmt"
	"slices"
	"strings"
)

// Position is a place in an input file. Line and Column count from 1; 0 means unknown.
type Position struct {
	File         string
	Line, Column int
}

// String returns file:line, the way that a whole statement is cited.
func (p Position) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// Rule says that wherever Body holds, one of Head's alternatives does. A variable that occurs only
// in the head is existential. A rule without a body is a fact; a rule without a head is a negative
// constraint.
type Rule struct {
	Body []Atom
	// Head is a disjunction of conjunctions.
	Head [][]Atom
	// Aggregates, unless nil, are those of the head, which is then one atom.
	Aggregates []Aggregate
	Label      string
	// Text is the statement as it was written, on one line and without its label. For an OWL axiom
	// both are the axiom. It is empty in a derived rule.
	Text string
	// Anonymous lists the variables that were written as _.
	Anonymous []Term
	// Named says that the rule need only be applied where its head variables are database values,
	// because other rules encode what it says of invented ones. OWL's property chains are so.
	Named bool
	// Merges says that an equality in the head can make two names one individual, as in OWL. Otherwise
	// it is a key, which two different values violate.
	Merges bool
	// Position is where the rule was written. A derived rule has Parents instead.
	Position Position
	Parents  []*Rule
}

// Warns reports whether r is a constraint whose violations are only reported: its label starts with warn:.
func (r *Rule) Warns() bool { return len(r.Head) == 0 && strings.HasPrefix(r.Label, "warn:") }

// Origins returns the written rules that r was derived from, or r itself if it was written.
func (r *Rule) Origins() []*Rule {
	var origins []*Rule
	seen := map[*Rule]bool{}
	for stack := []*Rule{r}; len(stack) > 0; {
		next := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if seen[next] {
			continue
		}
		seen[next] = true
		if len(next.Parents) == 0 {
			origins = append(origins, next)
		}
		for _, parent := range slices.Backward(next.Parents) {
			stack = append(stack, parent)
		}
	}
	return origins
}

// String returns r in DLGP, on one line and without its label.
func (r *Rule) String() string { return string(r.Append(nil)) }

// Append appends what String returns to b.
func (r *Rule) Append(b []byte) []byte {
	switch {
	case len(r.Head) == 0:
		b = append(b, '!')
	case r.Aggregates != nil:
		b = appendArgs(b, r.Head[0][0].Predicate, r.Head[0][0].Args, r.Aggregates...)
	default:
		b = appendAlternatives(b, r.Head...)
	}
	if len(r.Body) > 0 || len(r.Head) == 0 {
		b = appendAlternatives(append(b, " :- "...), r.Body)
	}
	return append(b, '.')
}

// Query is a union of conjunctive queries. With no answer terms it asks yes or no.
type Query struct {
	// Answer's variables each occur in every branch.
	Answer   []Term
	Branches [][]Atom
	// Aggregates, unless nil, are those of Answer. There is then one branch.
	Aggregates []Aggregate
	Label      string
	Position   Position
}

// String returns q in DLGP, on one line and without its label.
func (q *Query) String() string {
	b := appendList([]byte("?"), "()", len(q.Answer), func(b []byte, i int) []byte { return appendArgument(b, q.Answer, i, q.Aggregates) })
	b = append(b, " :- "...)
	if len(q.Branches) == 0 { // DLGP has no word for false, and an empty body is true
		for _, t := range q.Answer {
			b = append(t.appendTo(b), " = 0, "...)
		}
		b = append(b, "0 = 1"...)
	}
	return string(append(appendAlternatives(b, q.Branches...), '.'))
}

// Gap is something in the input that is not used in full, so that answers may be missing.
type Gap struct {
	Position Position
	// Reason names the construct and says why, as in "a maximum cardinality needs counting".
	Reason string
	// Quote, if set, is the rule or axiom as it was written. Reason starts with it.
	Quote string
	// Needs lists predicates that must all hold of something before the construct can matter.
	Needs []Predicate
	// Except, if set, lists values that do not count as something there. Needs is then one class.
	Except []Term
	// Affects lists the predicates that may miss rows; so may whatever is derived from them.
	// Equality, here and in Needs, stands for two values turning out to be one.
	Affects []Predicate
	// Namesakes lists other predicates with the local name of one of those, which a message must tell apart.
	Namesakes []Predicate
	// AffectsAll is set where no such list can be given, as for a missing import.
	AffectsAll bool
	// HidesViolation is set where a contradiction may go unnoticed.
	HidesViolation bool
	// MakesWrongRows is set where what may miss rows is negated or aggregated. No answer is then given.
	MakesWrongRows bool
}

// Theory is what a rule file holds.
type Theory struct {
	// Rules include the facts and the constraints, in the order written.
	Rules   []*Rule
	Queries []*Query
	Gaps    []Gap
	// Declared lists predicates that the file declares, whether or not a rule mentions them.
	Declared []Predicate
	// Valued lists the properties whose second argument is a data value, of which Top does not hold.
	Valued []Predicate
	// FewValued lists those of them whose invented values may have to be among a few, as booleans are.
	FewValued []Predicate
	// DataProperties lists those of Valued that are declared so. What is stored there is no name of an individual.
	DataProperties []Predicate
}
