package proof

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/logic"
)

// applicable returns the rules whose body predicates can all come to hold of something.
func applicable(rules []*logic.Rule, rows []Row) []*logic.Rule {
	var h digraph.Implications[logic.Predicate]
	h.Add(nil, logic.Top())
	for _, row := range rows {
		h.Add(nil, row.Atom.Predicate)
	}
	for _, r := range rules {
		h.Add(predicatesOf(r.Body), predicatesOf(r.Head...)...)
	}
	isPossible := h.Solve()
	return slices.DeleteFunc(slices.Clone(rules), func(r *logic.Rule) bool {
		return slices.ContainsFunc(r.Body, func(a logic.Atom) bool { return !isPossible[a.Predicate] })
	})
}

func predicatesOf(conjunctions ...[]logic.Atom) []logic.Predicate {
	var predicates []logic.Predicate
	for _, atoms := range conjunctions {
		for _, a := range atoms {
			predicates = append(predicates, a.Predicate)
		}
	}
	return predicates
}

// useful returns the rules and the predicates that can lead to the goal. A rule can only if each of
// its alternatives can. Constraints count once there is a case split for them to close a case of.
func useful(rules []*logic.Rule, goal logic.Predicate) ([]*logic.Rule, map[logic.Predicate]bool) {
	// A node is a predicate, a rule, or one of a rule's alternatives, which count from 1.
	type node struct {
		predicate   logic.Predicate
		rule        *logic.Rule
		alternative int
	}
	var h digraph.Implications[node]
	h.Add(nil, node{predicate: goal})
	for _, r := range rules {
		var cases []node
		for i, atoms := range alternatives(r) {
			own := node{rule: r, alternative: i + 1}
			cases = append(cases, own)
			for _, a := range atoms {
				if a.Predicate != logic.Top() { // it holds of every value anyway
					h.Add([]node{{predicate: a.Predicate}}, own)
				}
			}
			if len(r.Head) > 1 {
				h.Add([]node{own}, node{predicate: falsum.Predicate})
			}
		}
		needs := []node{{rule: r}}
		for _, a := range r.Body {
			needs = append(needs, node{predicate: a.Predicate})
		}
		h.Add(cases, needs...)
	}
	isUseful := h.Solve()
	kept := slices.DeleteFunc(slices.Clone(rules), func(r *logic.Rule) bool { return !isUseful[node{rule: r}] })
	needed := map[logic.Predicate]bool{}
	for n := range isUseful {
		if n.rule == nil {
			needed[n.predicate] = true
		}
	}
	return kept, needed
}
