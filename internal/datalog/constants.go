package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// dropConstantColumns drops each column that can hold only one constant, as magicSets leaves many. A test on such a
// column is always true, but a planner takes it to discard most rows, and plans for too few.
func dropConstantColumns(p *Program) *Program {
	fixed := p.fixedColumns()
	narrowed := map[*Relation]*Relation{}
	narrow := func(a Atom) Atom {
		if fixed[a.Relation] == nil {
			return a
		}
		own := Atom{Relation: narrowed[a.Relation], Not: a.Not}
		var types []value.Type
		for i, t := range a.Args {
			if fixed[a.Relation][i] == Any() {
				own.Args, types = append(own.Args, t), append(types, a.Relation.Types[i])
			}
		}
		if own.Relation == nil {
			own.Relation = a.Relation.Like(a.Relation.Name)
			own.Relation.Arity, own.Relation.Types, own.Relation.Restricted = len(types), append([]value.Type{}, types...), a.Relation.Restricted
			narrowed[a.Relation] = own.Relation
		}
		return own
	}
	var rules []*Rule
	for _, r := range p.Rules {
		s := substitution{}
		if slices.ContainsFunc(r.Body, func(a Atom) bool { return fixed[a.Relation] != nil && !s.unify(fixed[a.Relation], a.Args) }) {
			continue
		}
		body := s.atoms(r.Body)
		for i, a := range body {
			body[i] = narrow(a)
		}
		rules = append(rules, r.With(narrow(s.atom(r.Head)), body...))
	}
	return p.WithRules(rules)
}

// fixedColumns returns, for each small relation that has any, its constant in each column, or Any.
// A column is taken to be fixed until a rule gives it a second value.
func (p *Program) fixedColumns() map[*Relation][]logic.Term {
	fixed, kept := map[*Relation][]logic.Term{}, p.isOutput()
	for _, r := range p.Rules {
		for _, a := range r.Body {
			kept[a.Relation] = kept[a.Relation] || a.Not
		}
	}
	isCandidate := func(r *Relation) bool { return r.Restricted && r.IsDerived() && !kept[r] }
	for changed := true; changed; {
		changed = false
		for _, r := range p.Rules {
			if !isCandidate(r.Head.Relation) || slices.ContainsFunc(r.Body, func(a Atom) bool { return isCandidate(a.Relation) && fixed[a.Relation] == nil }) {
				continue
			}
			values := make([]logic.Term, len(r.Head.Args))
			for i, t := range r.Head.Args {
				values[i] = valueIn(t, r.Body, fixed)
				if known := fixed[r.Head.Relation]; known != nil && known[i] != values[i] {
					values[i] = Any()
				}
			}
			if fixed[r.Head.Relation] == nil || !slices.Equal(values, fixed[r.Head.Relation]) {
				fixed[r.Head.Relation], changed = values, true
			}
		}
	}
	for r, values := range fixed {
		if !slices.ContainsFunc(values, func(t logic.Term) bool { return !t.IsVar() }) {
			delete(fixed, r)
		}
	}
	return fixed
}

// valueIn returns the constant that a term is, or that a fixed column makes it, or else Any.
func valueIn(t logic.Term, body []Atom, fixed map[*Relation][]logic.Term) logic.Term {
	if !t.IsVar() {
		return t
	}
	for _, a := range body {
		if i := slices.Index(a.Args, t); i >= 0 && fixed[a.Relation] != nil && fixed[a.Relation][i] != Any() {
			return fixed[a.Relation][i]
		}
	}
	return Any()
}
