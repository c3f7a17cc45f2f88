package rewriter

import "slices"

// skolemCalculus is what hyperresolution and D-EVOLVE share: Skolemised clauses, a bag for each
// origin, and the order in which a head's alternatives are resolved.
type skolemCalculus struct {
	pieceMatcher
	usefulness
	input []*clause
	bags  map[predicate]*bag
	// premises is the memory of eligible's result.
	premises []premise
}

func newSkolemCalculus(names *naming, rules []*tgd) skolemCalculus {
	names.clauses = slices.Grow(names.clauses, 2*len(rules))
	for _, r := range rules {
		names.add(r)
	}
	useful := newUsefulness(names.symbols, names.clauses)
	input := slices.DeleteFunc(names.clauses, func(c *clause) bool {
		isUseless := !useful.allows(c.head)
		if isUseless {
			names.symbols.trace.dropped(c, asUseless)
		}
		return isUseless
	})
	return skolemCalculus{
		pieceMatcher: pieceMatcher{index: newBagIndex(names.symbols, input)},
		usefulness:   useful, input: input, bags: map[predicate]*bag{},
	}
}

func (s *skolemCalculus) start(l *loop) []*clause {
	s.loop = l
	return s.input
}

func (s *skolemCalculus) bagOf(c *clause) *bag {
	origin := c.body[0]
	if s.bags[origin.pred] == nil {
		s.bags[origin.pred] = &bag{width: term(len(origin.args))}
	}
	return s.bags[origin.pred]
}

func (s *skolemCalculus) activateFull(c *clause) {
	s.addFull(c, func(v term) bool { return s.mayBeInvented(c, v) })
}

// eligible returns the alternatives of a skolem clause that may be resolved: of those with an
// invented value, the ones with the greatest predicate. This is ordered resolution, so it still
// finds every consequence without invented values, provided that it also factors.
func (s *skolemCalculus) eligible(c *clause) []premise {
	found := s.premises[:0]
	for i, a := range slices.Backward(c.head) {
		if a.isLocal() && (len(found) == 0 || a.pred == found[0].atom().pred) {
			found = append(found, premise{c, i})
		}
	}
	s.premises = found
	for i, p := range found {
		for _, q := range found[:i] {
			s.factor(p, q)
		}
	}
	return found
}

// factor merges two alternatives of one clause:
//
//	β → H ∨ H′ ∨ η    θ unifies H and H′
//	────────────────────────────────────
//	(β → H ∨ η)θ
func (s *skolemCalculus) factor(p, q premise) {
	s.reset(0, p.clause.width)
	if s.unify(p.atom(), q.atom()) {
		c := s.begin(byFactoring, p.clause)
		s.apply(&c.body, 0, p.clause.body...)
		s.apply(&c.head, 0, p.clause.head...)
		s.conclude(c)
	}
}

// applyPremise appends to the conclusion the premise's body, and its other alternatives.
func (s *skolemCalculus) applyPremise(c *clause, p premise) {
	c.premises = append(c.premises, p.clause)
	s.apply(&c.body, s.shift, p.clause.body...)
	s.apply(&c.head, s.shift, p.clause.head[:p.index]...)
	s.apply(&c.head, s.shift, p.clause.head[p.index+1:]...)
}

// conclude hands on a conclusion whose body starts with its origin. Once it is rid of invented
// values it is a full clause, which applies in other bags and in the database.
func (s *skolemCalculus) conclude(c *clause) {
	if slices.ContainsFunc(c.head, atom.isLocal) || slices.ContainsFunc(c.body, atom.isLocal) {
		c.form = skolem
		if c.reach == rooted || !s.allows(c.head) || s.index.symbols.hints.isNeedless(c) {
			s.index.symbols.trace.dropped(c, asUseless)
			return
		}
	} else if c.reach == guarded {
		s.index.symbols.hints.dropImpliedOrigin(c)
	}
	s.loop.conclude(c)
}
