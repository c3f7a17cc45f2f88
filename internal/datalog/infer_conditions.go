package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/expr"
	"github.com/rewritesql/rewrite-sql/logic"
)

// This file is the part of inferTypes that knows conditions.

// widenConditions gives each condition that is open the types which the body has for its inputs, and the
// type of its result. It returns those that have changed.
func widenConditions(body []Atom, isOpen map[*Relation]bool) (changed []*Relation) {
	for _, a := range Conditions(body) {
		r := a.Relation
		if !isOpen[r] {
			continue
		}
		before := slices.Clone(r.Types)
		for i, t := range a.Inputs() {
			r.Types[i] = value.Common(r.Types[i], TypeIn(t, body))
		}
		for i, t := range a.Inputs() {
			if isOnlyParameter(t, body) {
				r.Types[i] = expr.Expected(r.Condition.Expression, i+1, r.settledCondition().Types)
			}
		}
		isKnown := !slices.Contains(r.Types[:len(a.Inputs())], value.Type{})
		if a.assigns() && isKnown {
			checked, _ := r.settledCondition().check() // WrongCondition reports what is still wrong in the end
			r.Types[r.Arity-1] = checked.Type
		}
		if !slices.Equal(before, r.Types) {
			changed = append(changed, r)
		}
	}
	return changed
}

// isOnlyParameter reports whether nothing but a parameter binds a variable, which then has no type yet.
func isOnlyParameter(v logic.Term, body []Atom) bool {
	return !slices.ContainsFunc(body, func(a Atom) bool { return !readsParameter(a) && slices.Contains(a.outputs(), v) })
}

// settledCondition returns a condition with the types that it has once nothing more can reach it.
// Quoted facts are as untyped as the fields of a file: if all spell dates they are dates, and if all
// spell numbers they are numbers beside one.
func (r *Relation) settledCondition() *Relation {
	settled, c := *r, *r.Condition
	settled.Condition, settled.Types = &c, make([]value.Type, r.Arity)
	for i, t := range r.Types {
		holds := func(k value.Kind) bool {
			return t.Kind == value.Text && t != t.Settled() && value.Common(value.Type{Kind: k}, t).Kind == k
		}
		settled.Types[i] = t.Settled()
		if holds(value.Date) {
			settled.Types[i] = value.Type{Kind: value.Date}
		}
		if holds(value.Decimal) {
			c.Typing = max(c.Typing, expr.Loose)
		}
	}
	return &settled
}

// loosenTyping finds the open conditions that get values from a column which is text only for want of a
// known type, and lets them read numbers from it. So an empty file makes no rule wrong.
func loosenTyping(p *Program, isOpen map[*Relation]bool) {
	if !p.HasConditions() {
		return
	}
	stored := map[expr.Typing][]column{}
	for _, r := range p.Relations() {
		for i, v := range r.Values {
			if v.Shape == nil {
				typing := typingOf(r.Table.Columns[v.Columns[0]])
				stored[typing] = append(stored[typing], column{r, i})
			}
		}
	}
	delete(stored, expr.Strict)
	flowsTo := copiedTo(p)
	for typing, columns := range stored {
		for reached := range digraph.Reach(flowsTo.From, columns...) {
			if r := reached.relation; r.Condition != nil && isOpen[r] {
				own := *r.Condition
				own.Typing = max(own.Typing, typing)
				r.Condition = &own
			}
		}
	}
}

func typingOf(c catalog.Column) expr.Typing {
	switch {
	case c.Unseen:
		return expr.Unseen
	case c.Valueless || c.Read == catalog.AsMixed:
		return expr.Loose
	}
	return expr.Strict
}
