// Package atoms has what several packages ask of logic's atoms and rules, and logic should not export.
package atoms

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Variables lists those of some atoms, each once, in order of appearance.
func Variables(atoms ...logic.Atom) []logic.Term {
	var variables []logic.Term
	for _, a := range atoms {
		for _, t := range a.Args {
			if t.IsVar() && !slices.Contains(variables, t) {
				variables = append(variables, t)
			}
		}
	}
	return variables
}

// Occurrences counts the arguments of some atoms that are a term.
func Occurrences(t logic.Term, atoms ...logic.Atom) int {
	n := 0
	for _, a := range atoms {
		for _, arg := range a.Args {
			if arg == t {
				n++
			}
		}
	}
	return n
}

// IsIgnored reports whether a term is a variable that some atoms have just once.
func IsIgnored(t logic.Term, atoms ...logic.Atom) bool {
	return t.IsVar() && Occurrences(t, atoms...) == 1
}

// IsBound reports whether an atom of a body that is not negated has a term.
func IsBound(t logic.Term, body []logic.Atom) bool {
	return slices.ContainsFunc(body, func(a logic.Atom) bool { return !a.Not && slices.Contains(a.Args, t) })
}

// Invents reports whether an atom of a rule's head has a variable that the body lacks.
func Invents(head logic.Atom, r *logic.Rule) bool {
	return slices.ContainsFunc(head.Args, func(t logic.Term) bool { return t.IsVar() && Occurrences(t, r.Body...) == 0 })
}

// Of lists the atoms of a rule, those of its body first.
func Of(r *logic.Rule) []logic.Atom { return slices.Concat(r.Body, slices.Concat(r.Head...)) }

// Helper returns a helper predicate whose name ends in a hash of what it stands for. It is the same in every run.
func Helper(name string, arity int, meaning []byte) logic.Predicate {
	digest := sha256.Sum256(meaning)
	return logic.Predicate{Name: fmt.Sprintf("%s-%x", name, digest[:5]), Arity: arity, Helper: true}
}
