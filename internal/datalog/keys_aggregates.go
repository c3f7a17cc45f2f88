package datalog

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// This file is the part of joinOnKeys that knows aggregates. A group may have terms of any sorts, so an
// aggregated column is plain: it is given the value of each term, or for #count, a text that only that term has.

// aggregated returns a rule's head with plain values in its aggregated columns, and the conditions that compute them.
func aggregated(r *Rule, sorts map[logic.Term]*sort) (Atom, []Atom) {
	if !r.aggregates() {
		return r.Head, nil
	}
	head := atomOf(r.Head.Relation, slices.Clone(r.Head.Args)...)
	taken := Variables(r.Body...)
	var conditions []Atom
	for _, a := range head.Relation.Aggregates {
		v := head.Args[a.Column]
		if sorts[v] == nil || a.Samples {
			continue
		}
		shape := sorts[v].shape
		head.Args[a.Column] = fresh(v, &taken)
		c := identity(r.Origins[0].Origins()[0])
		conditions = append(conditions, c.over([]logic.Term{v}, func(l *leaves, v logic.Term) *logic.Expression {
			keys := l.ofKeys(v, shape)
			if a.Function == logic.Count {
				return identityOf(shape, keys)
			}
			return valueOf(shape, keys)
		}, head.Args[a.Column]))
	}
	return head, conditions
}

// identityOf returns a text for the term that a shape builds, which no term of another sort has.
func identityOf(shape *Shape, keys []*logic.Expression) *logic.Expression {
	if len(keys) != 1 {
		text := *shape
		text.Type = ""
		keys = []*logic.Expression{valueOf(&text, keys)}
	}
	return call("concat", textConstant(fmt.Sprintf("%s %q ", shape.Type, shape.Texts)), keys[0])
}

// losesKind reports whether the ith column is plain, whatever terms it is given.
func (r *Relation) losesKind(i int) bool {
	a := r.AggregateAt(i)
	return a != nil && !a.Samples
}
