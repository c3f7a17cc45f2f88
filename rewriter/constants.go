package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Saturation never unifies two constants. Where they are names of one individual, congruence makes
// up for that in facts about database values, but not in a fact that also has an invented value.

// separateConstants takes such constants out of the questions, which it replaces in the list. If
// the other rules have two or more, it returns a gap for each of those rules.
func (p *Problem) separateConstants(rules []*tgd, affected []bool) []logic.Gap {
	s := p.symbols
	namesIn := func(r *tgd) []term {
		var names []term
		for _, a := range slices.Concat(r.body, r.headAtoms()) {
			if slices.ContainsFunc(a.args, func(t term) bool { return s.canBeInvented(t, r, affected) }) {
				names = append(names, a.args...)
			}
		}
		return slices.DeleteFunc(names, func(t term) bool { return t >= 0 || !p.isName(s.constants[-t-1]) })
	}
	inAny, inRules := map[term]bool{}, map[term]bool{}
	for _, r := range rules {
		for _, name := range namesIn(r) {
			inAny[name] = true
			if !r.question {
				inRules[name] = true
			}
		}
	}

	var gaps []logic.Gap
	for i, r := range rules {
		switch names := namesIn(r); {
		case len(names) == 0:
		case r.question && len(inAny) > 1:
			rules[i] = p.withVariablesFor(names, r)
		case !r.question && len(inRules) > 1:
			gap := s.gapOf(r, "this relates invented values to an individual that another rule may know by another name")
			gap.Needs = append(gap.Needs, equality.Link())
			gap.Affects = append(gap.Affects, logic.Equality())
			gaps = append(gaps, gap)
		}
	}
	return gaps
}

// withVariablesFor replaces names in a body with variables, each of which a fact binds.
func (p *Problem) withVariablesFor(names []term, r *tgd) *tgd {
	s := p.symbols
	first := slices.Max(append(variables(r.body...), 0)) + 1
	var replaced []term
	own := *r
	own.whole, own.body = false, nil
	for _, a := range r.body {
		own.body = append(own.body, a.mapped(func(t term) term {
			if slices.Contains(names, t) {
				return first + indexIn(&replaced, t)
			}
			return t
		}))
	}
	for i, name := range replaced {
		is := s.helper("name", []term{first + term(i)})
		own.body = append(own.body, is)
		p.facts = append(p.facts, &logic.Rule{Head: [][]logic.Atom{s.atoms([]atom{{is.pred, []term{name}}})}})
		s.ids[s.predicates[is.pred]], s.own[is.pred] = is.pred, false // as if the input had it
	}
	return &own
}
