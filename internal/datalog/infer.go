package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Infer gives types to the relations that have none, in place: a column gets the common type of
// all that flows into it. It runs before the optimising passes, so that results do not depend on
// those, and again for the relations that they add.
func Infer(p *Program) *Program {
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
			if r.Types[i].fits = 0; r.Types[i].Kind == unknown {
				r.Types[i].Kind = Text
			}
		}
	}
	return p
}

func ownTypes(r *Relation) []Type {
	types := make([]Type, r.Arity)
	for i, v := range r.Values {
		if types[i] = (Type{Kind: Text}); v.Shape == nil && !v.Shown {
			types[i] = r.Table.Columns[v.Columns[0]].Type
		}
	}
	for _, row := range r.Rows {
		for i, t := range row {
			types[i] = Common(types[i], typeOf(t))
		}
	}
	return types
}

// widen makes the head's columns hold what the body gives them, and reports whether any changed.
func widen(head Atom, body []Atom) bool {
	changed := false
	for i, t := range head.Args {
		if wider := Common(head.Relation.Types[i], typeIn(t, body)); wider != head.Relation.Types[i] {
			head.Relation.Types[i], changed = wider, true
		}
	}
	return changed
}

// typeIn returns the type of a term in a body.
func typeIn(t logic.Term, body []Atom) Type {
	if !t.IsVar() {
		return typeOf(t)
	}
	var common Type
	for _, a := range body {
		for i, arg := range a.Args {
			if arg == t && !a.Not {
				common = Common(common, a.Relation.Types[i])
			}
		}
	}
	return common
}

// over returns an atom of a new derived relation over the terms, with the types that they have in
// the body.
func over(name string, terms []logic.Term, body []Atom) Atom {
	r := &Relation{Name: name, Arity: len(terms), Types: make([]Type, len(terms))}
	for i, t := range terms {
		r.Types[i] = typeIn(t, body)
		r.Types[i].fits = 0
	}
	for _, a := range body {
		r.level = max(r.level, a.Relation.level)
		if a.Not {
			r.level = max(r.level, a.Relation.level+1)
		}
	}
	return Atom{Relation: r, Args: terms}
}
