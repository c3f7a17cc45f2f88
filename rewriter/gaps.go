package rewriter

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// dependents maps a predicate to the rules that have it in their body.
type dependents [][]*tgd

func (s *symbols) dependents(rules []*tgd) dependents {
	d := make(dependents, len(s.predicates))
	for _, r := range rules {
		for _, a := range r.body {
			d[a.pred] = append(d[a.pred], r)
		}
	}
	return d
}

// downstream returns the given predicates and those derived from them.
func (d dependents) downstream(from []predicate) map[predicate]bool {
	reached := map[predicate]bool{}
	for stack := slices.Clone(from); len(stack) > 0; {
		next := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; reached[next] {
			continue
		}
		reached[next] = true
		for _, r := range d[next] {
			stack = predicatesOf(stack, r.head...)
		}
	}
	return reached
}

// upstream returns the given predicates and those that they are derived from.
func (s *symbols) upstream(rules []*tgd, from []predicate) []bool {
	h := newImplications[predicate](len(s.predicates))
	h.add(nil, from...)
	for _, r := range rules {
		for _, head := range predicatesOf(nil, r.head...) {
			h.add([]predicate{head}, predicatesOf(nil, r.body)...)
		}
	}
	return h.solve()
}

// gap is a logic.Gap whose consequences are not yet known.
type gap struct {
	logic.Gap
	// merged lists the predicates that can hold the values of an equality. Many gaps share a list.
	merged [][]predicate
}

// maxListed bounds the work of listing what gaps affect, which is the product of their number and
// the number of predicates. Once it is spent, a gap that reaches a goal is said to affect all.
const maxListed = 500_000

// thatMatter returns the gaps that can cost a goal rows or hide a contradiction, in the order of
// their positions, each with just the goals that it affects. The rules include those that seem
// never to apply, since a gap may be the reason.
func (p *Problem) thatMatter(gaps []gap, rules []*tgd) []logic.Gap {
	if len(gaps) == 0 {
		return nil
	}
	s, possible := p.symbols, p.possible(rules, gaps)
	rules = slices.DeleteFunc(slices.Clone(rules), func(r *tgd) bool { return !all(r.body, possible) })
	var goals, constrained []predicate
	isGoal := p.isGoal()
	for id, wanted := range isGoal {
		if isGoal[id] = wanted && possible[id]; isGoal[id] {
			goals = append(goals, predicate(id))
		}
	}
	for _, r := range rules {
		if len(r.head) == 0 {
			constrained = predicatesOf(constrained, r.body)
		}
	}
	feedsGoal, feedsConstraint := s.upstream(rules, goals), s.upstream(rules, constrained)
	dependents, cases := s.dependents(rules), alternatives(rules)
	slices.SortStableFunc(gaps, func(a, b gap) int {
		return cmp.Or(cmp.Compare(a.Position.File, b.Position.File), cmp.Compare(a.Position.Line, b.Position.Line))
	})

	var kept []logic.Gap
	listed := 0
	for _, g := range gaps {
		if slices.ContainsFunc(s.numbers(g.Needs), func(id predicate) bool { return !possible[id] }) {
			continue
		}
		sources := append(slices.Clip(g.merged), s.numbers(g.Affects))
		if g.HidesViolation = g.HidesViolation || anyIn(sources, feedsConstraint); g.HidesViolation {
			sources = append(sources, cases) // a contradiction may be what rules out an alternative
		}
		switch g.Affects = nil; {
		case !anyIn(sources, feedsGoal):
		case listed > maxListed:
			g.AffectsAll = true
		default:
			reached := dependents.downstream(slices.Concat(sources...))
			g.Affects, listed = s.names(reached, isGoal), listed+len(reached)
		}
		if len(g.Affects) > 0 || g.AffectsAll || g.HidesViolation {
			kept = append(kept, g.Gap)
		}
	}
	return kept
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

func anyIn(lists [][]predicate, set []bool) bool {
	return slices.ContainsFunc(lists, func(ids []predicate) bool {
		return slices.ContainsFunc(ids, func(id predicate) bool { return set[id] })
	})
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
	gap := logic.Gap{Position: r.source.Origins()[0].Position, Reason: reason, HidesViolation: len(r.head) == 0}
	if r.source.Label != "" {
		gap.Reason = "[" + r.source.Label + "] " + reason
	}
	for _, a := range r.body {
		gap.Needs = append(gap.Needs, s.predicates[a.pred])
	}
	for _, id := range predicatesOf(nil, r.head...) {
		gap.Affects = append(gap.Affects, s.predicates[id])
	}
	return gap
}
