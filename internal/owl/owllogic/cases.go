package owllogic

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/logic"
)

const counterStem = "counted-"

// Counter returns one of the functional properties among which a maximum cardinality shares out its values.
func Counter(stem, meaning string) logic.Predicate { return Helper(counterStem+stem, meaning, 2) }

func isCounted(a logic.Atom) bool {
	return a.Predicate.Helper && strings.HasPrefix(a.Predicate.Name, "owl-"+counterStem)
}

func equates(alternative []logic.Atom) bool {
	return isCounted(alternative[0]) || alternative[0].Predicate == logic.Equality()
}

// ChoosesEquality reports whether an axiom leaves open which individuals are one, as a maximum cardinality
// of 2 or a list of individuals does. To go through the cases is costly.
func ChoosesEquality(r *logic.Rule) bool {
	return r.IsAxiom() && len(r.Head) > 1 && slices.ContainsFunc(r.Head, equates)
}

// WithoutChoices returns a theory with a gap in place of each rule that ChoosesEquality.
func WithoutChoices(theory logic.Theory) logic.Theory {
	rules := theory.Rules
	if !slices.ContainsFunc(rules, ChoosesEquality) {
		return theory
	}
	theory.Rules, theory.Gaps = nil, slices.Clip(theory.Gaps)
	isCounting := map[logic.Predicate]bool{}
	for _, r := range rules {
		if ChoosesEquality(r) {
			theory.Gaps = append(theory.Gaps, gapOfChoice(r))
			continue
		}
		theory.Rules = append(theory.Rules, r)
		for _, a := range slices.Concat(r.Head...) {
			isCounting[a.Predicate] = isCounted(a)
		}
	}
	theory.Rules = slices.DeleteFunc(theory.Rules, func(r *logic.Rule) bool {
		return slices.ContainsFunc(r.Body, func(a logic.Atom) bool { return isCounted(a) && !isCounting[a.Predicate] })
	})
	return theory
}

// gapOfChoice returns the gap of a rule. If it has other alternatives, to make those true satisfies it, so
// only they can miss rows.
func gapOfChoice(r *logic.Rule) logic.Gap {
	gap := atoms.GapAt(r, "this leaves open which individuals are one, and the cases are gone through only for a small ontology with little data")
	for _, a := range r.Body {
		if a.Predicate != logic.Top() && a.Predicate.Condition == nil {
			gap.Needs = append(gap.Needs, a.Predicate)
		}
	}
	for _, a := range slices.Concat(slices.DeleteFunc(slices.Clone(r.Head), equates)...) {
		gap.Affects = append(gap.Affects, a.Predicate)
	}
	if gap.Affects == nil {
		gap.Affects = []logic.Predicate{logic.Equality()}
	}
	gap.Except = listedBy(r)
	return gap
}

// listedBy returns the individuals of which a rule about the members of one class holds at once.
func listedBy(r *logic.Rule) []logic.Term {
	if len(r.Body) != 1 || len(r.Body[0].Args) != 1 || !r.Body[0].Args[0].IsVar() || r.Body[0].Predicate == logic.Top() {
		return nil
	}
	var listed []logic.Term
	for _, alternative := range r.Head {
		a, member := alternative[0], r.Body[0].Args[0]
		if i := slices.Index(a.Args, member); len(alternative) == 1 && a.Predicate == logic.Equality() && i >= 0 && !a.Args[1-i].IsVar() {
			listed = append(listed, a.Args[1-i])
		}
	}
	return listed
}
