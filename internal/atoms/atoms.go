// Package atoms has what several packages ask of logic's atoms, and logic should not export.
package atoms

import (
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
