package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// inferTypes gives types to the relations that have none, in place: a column gets the common type of
// all that flows into it. It runs before the optimising passes, so that results do not depend on
// those, and again for the relations that they add.
func inferTypes(p *Program) *Program {
	open := map[*Relation]bool{}
	for _, r := range p.Relations() {
		if r.Types == nil {
			open[r], r.Types = true, ownTypes(r)
		}
	}
	users := map[*Relation][]*Rule{}
	var agenda []*Rule
	for _, r := range slices.Backward(p.Rules) {
		if open[r.Head.Relation] || len(r.Or) > 0 {
			agenda = append(agenda, r)
			for _, a := range r.Body {
				users[a.Relation] = append(users[a.Relation], r)
			}
		}
	}
	for len(agenda) > 0 { // it ends, since types only widen
		r := agenda[len(agenda)-1]
		agenda = agenda[:len(agenda)-1]
		for _, head := range r.heads() {
			if open[head.Relation] && widen(head, r.Body) {
				agenda = append(agenda, users[head.Relation]...)
			}
		}
	}
	for r := range open {
		for i := range r.Types {
			r.Types[i] = r.Types[i].Settled()
		}
	}
	return p
}

func ownTypes(r *Relation) []value.Type {
	types := make([]value.Type, r.Arity)
	for i, v := range r.Values {
		if types[i] = (value.Type{Kind: value.Text}); v.Shape == nil && !v.Shown {
			types[i] = r.Table.Columns[v.Columns[0]].Type
		}
	}
	for _, row := range r.Rows {
		for i, t := range row {
			types[i] = value.Common(types[i], value.TypeOf(t))
		}
	}
	return types
}

// widen makes the head's columns hold what the body gives them, and reports whether any changed.
func widen(head Atom, body []Atom) bool {
	changed := false
	for i, t := range head.Args {
		if wider := value.Common(head.Relation.Types[i], TypeIn(t, body)); wider != head.Relation.Types[i] {
			head.Relation.Types[i], changed = wider, true
		}
	}
	return changed
}

// typeIn returns the type of a term in a body.
func TypeIn(t logic.Term, body []Atom) value.Type {
	if !t.IsVar() {
		return value.TypeOf(t)
	}
	var common value.Type
	for _, a := range body {
		for i, arg := range a.Args {
			if arg == t && !a.Not {
				common = value.Common(common, a.Relation.Types[i])
			}
		}
	}
	return common
}

// over returns an atom of a new derived relation over the terms, with the types that they have in
// the body.
func Over(name string, terms []logic.Term, body []Atom) Atom {
	r := &Relation{Name: name, Arity: len(terms), Types: make([]value.Type, len(terms))}
	for i, t := range terms {
		r.Types[i] = TypeIn(t, body).Settled()
	}
	for _, a := range body {
		r.level = max(r.level, a.Relation.level)
		if a.Not {
			r.level = max(r.level, a.Relation.level+1)
		}
	}
	return Atom{Relation: r, Args: terms}
}
