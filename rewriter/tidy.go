package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
)

// tidy removes the helpers that saturation no longer needs: those that no body mentions, and those
// that save no rules.
func (p *Problem) tidy(clauses []*clause) []*clause {
	s := p.symbols
	clauses = s.withoutUnusedHelpers(s.withoutEmptyHelpers(clauses))
	definitions := make([][]*clause, len(s.predicates))
	uses := make([]int, len(s.predicates))
	for _, c := range clauses {
		for _, a := range c.head {
			definitions[a.pred] = append(definitions[a.pred], c)
		}
		for _, a := range c.body {
			uses[a.pred]++
		}
	}
	goes := make([]bool, len(s.predicates))
	for id, defs := range definitions {
		goes[id] = s.own[id] && len(defs) == 1 && len(defs[0].head) == 1 &&
			(uses[id] == 1 || len(defs[0].body) <= 1) && !slices.ContainsFunc(defs[0].body, s.isOwn)
		if goes[id] && p.mergesNames { // congruence may make a head match an atom that it does not unify with
			head := defs[0].head[0]
			goes[id] = len(variables(head)) == len(head.args)
		}
	}
	if !slices.Contains(goes, true) {
		return clauses
	}

	// Unfolding in or from a rule with no guard would only make a longer join.
	for _, c := range clauses {
		for _, a := range c.body {
			goes[a.pred] = goes[a.pred] && c.reach == guarded && definitions[a.pred][0].reach == guarded
		}
	}
	var kept subsumptionIndex
	kept.expect(len(clauses))
	var u unifier
	var result []*clause
	for _, c := range clauses {
		if len(c.head) == 1 && goes[c.head[0].pred] {
			continue
		}
		for c != nil {
			i := slices.IndexFunc(c.body, func(a atom) bool { return goes[a.pred] })
			if i < 0 {
				break
			}
			if c = u.unfold(c, i, definitions[c.body[i].pred][0]); c != nil {
				c = s.store.newClause(*c)
				s.trace.unfolded(&u, c)
			}
		}
		if c != nil && kept.isNew(c) {
			kept.add(c)
			result = append(result, c)
		}
	}
	return slices.DeleteFunc(result, func(c *clause) bool { return c.dead })
}

// unfold drafts c with the definition's body in place of its ith atom, or returns nil if they do not unify.
func (u *unifier) unfold(c *clause, i int, definition *clause) *clause {
	u.reset(c.width, definition.width)
	if !u.unify(c.body[i], definition.head[0]) {
		return nil
	}
	d := u.begin(byUnfolding, c, definition)
	u.apply(&d.body, u.shift, definition.body...)
	u.apply(&d.body, 0, c.body[:i]...)
	u.apply(&d.body, 0, c.body[i+1:]...)
	u.apply(&d.head, 0, c.head...)
	return d
}

// withoutEmptyHelpers drops the clauses that read a helper which holds of no database value.
func (s *symbols) withoutEmptyHelpers(clauses []*clause) []*clause {
	isDerived := make([]bool, len(s.predicates))
	for _, c := range clauses {
		for _, a := range c.head {
			isDerived[a.pred] = true
		}
	}
	isEmpty := func(a atom) bool { return s.isOwn(a) && !isDerived[a.pred] }
	return slices.DeleteFunc(clauses, func(c *clause) bool { return slices.ContainsFunc(c.body, isEmpty) })
}

// withoutUnusedHelpers drops the clauses with an alternative that leads to no predicate of the input.
func (s *symbols) withoutUnusedHelpers(clauses []*clause) []*clause {
	h := digraph.NewHorn[predicate](len(s.predicates))
	for id, own := range s.own {
		if !own {
			h.Add(nil, predicate(id))
		}
	}
	var head, body []predicate
	for _, c := range clauses {
		if slices.ContainsFunc(c.body, s.isOwn) {
			head, body = predicatesOf(head[:0], c.head), predicatesOf(body[:0], c.body)
			h.Add(head, body...)
		}
	}
	used := h.Solve()
	return slices.DeleteFunc(clauses, func(c *clause) bool { return !allIn(c.head, used) })
}
