package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
)

// maxJointWork bounds the test for joint acyclicity, which reads all rules once for each inventor.
const maxJointWork = 5_000_000

// jointCycle returns inventors whose values can go into the making of their own, or nil if the rules are
// jointly acyclic (Krötzsch and Rudolph 2011). A variable takes an inventor's values only if those can be at
// each of its positions. Where the test would take too long, it returns all.
func (s *symbols) jointCycle(rules []*tgd, skolem map[inventor]application) []inventor {
	var inventors []inventor
	for _, r := range rules {
		for _, in := range inventorsOf(r) {
			if _, isSkolem := skolem[in]; isSkolem {
				inventors = append(inventors, in)
			}
		}
	}
	if len(inventors)*len(rules) > maxJointWork {
		return inventors
	}
	feeds := digraph.Edges[inventor]{}
	for _, in := range inventors {
		reached := s.reachedFrom(in, rules)
		for _, other := range inventors {
			if slices.ContainsFunc(skolem[other].args, func(t term) bool { return s.canBeInvented(t, other.rule, reached) }) {
				feeds.Add(in, other)
			}
		}
	}
	for _, component := range digraph.Components(feeds.From, inventors...) {
		if len(component) > 1 || slices.Contains(feeds[component[0]], component[0]) {
			return component
		}
	}
	return nil
}

// reachedFrom returns the positions that can hold the values of one inventor.
func (s *symbols) reachedFrom(in inventor, rules []*tgd) []bool {
	h := digraph.NewHorn[position](s.positions)
	h.Add(nil, s.positionsOf(nil, in.variable, in.atoms()...)...)
	for _, r := range rules {
		head := r.headAtoms()
		for _, v := range variables(head...) {
			h.Add(s.positionsOf(nil, v, r.body...), s.positionsOf(nil, v, head...)...)
		}
	}
	return h.Solve()
}
