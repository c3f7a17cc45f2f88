package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/lists"
)

// minimiseByInclusions is minimise for a program too large for that. It reasons only with inclusions,
// of which a large ontology mostly consists: it drops a rule whose head includes one of its body
// atoms, and a body atom that includes another.
func minimiseByInclusions(p *Program) *Program {
	h := &inclusions{parents: make(digraph.Edges[*Relation], len(p.Outputs)), budget: 200 * len(p.Rules)}
	for _, r := range p.Rules {
		if isInclusion(r) {
			h.parents.Add(r.Body[0].Relation, r.Head.Relation)
		}
	}
	var rules []*Rule
	for _, r := range p.Rules {
		if r.aggregates() {
			rules = append(rules, r)
			continue
		}
		if len(r.Body) > 1 && h.imply(r.Body, r.Head) {
			continue
		}
		for i := len(r.Body) - 1; i >= 0 && len(r.Body) > 1; i-- {
			if rest := lists.WithoutAt(r.Body, i); h.imply(rest, r.Body[i]) {
				r = r.withBody(rest)
			}
		}
		rules = append(rules, r)
	}
	return p.WithRules(rules)
}

// isInclusion reports whether r says that one derived relation has all the rows of another.
func isInclusion(r *Rule) bool {
	if len(r.Body) != 1 || r.isDisjunctive() || r.aggregates() {
		return false
	}
	a := r.Body[0]
	return !a.Not && a.Relation.IsDerived() && slices.Equal(r.Head.Args, a.Args) && len(Variables(a)) == len(a.Args)
}

// inclusions leads from each relation to those that include it.
type inclusions struct {
	parents digraph.Edges[*Relation]
	// budget bounds the steps of all searches together, which keeps the pass about linear.
	budget int
}

// imply reports whether the goal is found to include one of the atoms.
func (h *inclusions) imply(atoms []Atom, goal Atom) bool {
	var from []*Relation
	for _, a := range atoms {
		if !a.Not && !goal.Not && slices.Equal(a.Args, goal.Args) {
			from = append(from, a.Relation)
		}
	}
	if from == nil {
		return false
	}
	for r := range digraph.Walk(h.parents.From, from...) {
		h.budget--
		if r == goal.Relation || h.budget < 0 {
			return r == goal.Relation
		}
	}
	return false
}
