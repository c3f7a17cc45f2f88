package proof

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Clashes returns the constraints that a key is: its body must not hold of two different database values.
func Clashes(key *logic.Rule) []*logic.Rule {
	if len(key.Head) != 1 {
		return nil
	}
	var clashes []*logic.Rule
	for _, a := range key.Head[0] {
		if a.Predicate == logic.Equality() || a.Predicate == equality.SameAs() {
			clash := *withoutDiffers([]*logic.Rule{key})[0]
			clash.Head, clash.Parents = nil, []*logic.Rule{{Head: [][]logic.Atom{{equal(a.Args[0], a.Args[1])}}}}
			clashes = append(clashes, &clash)
		}
	}
	return clashes
}

// ClashesOfLiterals returns those Clashes of an axiom that have one of the literals among some values. The axiom may
// also equate two names, which is no contradiction.
func ClashesOfLiterals(axiom *logic.Rule, values []logic.Term) []*logic.Rule {
	if !axiom.Merges {
		return nil
	}
	var clashes []*logic.Rule
	for _, clash := range Clashes(axiom) {
		ends := clashingTerms(clash)
		for _, literal := range values {
			if ends[1].IsVar() && literal.Kind == logic.Literal {
				own := *clash
				own.Body = atoms.Substitute(clash.Body, ends[1], literal)
				own.Parents = []*logic.Rule{{Head: [][]logic.Atom{{equal(ends[0], literal)}}}}
				clashes = append(clashes, &own)
			}
		}
	}
	return clashes
}

// clashingTerms returns the two terms that must differ, if a rule is one of Clashes.
func clashingTerms(r *logic.Rule) []logic.Term {
	if len(r.Head) > 0 || len(r.Parents) != 1 || isWritten(r.Parents[0]) || !equality.IsStatedBy(r.Parents[0]) {
		return nil
	}
	return r.Parents[0].Head[0][0].Args
}

// clashes reports whether a match has two different database values where its rule needs them.
func (j *join) clashes() bool {
	if len(j.rule.clashing) == 0 {
		return true
	}
	a, b := j.value(j.rule.clashing[0]), j.value(j.rule.clashing[1])
	return a != b && max(a, b) < j.firstInvented()
}

// clashes is the same test for a step of a proof.
func (s *step) clashes() bool {
	terms := clashingTerms(s.rule)
	if terms == nil {
		return true
	}
	values := s.values.apply(logic.Atom{Args: terms}).Args
	return values[0] != values[1] && !slices.ContainsFunc(values, logic.Term.IsVar)
}
