package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// topRules says what logic.Top holds of, if a body or a goal mentions it: every argument of every
// fact, data values aside, and every constant of a rule.
func (p *Problem) topRules(rules []*tgd, valued []logic.Predicate) []*tgd {
	top, known := p.symbols.ids[logic.Top()]
	isTop := func(a atom) bool { return a.pred == top }
	if !known || !slices.Contains(p.options.Goals, logic.Top()) &&
		!slices.ContainsFunc(rules, func(r *tgd) bool { return slices.ContainsFunc(r.body, isTop) }) {
		return nil
	}
	p.direct = false // a saturation of the theory alone may not have these rules
	isValued := lists.Set(valued)
	var added []*tgd
	add := func(t logic.Term, body ...logic.Atom) {
		head := [][]logic.Atom{{{Predicate: logic.Top(), Args: []logic.Term{t}}}}
		added = append(added, p.symbols.tgd(&logic.Rule{Body: body, Head: head}))
	}
	labels := p.labels(rules)
	for i, constant := range p.symbols.constants {
		if constant.Kind != logic.Literal && !labels[term(-i-1)] {
			add(constant)
		}
	}
	p.mayNameNothing = added == nil && !slices.ContainsFunc(p.facts, func(fact *logic.Rule) bool {
		name := fact.Head[0][0].Predicate
		return !name.Helper && name.Arity > 0
	})
	passes := p.passesOnValues(rules)
	for id, name := range p.symbols.predicates {
		if name.Helper || name == logic.Top() || passes[predicate(id)] {
			continue
		}
		args := make([]term, name.Arity)
		for i := range args {
			args[i] = term(i)
		}
		body := p.symbols.atoms([]atom{{predicate(id), args}})
		for i, t := range body[0].Args {
			if i == 0 || !isValued[name] {
				add(t, body...)
			}
		}
	}
	return added
}

// labels returns the constants that only helpers mention, such as a class's name where a query has
// a variable in its place. They name no individual.
func (p *Problem) labels(rules []*tgd) map[term]bool {
	labels := map[term]bool{}
	for _, r := range rules {
		for _, a := range slices.Concat(r.body, r.headAtoms()) {
			for _, t := range a.args {
				if isLabel, seen := labels[t]; t < 0 && (isLabel || !seen) {
					labels[t] = len(r.body) > 0 && p.symbols.predicates[a.pred].Helper && !isOfEquality(p.symbols.predicates[a.pred])
				}
			}
		}
	}
	return labels
}

// passesOnValues returns the predicates above a negation or an aggregate that have no values but those
// of their rules' bodies. logic.Top gains nothing from them, and to read them might be a cycle.
func (p *Problem) passesOnValues(rules []*tgd) map[predicate]bool {
	var above []predicate
	for _, r := range rules {
		if r.link && len(r.body) > 0 {
			above = predicatesOf(above, r.head...)
		}
	}
	if above == nil || p.options.Stored == nil {
		return nil
	}
	passes := p.symbols.dependents(rules).downstream(above)
	for id := range passes {
		passes[id] = !p.options.Stored(p.symbols.predicates[id])
	}
	for _, fact := range p.facts {
		delete(passes, p.symbols.ids[fact.Head[0][0].Predicate])
	}
	for _, r := range rules {
		for _, a := range r.headAtoms() {
			if a.isLocal() {
				delete(passes, a.pred)
			}
		}
	}
	return passes
}
