package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// withoutEquality drops equalities from heads, which is sound, and returns a gap for each. The
// valued properties are those of logic.Theory.
func (s *symbols) withoutEquality(rules []*tgd, valued []logic.Predicate) ([]*tgd, []logic.Gap) {
	equality, used := s.ids[logic.Equality()]
	if !used {
		return rules, nil
	}
	isEquality := func(a atom) bool { return a.pred == equality }
	isValued := setOf(valued)
	var kept []*tgd
	var gaps []logic.Gap
	for _, r := range rules {
		if !slices.ContainsFunc(slices.Concat(r.head...), isEquality) {
			kept = append(kept, r)
			continue
		}
		gap := s.gapOf(r, "equality is not supported")
		gap.HidesViolation = mayClash(r.source.Origins()[0], isValued)
		gaps = append(gaps, gap)

		weaker := *r
		weaker.whole, weaker.head = false, nil
		for _, conjunction := range r.head {
			weaker.head = append(weaker.head, slices.DeleteFunc(slices.Clone(conjunction), isEquality))
		}
		if !slices.ContainsFunc(weaker.head, func(c []atom) bool { return len(c) == 0 }) {
			kept = append(kept, &weaker)
		}
	}
	return kept, gaps
}

// mayClash reports whether an equality in a rule's head can be a contradiction by itself: it is a
// key, or it equates data values.
func mayClash(r *logic.Rule, isValued map[logic.Predicate]bool) bool {
	if !r.Merges {
		return true
	}
	isDataValue := func(t logic.Term) bool {
		return t.Kind == logic.Literal || slices.ContainsFunc(r.Body, func(a logic.Atom) bool {
			return isValued[a.Predicate] && a.Args[1] == t
		})
	}
	return slices.ContainsFunc(slices.Concat(r.Head...), func(a logic.Atom) bool {
		return a.Predicate == logic.Equality() && slices.ContainsFunc(a.Args, isDataValue)
	})
}

// withClashes returns the gaps, of which those that may equate data values can hide a contradiction.
func withClashes(gaps []logic.Gap, valued []logic.Predicate) []logic.Gap {
	isValued := setOf(valued)
	gaps = slices.Clone(gaps)
	for i, gap := range gaps {
		if equates(gap) && slices.ContainsFunc(gap.Needs, func(p logic.Predicate) bool { return isValued[p] }) {
			gaps[i].HidesViolation = true
		}
	}
	return gaps
}

func equates(gap logic.Gap) bool { return slices.Contains(gap.Affects, logic.Equality()) }

// sameAsGaps returns a gap for each rule that derives owl:sameAs, which is read as any other predicate.
func (s *symbols) sameAsGaps(rules []*logic.Rule) []logic.Gap {
	sameAs := logic.Predicate{Name: "http://www.w3.org/2002/07/owl#sameAs", Arity: 2}
	if _, used := s.ids[sameAs]; !used {
		return nil
	}
	s.predicate(logic.Equality()) // the gaps name it, though no rule may
	var gaps []logic.Gap
	for _, r := range rules {
		if slices.ContainsFunc(slices.Concat(r.Head...), func(a logic.Atom) bool { return a.Predicate == sameAs }) {
			gap := r.Origins()[0].Gap("owl:sameAs gives facts, which do not make two names one individual")
			gap.Needs, gap.Affects = []logic.Predicate{sameAs}, []logic.Predicate{logic.Equality()}
			gaps = append(gaps, gap)
		}
	}
	return gaps
}

func setOf(predicates []logic.Predicate) map[logic.Predicate]bool {
	set := make(map[logic.Predicate]bool, len(predicates))
	for _, p := range predicates {
		set[p] = true
	}
	return set
}
