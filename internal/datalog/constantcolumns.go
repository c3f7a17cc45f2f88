package datalog

import (
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// dropConstantColumns drops each column that can hold only one constant, of which magic sets leave many. A test on such a
// column is always true, but a planner takes it to discard most rows, and plans for too few.
func dropConstantColumns(p *Program) *Program {
	fixed := p.constantColumns()
	reduced := map[*Relation]*Relation{}
	reduce := func(a Atom) Atom {
		if fixed[a.Relation] == nil {
			return a
		}
		kept := atomOf(a.Relation, fixed[a.Relation]...).PositionsOf(Any())
		if reduced[a.Relation] == nil {
			reduced[a.Relation] = &Relation{Name: a.Relation.Name, Arity: len(kept), Types: lists.Pick(a.Relation.Types, kept), Restricted: true}
		}
		return atomOf(reduced[a.Relation], lists.Pick(a.Args, kept)...)
	}
	var rules []*Rule
	for _, r := range p.Rules {
		s := substitution{}
		disagrees := func(a Atom) bool { return fixed[a.Relation] != nil && !s.unify(fixed[a.Relation], a.Args) }
		if slices.ContainsFunc(r.Body, disagrees) {
			continue
		}
		body := s.atoms(r.Body)
		for i, a := range body {
			body[i] = reduce(a)
		}
		rules = append(rules, r.With(reduce(s.atom(r.Head)), body...))
	}
	return p.WithRules(rules)
}

// constantColumns returns, for each restricted relation that has any, its constant in each column, or Any.
// A column is taken to be constant until a rule gives it a second value.
func (p *Program) constantColumns() map[*Relation][]logic.Term {
	fixed := map[*Relation][]logic.Term{}
	pinned := p.pinned()
	isCandidate := func(a Atom) bool { return a.Relation.Restricted && a.Relation.IsDerived() && !pinned[a.Relation] }
	hasNoRowYet := func(a Atom) bool { return isCandidate(a) && fixed[a.Relation] == nil }
	for changed := true; changed; {
		changed = false
		for _, r := range p.Rules {
			if !isCandidate(r.Head) || slices.ContainsFunc(r.Body, hasNoRowYet) {
				continue
			}
			known := fixed[r.Head.Relation]
			values := make([]logic.Term, len(r.Head.Args))
			for i, t := range r.Head.Args {
				values[i] = valueIn(t, r.Body, fixed)
				if known != nil && known[i] != values[i] {
					values[i] = Any()
				}
			}
			if known == nil || !slices.Equal(values, known) {
				fixed[r.Head.Relation] = values
				changed = true
			}
		}
	}
	maps.DeleteFunc(fixed, func(_ *Relation, values []logic.Term) bool { return !slices.ContainsFunc(values, IsConstant) })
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
