package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Rule derives Head wherever Body holds.
type Rule struct {
	Head Atom
	// Or lists the other alternatives of a disjunctive head. The pass ground removes them.
	Or   []Atom
	Body []Atom
	// Origins are the rules that this one was made from.
	Origins []*logic.Rule
	// Satisfied is set on a recursive rule that has nothing to add to what the recursion starts from.
	Satisfied bool
	// Row is set on a rule that only says which fact a table's row is.
	Row *Row
}

// Row describes the facts that a table gives.
type Row struct {
	Predicate logic.Predicate
	// Kept lists the arguments of Predicate that the rule's head has. The others may be NULL; in an
	// output they follow these, as Value.Shown has them.
	Kept []int
	// Shown lists those of Kept that are read as Value.Shown has them.
	Shown  []int
	Source string
	// Not is set where the rows are values of which Predicate does not hold.
	Not bool
	// Aggregate is set where they are the results of that rule.
	Aggregate *logic.Rule
}

// RowOf describes rows that have all the arguments of a predicate.
func RowOf(p logic.Predicate) *Row {
	row := &Row{Predicate: p}
	for i := range p.Arity {
		row.Kept = append(row.Kept, i)
	}
	return row
}

func newRule(head Atom, body ...Atom) *Rule { return &Rule{Head: head, Body: body} }

func (r *Rule) isDisjunctive() bool { return len(r.Or) > 0 }

func (r *Rule) negates() bool { return slices.ContainsFunc(r.Body, Atom.IsNegated) }

// isSafe reports whether the body gives every variable a value.
func (r *Rule) isSafe() bool {
	return lists.IsSubset(Variables(slices.Concat(r.heads(), r.Body)...), boundIn(r.Body))
}

// withBody returns a copy of r with another body.
func (r *Rule) withBody(body []Atom) *Rule {
	own := *r
	own.Body = body
	return &own
}

func (r *Rule) heads() []Atom { return append([]Atom{r.Head}, r.Or...) }

// atoms yields the atoms of the head, and then those of the body.
func (r *Rule) atoms(yield func(Atom) bool) {
	for _, atoms := range [...][]Atom{{r.Head}, r.Or, r.Body} {
		for _, a := range atoms {
			if !yield(a) {
				return
			}
		}
	}
}

// With returns a new rule with r's origins.
func (r *Rule) With(head Atom, body ...Atom) *Rule {
	return &Rule{Head: head, Body: body, Origins: r.Origins}
}

func (r *Rule) needsWhole() bool { return slices.ContainsFunc(r.Body, Atom.NeedsWhole) }

func (r *Rule) hasJoin() bool { return len(withoutConditions(r.Body)) > 1 }
