package proof

import (
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/logic"
)

// congruenceLabel marks the rules that put one value for an equal one.
const congruenceLabel = "equals for equals"

func isCongruence(r *logic.Rule) bool { return r != nil && r.Label == congruenceLabel && !isWritten(r) }

// WithEquality returns a theory with the axioms of equality, if its rules or rows can equate anything.
func WithEquality(theory logic.Theory, rows []Row) logic.Theory {
	statesSameAs := func(row Row) bool { return row.Atom.Predicate == equality.SameAs() }
	if !slices.ContainsFunc(theory.Rules, equality.IsStatedBy) && !slices.ContainsFunc(rows, statesSameAs) {
		return theory
	}
	x, y := logic.Var("X"), logic.Var("Y")
	rule := func(head logic.Atom, body ...logic.Atom) *logic.Rule {
		return &logic.Rule{Head: [][]logic.Atom{{head}}, Body: body}
	}
	sameAs := logic.Atom{Predicate: equality.SameAs(), Args: []logic.Term{x, y}}
	axioms := []*logic.Rule{rule(equal(y, x), equal(x, y)), rule(equal(x, y), sameAs), rule(sameAs, equal(x, y))}
	for _, p := range predicatesIn(theory.Rules, rows) {
		with := func(i int, t logic.Term) logic.Atom {
			a := logic.Atom{Predicate: p, Args: make([]logic.Term, p.Arity)}
			for j := range a.Args {
				a.Args[j] = logic.Var("Z" + strconv.Itoa(j+1))
			}
			a.Args[i] = t
			return a
		}
		for i := range p.Arity {
			congruence := rule(with(i, y), with(i, x), equal(x, y))
			congruence.Label = congruenceLabel
			axioms = append(axioms, congruence)
		}
	}
	theory.Rules = slices.Concat(withoutDiffers(theory.Rules), axioms)
	return theory
}

func equal(a, b logic.Term) logic.Atom {
	return logic.Atom{Predicate: logic.Equality(), Args: []logic.Term{a, b}}
}

// predicatesIn lists those of the rules and rows. It has equality only if something asks for it.
func predicatesIn(rules []*logic.Rule, rows []Row) []logic.Predicate {
	var predicates []logic.Predicate
	isListed := map[logic.Predicate]bool{}
	add := func(p logic.Predicate) {
		if !isListed[p] && p.Condition == nil {
			isListed[p] = true
			predicates = append(predicates, p)
		}
	}
	add(equality.SameAs())
	for _, row := range rows {
		add(row.Atom.Predicate)
	}
	for _, r := range rules {
		for _, p := range predicatesOf(r.Body) {
			add(p)
		}
		for _, p := range predicatesOf(r.Head...) {
			if p != logic.Equality() {
				add(p)
			}
		}
	}
	return predicates
}

// withoutDiffers replaces the condition by which an OWL key keeps to named individuals.
func withoutDiffers(rules []*logic.Rule) []*logic.Rule {
	isDiffers := func(a logic.Atom) bool { return equality.IsDiffers(a.Predicate.Condition) }
	rules = slices.Clone(rules)
	for i, r := range rules {
		if r.Merges && slices.ContainsFunc(r.Body, isDiffers) {
			own := *r
			own.Body, own.Named = slices.DeleteFunc(slices.Clone(r.Body), isDiffers), true
			rules[i] = &own
		}
	}
	return rules
}
