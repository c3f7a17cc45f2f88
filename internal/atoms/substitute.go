package atoms

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Substitute returns a copy of some atoms with a term in the place of a variable.
func Substitute(atoms []logic.Atom, variable, term logic.Term) []logic.Atom {
	atoms = slices.Clone(atoms)
	for i, a := range atoms {
		atoms[i].Args = slices.Clone(a.Args)
		for j, t := range a.Args {
			if t == variable {
				atoms[i].Args[j] = term
			}
		}
	}
	return atoms
}
