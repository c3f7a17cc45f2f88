package columns

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Slips warns of each named column of a body that was most likely meant to be tested for NULL.
func Slips(at logic.Position, body []logic.Atom) []string {
	const advice = "to find the rows where it is NULL, derive a predicate that has this column, and negate that"
	isBound := func(t logic.Term) bool {
		return slices.ContainsFunc(body, func(a logic.Atom) bool { return !a.Not && slices.Contains(a.Args, t) })
	}
	var slips []string
	for _, a := range body {
		for i, name := range a.Predicate.Columns() {
			switch t := a.Args[i]; {
			case t == logic.Name("null"):
				slips = append(slips, fmt.Sprintf("%s: null is only a word, so %s: null does not match NULL: %s", at, Quoted(name), advice))
			case a.Not && t.IsVar() && !isBound(t) && len(a.Args) > 1:
				slips = append(slips, fmt.Sprintf("%s: _ also matches NULL, so %s: _ changes nothing: %s", at, Quoted(name), advice))
			}
		}
	}
	return slips
}
