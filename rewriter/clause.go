package rewriter

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// form says what the invented values of a clause stand for.
type form uint8

const (
	// full clauses have none. Their head is a disjunction.
	full form = iota
	// In a skolem clause, body[0] is the origin, an atom that names an existential head. Invented
	// values are that head's Skolem functions of the origin's arguments, and a variable's number is
	// its first position in the origin. The head is a disjunction.
	skolem
	// In an existential clause they are existential variables, and the head is a conjunction.
	existential
)

// clause is what the saturations work on. It is in variable normal form: see normalise.
type clause struct {
	body, head []atom
	// width exceeds every variable.
	width term
	form  form
	reach reach
	// dead is set once a later clause subsumes this one.
	dead bool
	// lineage tells the existential clauses of one input rule, whose variables y correspond, from
	// those of another.
	lineage int32
	// signature has a bit for each predicate that a subsumed clause must have too, to rule most out at once.
	signature uint64

	// An input clause has a source, and a derived one has premises.
	source   *logic.Rule
	premises []*clause
	// written is the clause as a rule, once something has asked for that.
	written *logic.Rule
}

// normalise brings c into variable normal form, in place: atoms are sorted and distinct, and
// variables are numbered in order of appearance. The thesis leaves the order of atoms open; without
// sorting, one rule would have many normal forms.
func (c *clause) normalise() {
	fixed := 0
	if c.form == skolem {
		fixed = 1
	}
	if len(c.body) > fixed+1 {
		slices.SortStableFunc(c.body[fixed:], func(a, b atom) int { return cmp.Compare(a.pred, b.pred) })
	}

	var buffer [32]term
	old, next := buffer[:0], term(0) // old[i] is the variable that becomes i
	for i, a := range c.body {
		for _, t := range a.args {
			if t.isVar() && !slices.Contains(old, t) {
				old = append(old, t)
			} else if i < fixed {
				old = append(old, -1)
			}
		}
		next = term(len(old))
	}
	c.width, c.signature = next, 0
	for _, atoms := range [][]atom{c.body, c.head} {
		for _, a := range atoms {
			for i, t := range a.args {
				if t.isVar() {
					a.args[i] = term(slices.Index(old, t))
				}
			}
		}
	}

	c.head = sortedSet(c.head)
	rest := sortedSet(c.body[fixed:])
	if fixed == 1 {
		rest = slices.DeleteFunc(rest, c.body[0].equal)
	}
	c.body = c.body[:fixed+len(rest)]
	for _, a := range c.body {
		c.signature |= 1 << (uint(a.pred) % 64)
	}
	for _, a := range c.head {
		if c.form != existential {
			c.signature |= 1 << (uint(a.pred) % 61)
		}
	}
}

func (c *clause) isTautology() bool {
	return c.form != existential && slices.ContainsFunc(c.head, func(a atom) bool { return contains(c.body, a) })
}
