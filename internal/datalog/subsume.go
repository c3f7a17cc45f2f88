package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// matcher maps atoms onto atoms that it takes as fixed. Any matches anything, and is matched by
// nothing else, since it may be NULL.
type matcher struct {
	variables, values []logic.Term
	// budget bounds the search, which is NP-hard. Once it is spent nothing matches, which only ever
	// costs an optimisation.
	budget int
}

func (m *matcher) value(t logic.Term) logic.Term {
	if i := slices.Index(m.variables, t); i >= 0 {
		return m.values[i]
	}
	return t
}

// match calls then with a mapped onto b, and returns what that does.
func (m *matcher) match(a, b Atom, then func() bool) bool {
	m.budget--
	if a.Relation != b.Relation || a.Not != b.Not || m.budget < 0 {
		return false
	}
	mark, ok := len(m.variables), true
	for i := 0; ok && i < len(a.Args); i++ {
		switch t := a.Args[i]; {
		case t == Any():
			ok = !a.Not || b.Args[i] == Any() // that one row is missing does not show that all are
		case IsVariable(t) && !slices.Contains(m.variables, t):
			m.variables = append(m.variables, t)
			m.values = append(m.values, b.Args[i])
			ok = b.Args[i] != Any()
		default:
			ok = m.value(t) == b.Args[i]
		}
	}
	ok = ok && then()
	m.variables, m.values = m.variables[:mark], m.values[:mark]
	return ok
}

// subsumes reports whether general maps into special, with no two body atoms onto one.
func subsumes(general, special *Rule) bool {
	isMissing := func(a Atom) bool {
		return !slices.ContainsFunc(special.Body, func(b Atom) bool { return a.Relation == b.Relation })
	}
	if len(general.Body) > len(special.Body) || slices.ContainsFunc(general.Body, isMissing) {
		return false
	}
	m := matcher{budget: 2000}
	used := make([]bool, len(special.Body))
	var from func(i int) bool
	from = func(i int) bool {
		if i == len(general.Body) {
			return true
		}
		for j, b := range special.Body {
			if !used[j] {
				used[j] = true
				if m.match(general.Body[i], b, func() bool { return from(i + 1) }) {
					return true
				}
				used[j] = false
			}
		}
		return false
	}
	return m.match(general.Head, special.Head, func() bool { return from(0) })
}

// addUnlessSubsumed adds r to rules of one relation, and drops those that it subsumes.
func addUnlessSubsumed(rules []*Rule, r *Rule) (_ []*Rule, added bool) {
	if len(rules) > 500 { // no longer worth the quadratic time
		return append(rules, r), true
	}
	if slices.ContainsFunc(rules, func(kept *Rule) bool { return subsumes(kept, r) }) {
		return rules, false
	}
	return append(slices.DeleteFunc(rules, func(kept *Rule) bool { return subsumes(r, kept) }), r), true
}
