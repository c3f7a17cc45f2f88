package question

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

var leadingWord = lazy.NewRegexp(`^[a-zA-Z]\w*`)

// readable returns a rule in which each variable has a name of DLGP: SPARQL's ?name becomes Name, and a
// blank node V. The rules that it was derived from get the same names.
func readable(r *logic.Rule) *logic.Rule {
	isSpelt := func(v logic.Term) bool { return v.String() == v.Text }
	all := variablesOf(r)
	taken := lists.Set(lists.Filter(all, isSpelt))
	renamed := map[logic.Term]logic.Term{}
	for _, v := range all {
		if isSpelt(v) {
			continue
		}
		stem := "V"
		if word := leadingWord.FindString(v.Text); word != "" {
			stem = strings.ToUpper(word[:1]) + word[1:]
		}
		name := logic.Var(stem)
		for n := 2; taken[name]; n++ {
			name = logic.Var(stem + strconv.Itoa(n))
		}
		renamed[v], taken[name] = name, true
	}
	if len(renamed) == 0 {
		return r
	}
	return withVariables(r, renamed)
}

// variablesOf lists those of a rule and of the rules that it was derived from.
func variablesOf(r *logic.Rule) []logic.Term {
	var found []logic.Term
	for _, a := range slices.Concat(slices.Concat(r.Head...), r.Body) {
		found = append(found, lists.Filter(a.Args, logic.Term.IsVar)...)
	}
	for _, parent := range r.Parents {
		found = append(found, variablesOf(parent)...)
	}
	return lists.Distinct(found)
}

func withVariables(r *logic.Rule, renamed map[logic.Term]logic.Term) *logic.Rule {
	rename := func(t logic.Term) logic.Term {
		if name, isRenamed := renamed[t]; isRenamed {
			return name
		}
		return t
	}
	own := input.Rewritten(r, func(a logic.Atom) logic.Atom {
		a.Args = lists.Map(a.Args, rename)
		return a
	})
	own.Anonymous, own.Parents = lists.Map(r.Anonymous, rename), nil
	for _, parent := range r.Parents {
		own.Parents = append(own.Parents, withVariables(parent, renamed))
	}
	return own
}
