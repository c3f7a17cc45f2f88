package strata

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/logic"
)

// lowerNegation leaves each negated atom with only variables that the body binds:
//
//	idle(X) :- user(X), not owns(X, _).    becomes    idle(X) :- user(X), not some(X).    some(X) :- owns(X, Y).
//
// The helper's rule is like any other, so Y may be invented or NULL, and a constant is matched by value.
func lowerNegation(rules []*logic.Rule) (changed, helpers []*logic.Rule) {
	isDefined := map[logic.Predicate]bool{}
	changed = slices.Clone(rules)
	for n, r := range rules {
		for i, a := range r.Body {
			if !a.Not {
				continue
			}
			negated, definition := projected(a, r)
			if definition == nil {
				continue
			}
			if !isDefined[negated.Predicate] {
				isDefined[negated.Predicate] = true
				helpers = append(helpers, definition)
			}
			if changed[n] == r {
				changed[n] = new(*r)
				changed[n].Body, changed[n].Parents = slices.Clone(r.Body), []*logic.Rule{r}
			}
			changed[n].Body[i] = negated
		}
	}
	return changed, helpers
}

// projected returns a rule's negated atom on a helper over its bound variables, and the helper's rule.
// That is nil if the atom has no other terms.
func projected(a logic.Atom, r *logic.Rule) (logic.Atom, *logic.Rule) {
	negated := logic.Atom{Not: true}
	var head logic.Atom
	pattern := logic.Atom{Predicate: a.Predicate, Args: slices.Clone(a.Args)}
	for i, t := range a.Args {
		if !t.IsVar() {
			continue
		}
		pattern.Args[i] = logic.Var("X" + strconv.Itoa(i+1))
		if atoms.IsBound(t, r.Body) {
			negated.Args, head.Args = append(negated.Args, t), append(head.Args, pattern.Args[i])
		}
	}
	if len(negated.Args) == len(a.Args) {
		return a, nil
	}
	head.Predicate = atoms.Helper(a.Predicate.LocalName(), len(head.Args), fmt.Append(nil, pattern, head.Args))
	negated.Predicate = head.Predicate
	return negated, &logic.Rule{Head: [][]logic.Atom{{head}}, Body: []logic.Atom{pattern}, Parents: []*logic.Rule{r}}
}
