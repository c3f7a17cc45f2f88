package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Saturation takes an equality in a head for an ordinary atom, of one of two predicates. A key is of
// logic.Equality, and one that merges names is of equality.Link. That is complete where the equated
// values are the database's; congruence.go then says what the atoms mean.

func (s *symbols) isKey(a atom) bool { return s.predicates[a.pred] == logic.Equality() }

func (s *symbols) isMerge(a atom) bool { return s.predicates[a.pred] == equality.Link() }

func (s *symbols) isEquality(a atom) bool { return s.isKey(a) || s.isMerge(a) }

func (s *symbols) equates(r *tgd) bool {
	return slices.ContainsFunc(r.headAtoms(), s.isEquality)
}

// equalities returns the predicates of keys and links, if the rules have any.
func (s *symbols) equalities() []predicate {
	if _, used := s.ids[equality.Link()]; !used {
		return nil
	}
	return []predicate{s.ids[logic.Equality()], s.ids[equality.Link()]}
}

func isOfEquality(p logic.Predicate) bool {
	return p == logic.Equality() || p == equality.Link() || p == equality.Equal()
}

// relateEqualities says which of their predicates make which others possible. In a gap, logic.Equality
// stands for all.
func (s *symbols) relateEqualities(h *digraph.Horn[predicate], forGaps bool) {
	if s.equalities() == nil {
		return
	}
	key, link, equal := s.ids[logic.Equality()], s.ids[equality.Link()], s.ids[equality.Equal()]
	h.Add([]predicate{link}, equal)
	if forGaps {
		h.Add([]predicate{link}, key)
		h.Add([]predicate{key}, equal)
	}
}

// withEqualities gives each equality its predicate, and a rule of its own unless it is an alternative.
func (p *Problem) withEqualities(rules []*tgd) []*tgd {
	s := p.symbols
	_, hasEquality := s.ids[logic.Equality()]
	_, hasSameAs := s.ids[equality.SameAs()]
	_, hasLink := s.ids[equality.Link()]
	if !hasEquality && !hasSameAs && !hasLink {
		return rules
	}
	s.numbers([]logic.Predicate{logic.Equality(), equality.Link(), equality.Equal()})
	delete(p.isValued, equality.SameAs())
	p.literalsAreNames = p.statesSameAs() || slices.ContainsFunc(rules, func(r *tgd) bool {
		return hasSameAs && slices.Contains(predicatesOf(nil, r.headAtoms()), s.ids[equality.SameAs()])
	})
	var sorted []*tgd
	for _, r := range rules {
		sorted = append(sorted, s.apart(p.withEqualitiesOf(r))...)
		sorted = append(sorted, p.clashesOf(r)...)
	}
	if hasSameAs {
		sorted = append(sorted, p.sameAsRules(sorted)...)
	}
	return sorted
}

// isName reports whether a constant can be one of several names of an individual.
func (p *Problem) isName(t logic.Term) bool {
	return (t.Kind != logic.Literal || p.literalsAreNames) && !p.isLabel[p.symbols.constantIDs[t]]
}

// mergingPredicate returns that of an equality between individuals.
func (p *Problem) mergingPredicate() predicate {
	if p.options.UniqueNames {
		return p.symbols.ids[logic.Equality()]
	}
	return p.symbols.ids[equality.Link()]
}

func (p *Problem) withEqualitiesOf(r *tgd) *tgd {
	s := p.symbols
	if r.link || !equality.IsStatedBy(r.source) && !slices.ContainsFunc(r.body, s.isKey) {
		return r
	}
	own := *r
	own.whole, own.body, own.head = false, slices.Clone(r.body), nil
	for i, a := range own.body {
		if s.isKey(a) {
			own.body[i].pred = s.ids[equality.Equal()]
		}
	}
	isKey := equality.IsKey(r.source.Origins()[0], p.isValued) && !p.isMixed(r.source.Origins()[0])
	for _, conjunction := range r.head {
		conjunction = slices.Clone(conjunction)
		for i, a := range conjunction {
			if s.predicates[a.pred] == equality.SameAs() || s.isKey(a) && !isKey {
				conjunction[i].pred = p.mergingPredicate()
			}
		}
		own.head = append(own.head, s.withoutEquatedInvented(conjunction))
	}
	return &own
}

// isMixed reports whether a written rule equates the values of a property that has literals, but is no
// data property and so may have individuals too. Those merge, and literals must not differ.
func (p *Problem) isMixed(r *logic.Rule) bool {
	isOneEquality := len(r.Head) == 1 && len(r.Head[0]) == 1
	isOfHelper := slices.ContainsFunc(r.Body, func(a logic.Atom) bool { return a.Predicate.Helper && p.isValued[a.Predicate] })
	return isOneEquality && !isOfHelper && !p.options.UniqueNames && equality.IsKey(r, p.isValued) && !equality.IsKey(r, p.isData)
}

// clashesOf returns the constraints on the literals of such a rule.
func (p *Problem) clashesOf(r *tgd) []*tgd {
	if r.link || !p.isMixed(r.source.Origins()[0]) {
		return nil
	}
	var clashes []*tgd
	ends := r.source.Head[0][0].Args
	for _, end := range slices.DeleteFunc(slices.Clone(ends), func(t logic.Term) bool { return !t.IsVar() }) {
		body := append(slices.Clip(r.source.Body), equality.Differs(ends[0], ends[1]), equality.IsDataValue(end))
		clash := &logic.Rule{Body: body, Parents: []*logic.Rule{r.source}}
		clashes = append(append(clashes, p.symbols.tgd(clash)), p.symbols.links(clash)...)
	}
	return clashes
}

// withoutEquatedInvented puts for each existential variable what the head equates it with.
func (s *symbols) withoutEquatedInvented(conjunction []atom) []atom {
	for {
		conjunction = slices.DeleteFunc(conjunction, func(a atom) bool { return s.isEquality(a) && a.args[0] == a.args[1] })
		i := slices.IndexFunc(conjunction, func(a atom) bool { return s.isEquality(a) && a.isLocal() })
		if i < 0 {
			return conjunction
		}
		kept, invented := slices.Min(conjunction[i].args), slices.Max(conjunction[i].args)
		for j, a := range conjunction {
			conjunction[j] = a.mapped(func(t term) term {
				if t == invented {
					return kept
				}
				return t
			})
		}
	}
}

// apart splits the equalities off a head that has no alternatives. It drops a rule that always holds.
func (s *symbols) apart(r *tgd) []*tgd {
	if slices.ContainsFunc(r.head, func(conjunction []atom) bool { return len(conjunction) == 0 }) {
		return nil
	}
	if len(r.head) != 1 || !s.equates(r) {
		return []*tgd{r}
	}
	var rules []*tgd
	add := func(head ...atom) {
		own := *r
		own.head = [][]atom{head}
		rules = append(rules, &own)
	}
	if others := slices.DeleteFunc(slices.Clone(r.head[0]), s.isEquality); len(others) > 0 {
		add(others...)
	}
	for _, a := range r.head[0] {
		if s.isEquality(a) {
			add(a)
		}
	}
	return rules
}

// equatesInvented reports whether an equality in a rule's head can be of an invented value.
func (s *symbols) equatesInvented(r *tgd, affected []bool) bool {
	return slices.ContainsFunc(r.headAtoms(), func(a atom) bool {
		return s.isEquality(a) && slices.ContainsFunc(a.args, func(t term) bool { return s.canBeInvented(t, r, affected) })
	})
}

// onDatabaseValues has the equalities applied to database values alone. It returns a gap for each
// that says more.
func (p *Problem) onDatabaseValues(rules []*tgd) ([]*tgd, []logic.Gap) {
	s := p.symbols
	if s.equalities() == nil || !slices.ContainsFunc(rules, s.equates) {
		return rules, nil
	}
	affected := s.affected(rules)
	rules = slices.Clone(rules)
	var gaps []logic.Gap
	for i, r := range rules {
		if !s.equatesInvented(r, affected) {
			continue
		}
		p.mergesInvented = true
		if r.named {
			continue
		}
		reason := "this can equate invented values, of which there may be no end"
		if p.skipsTransfers {
			reason = "this can equate invented values, in too many ways to follow"
		}
		gap := s.gapOf(r, reason)
		gap.Affects = append(gap.Affects, logic.Equality())
		gap.HidesViolation = slices.ContainsFunc(r.headAtoms(), s.isKey)
		gaps = append(gaps, gap)
		own := *r
		own.named = true
		rules[i] = &own
	}
	p.mergesNames = slices.ContainsFunc(rules, s.merges)
	if p.mergesNames {
		if p.isLabel == nil { // after a Skolem chase, even a name may be in helpers alone
			p.isLabel = p.labels(rules)
		}
		p.direct = false // the questions' heads need congruence too
		gaps = append(gaps, p.separateConstants(rules, affected)...)
	}
	return rules, gaps
}

func (s *symbols) merges(r *tgd) bool {
	return slices.ContainsFunc(r.headAtoms(), s.isMerge)
}

// withClashes returns the gaps, of which those that may equate data values can hide a contradiction.
// Under unique names, so can all that equate.
func (p *Problem) withClashes(gaps []logic.Gap) []logic.Gap {
	gaps = slices.Clone(gaps)
	for i, gap := range gaps {
		hasData := slices.ContainsFunc(gap.Needs, func(need logic.Predicate) bool { return p.isValued[need] })
		if equates(gap) && (hasData || p.options.UniqueNames) {
			gaps[i].HidesViolation = true
		}
	}
	return gaps
}

func equates(gap logic.Gap) bool { return slices.Contains(gap.Affects, logic.Equality()) }
