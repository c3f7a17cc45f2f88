package columns

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/rewritesql/rewrite-sql/internal/slip"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Slips warns of each named column of a rule's body that was most likely meant to be tested: for NULL, or for
// a value. A query is given as a rule whose head has its answer. A derived predicate holds no NULL.
func Slips(r *logic.Rule, isDerived func(name string) bool) []string {
	const findNull = "to find the rows where it is NULL, derive a predicate that has this column, and negate that"
	isBound := func(t logic.Term) bool {
		return slices.ContainsFunc(r.Body, func(a logic.Atom) bool { return !a.Not && slices.Contains(a.Args, t) })
	}
	var slips []string
	warn := func(format string, args ...any) {
		slips = append(slips, r.Position.String()+": "+fmt.Sprintf(format, args...))
	}
	for _, a := range r.Body {
		for i, name := range a.Predicate.Columns() {
			switch t := a.Args[i]; {
			case t == logic.Name("null"):
				warn("null is only a word, so %s: null does not match NULL: %s", Quoted(name), findNull)
			case a.Not && t.IsVar() && !isBound(t) && len(a.Args) > 1:
				warn("_ also matches NULL, so %s: _ changes nothing: %s", Quoted(name), findNull)
			case a.Not || len(r.Head) == 0 || !isUnused(t, r): // a constraint names a variable to show its value
			case looksLikeValue(t.Text, name):
				warn(`%s is a variable that nothing else uses, so %s: %[1]s matches every row: write "%[1]s" for the value, or _ for any`, t.Text, Quoted(name))
			case !isDerived(a.Predicate.Name):
				warn("%s is a variable that nothing else uses, so %s: %[1]s matches every row, also where it is NULL: "+
					"add %[1]s = %[1]s to leave those out, or write _", t.Text, Quoted(name))
			}
		}
	}
	return slips
}

// isUnused reports whether a term is a variable that has a name, and stands in one place of the rule.
func isUnused(t logic.Term, r *logic.Rule) bool {
	// The text has all branches of the body, and not the name that _ is given. Only the body has what binds a parameter.
	isParameter := slices.ContainsFunc(r.Body, func(a logic.Atom) bool { return a.Predicate.Helper && slices.Contains(a.Args, t) })
	return t.IsVar() && !isParameter && slip.CountWord(r.Text, t.Text) == 1
}

// looksLikeValue reports whether a variable's name is a word that does not come from its column's, as in country: DE.
func looksLikeValue(variable, column string) bool {
	letters := func(name string) string {
		return strings.Join(strings.FieldsFunc(strings.ToLower(name), func(c rune) bool { return !unicode.IsLetter(c) }), "")
	}
	variable, column = letters(variable), letters(column)
	return len(variable) > 1 && !strings.Contains(column, variable) && !strings.Contains(variable, column)
}

// IsDerived reports whether a rule of the theory has the name in its head.
func IsDerived(theory *logic.Theory, name string) bool {
	_, found := headsOf(theory)[name]
	return found
}
