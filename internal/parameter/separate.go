package parameter

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Separate lets each condition and negated atom read a parameter as its own type, where no positive atom
// gives it one. A negated atom takes it inside, so that a value which matches nothing there leaves it true:
//
//	not p(X, P, _), given(P)    ⇒    not h(X).    h(X) :- p(X, P, _), given(P).
//
// It returns the questions so changed, and after them the rules of the helpers.
func Separate(questions []*logic.Rule) []*logic.Rule {
	rules := slices.Clone(questions)
	for n, r := range questions {
		free := unjoined(r)
		if len(free) == 0 {
			continue
		}
		own := *r
		own.Body = nil
		for i, a := range r.Body {
			a, givens := withOwnVariables(a, i, free)
			switch {
			case isGiven(a) && free[a.Args[0]] != nil && !slices.Contains(r.Head[0][0].Args, a.Args[0]):
			case a.Not && givens != nil:
				helper := logic.Atom{Args: sharedWith(a, r)}
				helper.Predicate = logic.Predicate{Name: fmt.Sprintf("%s-given-%d-%d", a.Predicate.LocalName(), n+1, i+1), Arity: len(helper.Args), Helper: true}
				a.Not = false
				rules = append(rules, &logic.Rule{Head: [][]logic.Atom{{helper}}, Body: append(givens, a), Position: r.Position})
				helper.Not = true
				own.Body = append(own.Body, helper)
			default:
				own.Body = append(append(own.Body, a), givens...)
			}
		}
		rules[n] = &own
	}
	return rules
}

func isGiven(a logic.Atom) bool {
	_, ok := NameOf(a.Predicate)
	return ok
}

func isTest(a logic.Atom) bool { return a.Not || a.Predicate.Condition != nil }

// unjoined returns the atom of each parameter whose variable is otherwise only in conditions and negated atoms.
func unjoined(r *logic.Rule) map[logic.Term]*logic.Atom {
	free := map[logic.Term]*logic.Atom{}
	for _, given := range r.Body {
		if !isGiven(given) || !given.Args[0].IsVar() {
			continue
		}
		others := slices.DeleteFunc(slices.Clone(r.Body), func(a logic.Atom) bool {
			return a.Predicate == given.Predicate || !slices.Contains(a.Args, given.Args[0])
		})
		if len(others) > 0 && !slices.ContainsFunc(others, func(a logic.Atom) bool { return !isTest(a) }) {
			free[given.Args[0]] = &given
		}
	}
	return free
}

// withOwnVariables returns the ith atom, if it is a test, with a new variable for each free parameter, and the atoms that bind those.
func withOwnVariables(a logic.Atom, i int, free map[logic.Term]*logic.Atom) (_ logic.Atom, givens []logic.Atom) {
	if !isTest(a) {
		return a, nil
	}
	a.Args = slices.Clone(a.Args)
	for k, t := range a.Args {
		if given := free[t]; given != nil {
			a.Args[k] = logic.Var(fmt.Sprintf("%s.%d.%d", t.Text, i+1, k+1)) // no query can spell it
			givens = append(givens, logic.Atom{Predicate: given.Predicate, Args: a.Args[k : k+1]})
		}
	}
	return a, givens
}

// sharedWith lists the variables of a negated atom that the rest of its rule binds.
func sharedWith(negated logic.Atom, r *logic.Rule) []logic.Term {
	return lists.Filter(atoms.Variables(negated), func(t logic.Term) bool { return atoms.IsBound(t, r.Body) })
}
