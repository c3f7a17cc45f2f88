// Package equality names the predicates by which Datalog says that values are, or are not, the same.
package equality

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// SameAs returns owl:sameAs.
func SameAs() logic.Predicate {
	return logic.Predicate{Name: "http://www.w3.org/2002/07/owl#sameAs", Arity: 2}
}

// OfSameAs returns the rule by which the facts of owl:sameAs merge names.
func OfSameAs() *logic.Rule {
	names := []logic.Term{logic.Var("X"), logic.Var("Y")}
	return &logic.Rule{
		Head:  [][]logic.Atom{{{Predicate: logic.Equality(), Args: names}}},
		Body:  []logic.Atom{{Predicate: SameAs(), Args: names}, Differs(names[0], names[1])},
		Label: "owl:sameAs", Text: "owl:sameAs", Merges: true,
	}
}

// IsOfSameAs reports whether a rule is that one.
func IsOfSameAs(r *logic.Rule) bool { return r.Merges && r.Label == "owl:sameAs" }

// Link returns the predicate of two names that a rule makes one individual. It is symmetric, but not
// transitive: facts pass along it one step at a time.
func Link() logic.Predicate { return logic.Predicate{Name: "same", Arity: 2, Helper: true} }

// Equal returns the predicate of any two names of an individual that has several.
func Equal() logic.Predicate { return logic.Predicate{Name: "equal", Arity: 2, Helper: true} }

// Differs returns the condition that two values, of whatever types, are not the same.
func Differs(a, b logic.Term) logic.Atom { return logic.Condition(differs, a, b) }

// Precedes returns the condition that one value comes before another, in some order of all values.
func Precedes(a, b logic.Term) logic.Atom { return logic.Condition(precedes, a, b) }

// SameValue returns the condition that two literals have one value.
func SameValue(a, b logic.Term) logic.Atom { return logic.Condition(sameValue, a, b) }

// IsResource returns the condition that a variable has an IRI or a blank node.
func IsResource(v logic.Term) logic.Atom { return logic.Condition(isResource, v) }

// IsDataValue returns the condition that it has any other value.
func IsDataValue(v logic.Term) logic.Atom { return logic.Condition(isDataValue, v) }

var isResource, isDataValue = resourceIs("true"), resourceIs("false")

func resourceIs(truth string) *logic.Expression {
	call := &logic.Expression{Operator: "resource", Operands: []*logic.Expression{{Argument: 1}}}
	return &logic.Expression{Operator: "=", Operands: []*logic.Expression{call, {Constant: logic.Typed(truth, logic.XSD+"boolean")}}}
}

// IsDiffers reports whether a condition is that of Differs.
func IsDiffers(e *logic.Expression) bool { return e != nil && e.Operator == differs.Operator }

// Invented returns the condition whose last argument is a text that stands for a function of so many
// others. Different functions or arguments give different texts.
func Invented(function logic.Term, arity int) logic.Predicate {
	call := &logic.Expression{Operator: invented, Operands: []*logic.Expression{{Constant: function}}}
	for i := range arity {
		call.Operands = append(call.Operands, &logic.Expression{Argument: i + 1})
	}
	assignment := &logic.Expression{Operator: "=", Operands: []*logic.Expression{{Argument: arity + 1}, call}}
	return logic.Condition(assignment, make([]logic.Term, arity+1)...).Predicate
}

// Invents reports whether a condition is one of Invented.
func Invents(e *logic.Expression) bool {
	return e != nil && e.Operator == "=" && e.Operands[1].Operator == invented
}

const invented = "invented"

var differs, precedes, sameValue = comparison("differs"), comparison("precedes"), comparison("identical")

func comparison(operator string) *logic.Expression {
	return &logic.Expression{Operator: operator, Operands: []*logic.Expression{{Argument: 1}, {Argument: 2}}}
}

// IsStatedBy reports whether a written rule has an equality in its head.
func IsStatedBy(r *logic.Rule) bool {
	return slices.ContainsFunc(slices.Concat(r.Head...), func(a logic.Atom) bool {
		return a.Predicate == logic.Equality() || a.Predicate == SameAs()
	})
}

// IsKey reports whether the equalities in a written rule's head are contradicted by two different
// values: it is a key, or it equates data values. Otherwise they merge names.
func IsKey(r *logic.Rule, isValued map[logic.Predicate]bool) bool {
	if !r.Merges {
		return true
	}
	isValue := func(t logic.Term) bool {
		return t.Kind == logic.Literal || slices.ContainsFunc(r.Body, func(a logic.Atom) bool {
			return isValued[a.Predicate] && a.Predicate != SameAs() && a.Args[1] == t
		})
	}
	return slices.ContainsFunc(slices.Concat(r.Head...), func(a logic.Atom) bool {
		return a.Predicate == logic.Equality() && slices.ContainsFunc(a.Args, isValue)
	})
}
