package logic

import (
	"slices"
	"strings"
)

// HelperNamespace starts the IRI under which a helper predicate is written.
const HelperNamespace = "urn:rewrite-sql:"

// Predicate names a relation. Predicates compare with ==.
type Predicate struct {
	// Name is an IRI or a bare name.
	Name  string
	Arity int
	// Helper marks a predicate that a translation introduced. It is never bound to a table,
	// never shown in an answer, and never equal to a predicate of the user's.
	Helper bool
	// Condition is set in the helper predicate that holds where this comparison does.
	Condition *Expression
	// columns has the names that WithColumns gave the arguments.
	columns string
}

// Equality returns the predicate of the atom X = Y.
func Equality() Predicate { return Predicate{Name: "=", Arity: 2, Helper: true} }

// Top returns the predicate that holds of every value: owl:Thing, or what DLGP's @top names.
func Top() Predicate { return Predicate{Name: "http://www.w3.org/2002/07/owl#Thing", Arity: 1} }

// LocalName returns what follows the last '#', '/' or ':' of the name.
func (p Predicate) LocalName() string {
	name := strings.TrimRight(p.Name, "#/:")
	return name[strings.LastIndexAny(name, "#/:")+1:]
}

// String returns p's name in DLGP.
func (p Predicate) String() string { return string(p.appendTo(nil)) }

func (p Predicate) appendTo(b []byte) []byte {
	if p.Helper {
		return appendIRI(b, HelperNamespace+p.Name)
	}
	return appendIRI(b, p.Name)
}

// Atom is a predicate applied to as many terms as its arity. Code that is handed an atom does not
// change its Args: atoms share them freely.
type Atom struct {
	Predicate Predicate
	Args      []Term
	// Not negates an atom of a body. It then holds unless the atom is entailed. A variable that only
	// this atom has stands for any value; the others take no invented one.
	Not bool
}

// String returns a in DLGP, without the closing full stop.
func (a Atom) String() string { return string(a.appendTo(nil)) }

func (a Atom) appendTo(b []byte) []byte {
	switch {
	case a.Predicate == Equality():
		return a.Args[1].appendTo(append(a.Args[0].appendTo(b), " = "...))
	case a.Predicate.Condition != nil:
		b = a.Predicate.Condition.appendTo(b, func(b []byte, argument int) []byte { return a.Args[argument-1].appendOperand(b) })
		if a.Predicate.Condition.precedence() != comparing { // a call alone would read as an atom
			b = append(b, " = true"...)
		}
		return b
	case a.Not:
		b = append(b, "not "...)
	}
	return appendArgs(b, a.Predicate, a.Args)
}

// appendNegated writes a negated atom of a body, with _ for each variable that no other atom binds.
func (a Atom) appendNegated(b []byte, body []Atom) []byte {
	return a.Predicate.appendApplied(append(b, "not "...), len(a.Args), func(b []byte, i int) []byte {
		t := a.Args[i]
		if t.IsVar() && !slices.ContainsFunc(body, func(other Atom) bool { return !other.Not && slices.Contains(other.Args, t) }) {
			return append(b, '_')
		}
		return t.appendTo(b)
	})
}

// appendAlternatives writes conjunctions with | between them.
func appendAlternatives(b []byte, alternatives ...[]Atom) []byte {
	for i, conjunction := range alternatives {
		if i > 0 {
			b = append(b, " | "...)
		}
		for j, a := range conjunction {
			if j > 0 {
				b = append(b, ", "...)
			}
			if a.Not {
				b = a.appendNegated(b, conjunction)
			} else {
				b = a.appendTo(b)
			}
		}
	}
	return b
}
