package slip

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Ground warns of each rule whose terms are all constants that a book would use for variables, as in R(x1, x2) -> S(x1, y).
// So it does of a query whose answer has only such constants.
func Ground(theory *logic.Theory) []string {
	var found warnings
	for _, r := range theory.Rules {
		if len(r.Body) == 0 || r.IsAxiom() || !allLookLikeVariables(r.Body) || strings.ContainsAny(r.Text, `"'`) {
			continue
		}
		first := slices.IndexFunc(r.Body, func(a logic.Atom) bool { return len(a.Args) > 0 })
		if first < 0 || !allLookLikeVariables(slices.Concat(r.Head...)) {
			continue
		}
		name := r.Body[first].Args[0].Text
		variable := strings.ToUpper(name)
		if strings.Contains(r.Text, "->") {
			variable = "?" + name
		}
		found.add(r.Position, fmt.Sprintf("the rule has no variable, since %s is a constant: for a variable, write %s", name, variable))
	}
	for _, q := range theory.Queries {
		if len(q.Answer) > 0 && q.Answer[0].Kind == logic.IRI && allLookLikeVariables([]logic.Atom{{Args: q.Answer}}) {
			name := q.Answer[0].Text
			found.add(q.Position, fmt.Sprintf("the query asks for no variable, since %s is a constant: for a variable, write %s", name, strings.ToUpper(name)))
		}
	}
	return found
}

// allLookLikeVariables reports whether every term is a constant that is x, y or z, in either case and perhaps with a number.
func allLookLikeVariables(atoms []logic.Atom) bool {
	for _, a := range atoms {
		for _, t := range a.Args {
			letter := strings.TrimRight(t.Text, "0123456789")
			if t.IsVar() || len(letter) != 1 || !strings.ContainsAny(letter, "xyzXYZ") {
				return false
			}
		}
	}
	return true
}
