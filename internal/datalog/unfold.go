package datalog

import (
	"slices"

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
