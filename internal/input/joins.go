package input

import (
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/logic"
)

// joinByValue has the axioms join literals by value, as OWL does, wherever a property can have one. An axiom that
// joins on the values of such a property gets a second rule:
//
//	! :- code(X, V), number(X, V).    ! :- code(X, V), number(X, W), identical(V, W).
//
// The first stays for invented values, of which no condition holds. The new rules come last.
func (l *Literals) joinByValue(rules []*logic.Rule) []*logic.Rule {
	joining := slices.Clone(rules)
	for i, r := range rules {
		if !r.IsAxiom() {
			continue
		}
		body := l.withValuesApart(r.Body)
		if len(body) == len(r.Body) {
			continue
		}
		byValue := *r
		byValue.Body = body
		if keepsToNames(r) {
			joining[i] = &byValue
		} else {
			joining = append(joining, &byValue)
		}
	}
	return joining
}

// keepsToNames reports whether a rule is that of HasKey, which says nothing of what is invented.
func keepsToNames(r *logic.Rule) bool {
	return slices.ContainsFunc(r.Body, func(a logic.Atom) bool { return equality.IsDiffers(a.Predicate.Condition) })
}

// withValuesApart returns a body with a condition in place of each join on a variable that may be a literal.
func (l *Literals) withValuesApart(body []logic.Atom) []logic.Atom {
	apart := body
	for i, a := range body {
		v, isEdge := valueVariable(a)
		if !isEdge {
			continue
		}
		hasValue := func(other logic.Atom) bool {
			w, isEdge := valueVariable(other)
			return isEdge && w == v
		}
		mayHaveLiteral := func(other logic.Atom) bool { return hasValue(other) && l.isValued[other.Predicate] }
		if slices.ContainsFunc(body[:i], hasValue) && slices.ContainsFunc(body, mayHaveLiteral) {
			own := logic.Var("Value" + strconv.Itoa(i))
			apart = append(slices.Clone(apart), equality.SameValue(v, own))
			apart[i].Args = []logic.Term{a.Args[0], own}
		}
	}
	return apart
}

// valueVariable returns the variable that an atom has as the value of a property, if it has one.
func valueVariable(a logic.Atom) (v logic.Term, ok bool) {
	if len(a.Args) != 2 || a.Predicate.Condition != nil || a.Predicate == logic.Equality() {
		return v, false
	}
	return a.Args[1], a.Args[1].IsVar()
}
