package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/logic"
)

func (p *Problem) statesSameAs() bool {
	return slices.ContainsFunc(p.facts, func(fact *logic.Rule) bool { return fact.Head[0][0].Predicate == equality.SameAs() })
}

// sameAsRules returns what owl:sameAs means: its facts are equalities, and it holds of any
// two names of an individual. A result lists only the individuals that have several names, but in a
// body it matches each individual with itself.
func (p *Problem) sameAsRules(rules []*tgd) []*tgd {
	s := p.symbols
	x, y := logic.Var("X"), logic.Var("Y")
	apply := func(p logic.Predicate, args ...logic.Term) logic.Atom { return logic.Atom{Predicate: p, Args: args} }
	rule := func(head logic.Atom, body ...logic.Atom) *tgd {
		return s.tgd(&logic.Rule{Head: [][]logic.Atom{{head}}, Body: body, Label: "owl:sameAs"})
	}
	sameAs := equality.SameAs()
	meaning := []*tgd{rule(apply(sameAs, x, y), apply(equality.Equal(), x, y))}
	isStated := p.statesSameAs()
	if isStated {
		stated := equality.OfSameAs()
		meaning = append(append(meaning, p.withEqualitiesOf(s.tgd(stated))), s.links(stated)...)
	}
	if !isStated && !slices.ContainsFunc(rules, s.equates) && p.possible(nil, nil)[s.ids[sameAs]] {
		return nil // its rows are only triples
	}
	readsSameAs := func(r *tgd) bool {
		return slices.Contains(predicatesOf(nil, r.body), s.ids[sameAs]) && !equality.IsOfSameAs(r.source.Origins()[0])
	}
	if slices.ContainsFunc(rules, readsSameAs) {
		meaning = append(meaning, rule(apply(sameAs, x, x), apply(logic.Top(), x)))
	}
	return meaning
}
