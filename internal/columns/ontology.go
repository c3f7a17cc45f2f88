package columns

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// An ontology also speaks of predicates outside its rules: in declarations, and in the gaps of the axioms that
// became no rule. It does so by position, so each such mention counts as an atom that goes by position.

// mentionsOf returns the predicates that a theory has outside its rules, by name.
func mentionsOf(theory *logic.Theory) map[string]logic.Predicate {
	all := slices.Concat(theory.Declared, theory.Valued)
	for _, gap := range theory.Gaps {
		all = append(append(all, gap.Needs...), gap.Affects...)
	}
	mentions := map[string]logic.Predicate{}
	for _, p := range all {
		if !p.Helper && p.Columns() == nil {
			mentions[p.Name] = p
		}
	}
	return mentions
}

// mention returns such a predicate as an atom of a rule's body.
func mention(p logic.Predicate, rule *logic.Rule) occurrence {
	return occurrence{Atom: logic.Atom{Predicate: p, Args: make([]logic.Term, p.Arity)}, rule: rule}
}

// arrangeMentions gives those predicates their layouts. A gap would otherwise be about a predicate that no rule reads.
func (r *Resolution) arrangeMentions() {
	arranged := func(predicates []logic.Predicate) []logic.Predicate {
		predicates = slices.Clone(predicates)
		for i, p := range predicates {
			if l := r.layoutOf(logic.Atom{Predicate: p}); l != nil && l.predicate.Arity == p.Arity {
				predicates[i] = l.predicate
			}
		}
		return predicates
	}
	t := r.Theory
	t.Declared, t.Valued = arranged(t.Declared), arranged(t.Valued)
	t.FewValued, t.DataProperties = arranged(t.FewValued), arranged(t.DataProperties)
	t.Gaps = slices.Clone(t.Gaps)
	for i, gap := range t.Gaps {
		t.Gaps[i].Needs, t.Gaps[i].Affects = arranged(gap.Needs), arranged(gap.Affects)
	}
}
