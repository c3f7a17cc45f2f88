package rewriter

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// A constraint that only warns rules out no model. So it is saturated as a rule whose head is a
// helper without arguments, and each rule for that helper is written as such a constraint again.

// warningOf returns the head for a constraint that warns. The branches of one statement share it.
func (s *symbols) warningOf(r *logic.Rule) [][]atom {
	digest := sha256.Sum256([]byte(r.Origins()[0].Quote()))
	helper := logic.Predicate{Name: fmt.Sprintf("warning-%x", digest[:5]), Helper: true}
	if s.warnings[helper] == nil {
		s.warnings[helper] = r
	}
	return [][]atom{{{pred: s.predicate(helper)}}}
}

// warningPredicates lists the heads of the warnings, in no order.
func (s *symbols) warningPredicates() []predicate {
	var ids []predicate
	for helper := range s.warnings {
		ids = append(ids, s.ids[helper])
	}
	return ids
}

// withWarnings turns the rules for those helpers into constraints. Under disjunction each case may
// violate one in its own way, so there the rules stay too, and the helper is itself a violation.
func (s *symbols) withWarnings(datalog []*logic.Rule) []*logic.Rule {
	if len(s.warnings) == 0 {
		return datalog
	}
	isDisjunctive := slices.ContainsFunc(datalog, func(r *logic.Rule) bool { return len(r.Head) > 1 })
	isWatched := map[logic.Predicate]bool{}
	var rules []*logic.Rule
	for _, r := range datalog {
		isReplaced := false
		for _, alternative := range r.Head {
			helper := alternative[0].Predicate
			warning := s.warnings[helper]
			if warning == nil {
				continue
			}
			if len(r.Head) == 1 {
				isReplaced = !isDisjunctive
				rules = append(rules, &logic.Rule{Body: r.Body, Label: warning.Label, Parents: []*logic.Rule{r}})
			}
			if isDisjunctive && !isWatched[helper] {
				isWatched[helper] = true
				rules = append(rules, &logic.Rule{Body: alternative, Label: warning.Label, Parents: []*logic.Rule{warning}})
			}
		}
		if !isReplaced {
			rules = append(rules, r)
		}
	}
	return rules
}
