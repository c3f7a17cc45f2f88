// Package owllogic has what the translations of OWL share in writing and reading rules: roles, names
// for helpers and variables, and which properties hold literals.
package owllogic

import (
	"cmp"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Role is a binary predicate, read forwards or backwards.
type Role struct {
	Predicate logic.Predicate
	Backwards bool
}

// Inverse returns r read the other way.
func (r Role) Inverse() Role { return Role{r.Predicate, !r.Backwards} }

// Atom returns the atom that says that r leads from one term to another.
func (r Role) Atom(from, to logic.Term) logic.Atom {
	if r.Backwards {
		from, to = to, from
	}
	return Apply(r.Predicate, from, to)
}

// String returns the predicate's name, after ^ if it is read backwards.
func (r Role) String() string {
	if r.Backwards {
		return "^" + r.Predicate.String()
	}
	return r.Predicate.String()
}

// Compare orders roles by name, forwards first.
func (r Role) Compare(other Role) int { return cmp.Compare(r.String(), other.String()) }

// Apply returns the atom of a predicate.
func Apply(p logic.Predicate, args ...logic.Term) logic.Atom {
	return logic.Atom{Predicate: p, Args: args}
}
