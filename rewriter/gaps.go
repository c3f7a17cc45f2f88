package rewriter

import (
	"cmp"
	"maps"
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

// downstream returns the given predicates and those derived from them, and whether a constraint
// rests on any.
func (d dependents) downstream(from []predicate) (reached map[predicate]bool, constrained bool) {
	reached = map[predicate]bool{}
	for stack := slices.Clone(from); len(stack) > 0; {
		next := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if reached[next] {
			continue
		}
		reached[next] = true
		for _, r := range d[next] {
			constrained = constrained || len(r.head) == 0
			stack = predicatesOf(stack, r.head...)
		}
	}
	return reached, constrained
}

// thatMatter returns the gaps that can cost a goal rows or hide a contradiction, in the order of
// their positions, each with just the goals that it affects. The rules include those that seem
// never to apply, since a gap may be the reason.
func (p *Problem) thatMatter(gaps []logic.Gap, rules []*tgd, possible []bool) []logic.Gap {
	if len(gaps) == 0 {
		return nil
	}
	dependents, goals := p.symbols.dependents(rules), p.goals()
	isGoal := make([]bool, len(p.symbols.predicates))
	for id, name := range p.symbols.predicates {
		isGoal[id] = goals == nil && !name.Helper
	}
	for _, goal := range goals {
		isGoal[goal] = true
	}
	uncertain := p.symbols.underDisjunction(rules)
	missed := map[predicate]bool{} // what one gap leaves out may be what another needs
	applies := func(gap logic.Gap) bool {
		return !slices.ContainsFunc(gap.Needs, func(need logic.Predicate) bool {
			id, known := p.symbols.ids[need]
			if !known {
				return p.options.Stored != nil && !p.options.Stored(need)
			}
			return int(id) < len(possible) && !possible[id] && !missed[id]
		})
	}

	var kept []logic.Gap
	for waiting, before := gaps, -1; len(waiting) != before; {
		before = len(waiting)
		waiting = slices.DeleteFunc(waiting, func(gap logic.Gap) bool {
			if !applies(gap) {
				return false
			}
			reached, constrained := dependents.downstream(p.symbols.known(gap.Affects))
			if gap.HidesViolation = gap.HidesViolation || constrained; gap.HidesViolation {
				maps.Copy(reached, uncertain) // a contradiction may be what rules out an alternative
			}
			gap.Affects = nil
			for id := range reached {
				missed[id] = true
				if isGoal[id] {
					gap.Affects = append(gap.Affects, p.symbols.predicates[id])
				}
			}
			slices.SortFunc(gap.Affects, func(a, b logic.Predicate) int {
				return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Arity, b.Arity))
			})
			if len(gap.Affects) > 0 || gap.AffectsAll || gap.HidesViolation {
				kept = append(kept, gap)
			}
			return true
		})
	}
	slices.SortStableFunc(kept, func(a, b logic.Gap) int {
		return cmp.Or(cmp.Compare(a.Position.File, b.Position.File), cmp.Compare(a.Position.Line, b.Position.Line))
	})
	return kept
}

// known returns the numbers of those predicates that occur anywhere.
func (s *symbols) known(names []logic.Predicate) []predicate {
	var ids []predicate
	for _, name := range names {
		if id, ok := s.ids[name]; ok {
			ids = append(ids, id)
		}
	}
	return ids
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
