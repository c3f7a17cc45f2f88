package owllogic

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Helper returns a predicate for a translation to introduce. Its name depends only on a readable
// stem and on what it means, so it is the same in every syntax and in every order of the axioms.
func Helper(stem, meaning string, arity int) logic.Predicate {
	const stemLength, hashLength = 40, 7
	hash := sha256.Sum256([]byte(meaning))
	return logic.Predicate{Name: fmt.Sprintf("owl-%.*s-%x", stemLength, stem, hash[:hashLength]), Arity: arity, Helper: true}
}

// Var returns the nth variable of X, Y, Z, X1, X2, ….
func Var(n int) logic.Term {
	if n < 3 {
		return logic.Var("XYZ"[n : n+1])
	}
	return logic.Var("X" + strconv.Itoa(n-2))
}

// Renaming names variables in the order in which it meets them, so that rules which differ only in
// their variables come out the same.
type Renaming map[logic.Term]logic.Term

// Apply returns a renamed copy of atoms.
func (r Renaming) Apply(atoms []logic.Atom) []logic.Atom {
	var renamed []logic.Atom
	for _, a := range atoms {
		args := slices.Clone(a.Args)
		for i, t := range a.Args {
			if _, met := r[t]; !met && t.IsVar() {
				r[t] = Var(len(r))
			}
			if t.IsVar() {
				args[i] = r[t]
			}
		}
		a.Args = args
		renamed = append(renamed, a)
	}
	return renamed
}
