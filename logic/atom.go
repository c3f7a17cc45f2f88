package logic

import "strings"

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
}

// String returns a in DLGP, without the closing full stop.
func (a Atom) String() string { return string(a.appendTo(nil)) }

func (a Atom) appendTo(b []byte) []byte {
	if a.Predicate == Equality() {
		return a.Args[1].appendTo(append(a.Args[0].appendTo(b), " = "...))
	}
	return appendArgs(a.Predicate.appendTo(b), a.Args)
}

func appendArgs(b []byte, args []Term) []byte {
	b = append(b, '(')
	for i, t := range args {
		if i > 0 {
			b = append(b, ", "...)
		}
		b = t.appendTo(b)
	}
	return append(b, ')')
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
			b = a.appendTo(b)
		}
	}
	return b
}
