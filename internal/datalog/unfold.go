package datalog

import (
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// substitution maps variables to terms, which may be mapped in turn.
type substitution map[logic.Term]logic.Term

func (s substitution) resolve(t logic.Term) logic.Term {
	for t.IsVar() {
		next, bound := s[t]
		if !bound {
			break
		}
		t = next
	}
	return t
}

// unify extends s to make the lists equal, and keeps the variables of ours where it has a choice.
func (s substitution) unify(ours, theirs []logic.Term) bool {
	for i := range ours {
		a, b := s.resolve(ours[i]), s.resolve(theirs[i])
		switch {
		case a == b || a == Any() || b == Any():
		case b.IsVar():
			s[b] = a
		case a.IsVar():
			s[a] = b
		case a.Text == b.Text && value.IsRead(a) != value.IsRead(b): // a value meets its own text
		default:
			return false
		}
	}
	return true
}

func (s substitution) atom(a Atom) Atom { return mapped(a, s.resolve) }

func (s substitution) atoms(atoms []Atom) []Atom {
	var result []Atom
	for _, a := range atoms {
		a = s.atom(a)
		if !slices.ContainsFunc(result, a.Equal) {
			result = append(result, a)
		}
	}
	return result
}

func mapped(a Atom, f func(logic.Term) logic.Term) Atom {
	args := make([]logic.Term, len(a.Args))
	for i, t := range a.Args {
		args[i] = f(t)
	}
	return Atom{Relation: a.Relation, Args: args, Not: a.Not}
}

// fresh returns a variable named like v that is not among the taken ones, and adds it to them.
func fresh(v logic.Term, taken *[]logic.Term) logic.Term {
	name := v
	for n := 2; slices.Contains(*taken, name); n++ {
		name = logic.Var(v.Text[:1] + strconv.Itoa(n))
	}
	*taken = append(*taken, name)
	return name
}

// Numbered returns the variables X1 to Xn.
func Numbered(n int) []logic.Term {
	vars := make([]logic.Term, n)
	for i := range vars {
		vars[i] = logic.Var("X" + strconv.Itoa(i+1))
	}
	return vars
}

// unfold returns r with the definition's body in place of its ith atom, or nil if they do not unify.
func unfold(r *Rule, i int, definition *Rule) *Rule {
	taken := Variables(r.Body...)
	names := map[logic.Term]logic.Term{}
	for _, v := range Variables(definition.Body...) {
		names[v] = fresh(v, &taken)
	}
	rename := func(t logic.Term) logic.Term {
		if IsVariable(t) {
			return names[t]
		}
		return t
	}
	s := substitution{}
	if !s.unify(r.Body[i].Args, mapped(definition.Head, rename).Args) {
		return nil
	}
	body := slices.Clone(r.Body[:i])
	for _, a := range definition.Body {
		body = append(body, mapped(a, rename))
	}
	origins := slices.Clone(r.Origins)
	for _, origin := range definition.Origins {
		if !slices.Contains(origins, origin) {
			origins = append(origins, origin)
		}
	}
	return &Rule{Head: s.atom(r.Head), Body: s.atoms(append(body, r.Body[i+1:]...)), Origins: origins}
}

// unfoldAll returns r unfolded with each of the definitions.
func unfoldAll(r *Rule, i int, definitions []*Rule) []*Rule {
	var rules []*Rule
	for _, definition := range definitions {
		if unfolded := unfold(r, i, definition); unfolded != nil {
			rules = append(rules, unfolded)
		}
	}
	return rules
}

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
