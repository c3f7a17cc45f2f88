package datalog

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/value/expr"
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
		c := Condition{Expression: &logic.Expression{Argument: 1}, Assigns: true, Typing: expr.Loose, Origin: r.Origins[0].Origins()[0]}
		conditions = append(conditions, c.over(func(_ int, leaf func(logic.Term) *logic.Expression) *logic.Expression {
			var keys []*logic.Expression
			for _, key := range keyVariables(v, shape.Keys()) {
				keys = append(keys, leaf(key))
			}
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
	sort := &logic.Expression{Constant: logic.Typed(fmt.Sprintf("%s %q ", shape.Type, shape.Texts), "")}
	return call("concat", sort, keys[0])
}

// losesKind reports whether the ith column is plain, whatever terms it is given.
func (r *Relation) losesKind(i int) bool {
	a := r.AggregateAt(i)
	return a != nil && !a.Samples
}
