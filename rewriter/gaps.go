package rewriter

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/logic"
)

// maxListed bounds the work of listing what gaps affect, which is the product of their number and
// the number of predicates. Once it is spent, a gap that reaches a goal is said to affect all.
const maxListed = 500_000

// thatMatter returns the gaps that can cost a goal rows or hide a contradiction, in the order of
// their positions, each with just the goals that it affects. It must see all the facts, and the rules
// that seem never to apply or not to be needed, since a gap may be the reason.
//
// A gap is dropped only by this argument. Take a model of the data and the rules that are used, in
// which some row is no answer. These steps make it a model of the gaps too, and add no row to a goal:
//
//  1. Empty each predicate that is not possible. That satisfies each gap that needs one.
//  2. Where a gap equates values, or affects what an equality reads, merge them. A table can hold a value
//     anywhere, so this may add to any possible predicate. It is harmless only if no goal and no
//     constraint is possible.
//  3. For any other gap, let what it affects hold of everything, and so all that is downstream. That
//     satisfies it, and is harmless if no goal and no constraint is downstream.
//
// No step satisfies a gap that affects all, or can be violated by itself. Only the first drops one.
// Links carry the third across negation and aggregates, where a goal may lose rows as well as gain them.
func (p *Problem) thatMatter(gaps []logic.Gap, rules []*tgd) []logic.Gap {
	if len(gaps) == 0 {
		return nil
	}
	s := p.symbols
	possible := p.possible(rules, gaps)
	rules = slices.DeleteFunc(slices.Clone(rules), func(r *tgd) bool { return !allIn(r.body, possible) })
	var goals, merging []predicate
	constrained := slices.DeleteFunc(s.warningPredicates(), func(id predicate) bool { return !possible[id] })
	isGoal := p.isGoal()
	for id := range isGoal {
		isGoal[id] = isGoal[id] && possible[id]
		if isGoal[id] {
			goals = append(goals, predicate(id))
		}
	}
	for _, r := range rules {
		if len(r.head) == 0 || slices.ContainsFunc(r.headAtoms(), s.isKey) {
			constrained = predicatesOf(constrained, r.body)
		}
		if s.merges(r) || p.mergesInvented && s.equates(r) {
			merging = predicatesOf(merging, r.body)
		}
	}
	feedsMerge := s.upstream(rules, merging)
	feedsGoal, feedsConstraint := s.upstream(rules, goals), s.upstream(rules, constrained)
	whole := neededWhole(rules, func(id predicate) bool { return feedsGoal[id] || feedsConstraint[id] })
	feedsWhole := s.upstream(rules, whole)
	dependents, cases := s.dependents(rules), alternatives(rules)
	slices.SortStableFunc(gaps, func(a, b logic.Gap) int {
		return cmp.Or(cmp.Compare(a.Position.File, b.Position.File), cmp.Compare(a.Position.Line, b.Position.Line))
	})

	var kept []logic.Gap
	listed := 0
	for _, g := range gaps {
		if !allOf(s.numbers(g.Needs), possible) {
			continue
		}
		sources := s.numbers(g.Affects)
		merges := equates(g) || anyOf(sources, feedsMerge) || slices.Contains(g.Affects, equality.Link())
		g.Affects = nil
		g.MakesWrongRows = anyOf(sources, feedsWhole) || (merges || g.AffectsAll) && len(whole) > 0
		if anyOf(sources, feedsConstraint) || merges && len(constrained) > 0 {
			g.HidesViolation = true
		}
		if g.HidesViolation {
			sources = append(sources, cases...) // a contradiction may be what rules out an alternative
		}
		switch {
		case merges:
			g.AffectsAll = g.AffectsAll || len(goals) > 0
		case !anyOf(sources, feedsGoal):
		case listed > maxListed:
			g.AffectsAll = true
		default:
			reached := dependents.downstream(sources)
			g.Affects = s.names(reached, isGoal)
			listed += len(reached)
		}
		if len(g.Affects) > 0 || g.AffectsAll || g.HidesViolation {
			kept = append(kept, g)
		}
	}
	return kept
}

// names returns the predicates that are in both sets, sorted.
func (s *symbols) names(some map[predicate]bool, wanted []bool) []logic.Predicate {
	var names []logic.Predicate
	for id := range some {
		if wanted[id] {
			names = append(names, s.predicates[id])
		}
	}
	slices.SortFunc(names, func(a, b logic.Predicate) int { return cmp.Or(cmp.Compare(a.Name, b.Name), a.Arity-b.Arity) })
	return names
}

// gapOf returns the gap left by a rule that is not applied everywhere that it should be.
func (s *symbols) gapOf(r *tgd, reason string) logic.Gap {
	gap := atoms.GapAt(r.source.Origins()[0], reason)
	gap.HidesViolation = len(r.head) == 0
	// Gaps are judged on the rules as they were read, which have none of this package's helpers.
	for _, a := range r.body {
		if !s.isOwn(a) {
			gap.Needs = append(gap.Needs, s.predicates[a.pred])
		}
	}
	for _, a := range r.headAtoms() {
		if s.isOwn(a) {
			gap.AffectsAll, gap.HidesViolation = true, true
		} else {
			gap.Affects = append(gap.Affects, s.predicates[a.pred])
		}
	}
	return gap
}
