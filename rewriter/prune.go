package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/logic"
)

// allIn reports whether the set has the predicate of each atom.
func allIn(atoms []atom, set []bool) bool {
	return !slices.ContainsFunc(atoms, func(a atom) bool { return !set[a.pred] })
}

// possible returns the predicates that can hold of anything, if the gaps were filled too.
func (p *Problem) possible(rules []*tgd, gaps []logic.Gap) []bool {
	h := digraph.NewHorn[predicate](len(p.symbols.predicates))
	for id, name := range p.symbols.predicates {
		isStored := p.options.Stored == nil || p.options.Stored(name)
		if isStored && !isOfEquality(name) || name == logic.Top() { // something exists in every model
			h.Add(nil, predicate(id))
		}
	}
	p.symbols.relateEqualities(h, gaps != nil)
	for _, fact := range p.facts {
		h.Add(nil, p.symbols.ids[fact.Head[0][0].Predicate])
	}
	var body, head []predicate
	for _, r := range rules {
		body, head = predicatesOf(body[:0], r.body), predicatesOf(head[:0], r.head...)
		h.Add(body, head...)
	}
	for _, g := range gaps {
		h.Add(p.symbols.numbers(g.Needs), p.symbols.numbers(g.Affects)...)
	}
	return h.Solve()
}

// goals returns the wanted predicates, or nil if all are.
func (p *Problem) goals() []predicate {
	if p.options.Goals == nil && p.options.Questions == nil {
		return nil
	}
	goals := []predicate{}
	for _, goal := range p.options.Goals {
		goals = append(goals, p.symbols.ids[goal])
	}
	for _, question := range p.options.Questions {
		goals = append(goals, p.symbols.ids[question.Head[0][0].Predicate])
	}
	return goals
}

// needed returns the rules and the facts that can help to derive a goal or a contradiction. A rule
// helps only if each of its alternatives does: any other rule is satisfied by letting the predicates
// that nothing needs hold of everything.
func (p *Problem) needed(rules []*tgd) ([]*tgd, []*logic.Rule) {
	goals := p.goals()
	if goals == nil {
		return rules, p.facts
	}
	// The nodes are the predicates, then the rules' alternatives.
	first := make([]predicate, len(rules)+1)
	first[0] = predicate(len(p.symbols.predicates))
	for i, r := range rules {
		first[i+1] = first[i] + predicate(len(r.head))
	}
	h := digraph.NewHorn[predicate](int(first[len(rules)]))
	h.Add(nil, goals...)
	h.Add(nil, p.symbols.warningPredicates()...)
	h.Add(nil, p.symbols.equalities()...)
	var alternatives, body []predicate
	for i, r := range rules {
		alternatives = alternatives[:0]
		for j, conjunction := range r.head {
			alternatives = append(alternatives, first[i]+predicate(j))
			for _, a := range conjunction {
				h.Add([]predicate{a.pred}, alternatives[j])
			}
		}
		body = predicatesOf(body[:0], r.body)
		h.Add(alternatives, body...)
	}
	needed := h.Solve()

	facts := slices.DeleteFunc(slices.Clone(p.facts), func(f *logic.Rule) bool { return !needed[p.symbols.ids[f.Head[0][0].Predicate]] })
	var kept []*tgd
	for i, r := range rules {
		if !slices.Contains(needed[first[i]:first[i+1]], false) {
			kept = append(kept, r)
		}
	}
	return kept, facts
}

func (p *Problem) isGoal() []bool {
	goals, isGoal := p.goals(), make([]bool, len(p.symbols.predicates))
	for id, name := range p.symbols.predicates {
		isGoal[id] = goals == nil && !name.Helper
	}
	for _, goal := range goals {
		isGoal[goal] = true
	}
	return isGoal
}

func anyOf(ids []predicate, set []bool) bool {
	return slices.ContainsFunc(ids, func(id predicate) bool { return set[id] })
}

func allOf(ids []predicate, set []bool) bool {
	return !slices.ContainsFunc(ids, func(id predicate) bool { return !set[id] })
}
