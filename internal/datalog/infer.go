package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// inferTypes replaces each relation that has no types with one that has: a column gets the common
// type of all that flows into it. It runs before the optimising passes, so that results do not depend
// on those, and again for the relations that magic sets add.
func inferTypes(p *Program) *Program {
	copies := make(map[*Relation]*Relation, len(p.Outputs))
	isOpen := make(map[*Relation]bool, len(p.Outputs))
	p = p.withRelations(func(r *Relation) *Relation {
		if r.Types != nil {
			return r
		}
		own := copies[r]
		if own == nil {
			own = new(*r)
			own.Types, own.Aggregates = ownTypes(r), slices.Clone(r.Aggregates)
			copies[r], isOpen[own] = own, true
		}
		return own
	})

	loosenTyping(p, isOpen)
	agenda := slices.Clone(p.Rules)
	slices.Reverse(agenda)
	readers := readersOf(agenda)
	flowInto := func(head Atom, body []Atom) {
		if isOpen[head.Relation] && widen(head, body) {
			agenda = append(agenda, readers[head.Relation]...)
		}
	}
	for len(agenda) > 0 { // it ends, since types only widen
		r := agenda[len(agenda)-1]
		agenda = agenda[:len(agenda)-1]
		for _, condition := range widenConditions(r.Body, isOpen) {
			agenda = append(agenda, readers[condition]...)
		}
		flowInto(r.Head, r.Body)
		for _, head := range r.Or {
			flowInto(head, r.Body)
		}
	}
	for _, r := range copies {
		if r.Condition != nil {
			*r = *r.settledCondition()
		}
		for i := range r.Types {
			r.Types[i] = r.Types[i].Settled()
		}
		for i, a := range r.Aggregates {
			r.Aggregates[i].Of = a.Of.Settled()
		}
		r.Aggregates = lists.Filter(r.Aggregates, func(a Aggregate) bool { return !a.Samples || value.IsOrdered(a.Of) })
	}
	return p
}

// ownTypes returns the types of a relation's table or listed rows.
func ownTypes(r *Relation) []value.Type {
	types := make([]value.Type, r.Arity)
	for i, v := range r.Values {
		types[i] = r.storedType(v)
	}
	for _, row := range r.Rows {
		for i, t := range row {
			types[i] = value.Common(types[i], value.TypeOf(t))
		}
	}
	return types
}

// storedType returns the type of a value that is read from the relation's table.
func (r *Relation) storedType(v Value) value.Type {
	switch {
	case v.Shape != nil || v.Shown:
		return value.TextType
	case v.As.Kind != value.Unknown:
		return v.As
	}
	return r.Table.Columns[v.Columns[0]].Type
}

// widen makes the head's columns hold what the body gives them, and reports whether any changed.
func widen(head Atom, body []Atom) bool {
	changed := false
	types := head.Relation.Types
	for i, t := range head.Args {
		given := typeGiven(t, head, body)
		wider := value.Common(types[i], given)
		if a := head.Relation.AggregateAt(i); a != nil {
			wider = a.widen(given)
		}
		if wider != types[i] {
			types[i] = wider
			changed = true
		}
	}
	return changed
}

// typeGiven returns the type that a body gives a term of its head. An atom that only restricts which rows are
// computed must not change their values, as text would the numbers that it is joined with.
func typeGiven(t logic.Term, head Atom, body []Atom) value.Type {
	isOwn := func(a Atom) bool { return !isRestricted(a) }
	givesTerm := func(a Atom) bool { return isOwn(a) && a.IsPositive() && a.Has(t) }
	if isOwn(head) && slices.ContainsFunc(body, isRestricted) && slices.ContainsFunc(body, givesTerm) {
		body = lists.Filter(body, isOwn)
	}
	return TypeIn(t, body)
}

// TypeIn returns the type of a term in a body.
func TypeIn(t logic.Term, body []Atom) value.Type {
	if !t.IsVar() {
		return value.TypeOf(t)
	}
	var common value.Type
	for _, a := range body {
		for i, arg := range a.Args {
			if arg == t && a.gives(i) {
				common = value.Common(common, a.Relation.Types[i])
			}
		}
	}
	return common
}

// Over returns an atom of a new derived relation over the terms, with the types that they have in
// the body.
func Over(name string, terms []logic.Term, body []Atom) Atom {
	r := &Relation{Name: name, Arity: len(terms), Types: make([]value.Type, len(terms))}
	for i, t := range terms {
		r.Types[i] = TypeIn(t, body).Settled()
	}
	return atomOf(r, terms...)
}
