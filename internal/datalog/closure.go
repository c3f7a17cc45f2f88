package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
)

// ClosureStep returns the step, if the rules make t its transitive closure, walking from either end.
func ClosureStep(t *Relation, rules []*Rule) (*Relation, bool) {
	base := slices.IndexFunc(rules, func(r *Rule) bool { return isCopy(r) && !inverts(r) })
	if len(rules) != 2 || base < 0 || rules[0].Head.Relation != t || rules[1].Head.Relation != t {
		return nil, false
	}
	step := rules[base].Body[0].Relation
	first, second, isChain := asChain(rules[1-base])
	return step, isChain && (first == t && second == step || first == step && second == t)
}

// IsSymmetric reports whether the rules for a binary relation give the inverse of each pair that they give.
func IsSymmetric(r *Relation, rules []*Rule) bool {
	own := lists.Filter(rules, func(rule *Rule) bool { return rule.Head.Relation == r })
	for _, rule := range own {
		inverse := rule.With(atomOf(r, rule.Head.Args[1], rule.Head.Args[0]), rule.Body...)
		if !slices.ContainsFunc(own, func(other *Rule) bool { return subsumes(other, inverse) }) {
			return false
		}
	}
	return r.IsDerived()
}

// isCopy reports whether r copies a binary relation, or its inverse.
func isCopy(r *Rule) bool {
	return len(r.Body) == 1 && r.Head.Relation.Arity == 2 && r.Body[0].Relation.Arity == 2 &&
		len(Variables(r.Head)) == 2 && len(Variables(r.Head, r.Body[0])) == 2
}

// inverts reports whether a copy is of the inverse.
func inverts(r *Rule) bool { return r.Head.Args[0] != r.Body[0].Args[0] }

func isTransitivity(r *Rule) bool {
	first, second, isChain := asChain(r)
	return isChain && first == r.Head.Relation && second == r.Head.Relation
}

// asChain returns a and b if r is h(X, Z) :- a(X, Y), b(Y, Z), with the atoms in either order.
func asChain(r *Rule) (a, b *Relation, isChain bool) {
	isPair := func(a Atom) bool { return a.IsPositive() && len(a.Args) == 2 && len(Variables(a)) == 2 }
	if len(r.Body) != 2 || !isPair(r.Head) || !isPair(r.Body[0]) || !isPair(r.Body[1]) {
		return nil, nil, false
	}
	for i, first := range r.Body {
		second := r.Body[1-i]
		if first.Args[0] == r.Head.Args[0] && first.Args[1] == second.Args[0] && second.Args[1] == r.Head.Args[1] {
			return first.Relation, second.Relation, true
		}
	}
	return nil, nil, false
}
