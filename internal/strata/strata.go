// Package strata readies rules with negation and aggregates for saturation. It checks that no
// predicate depends on itself through either, and leaves each with only database values to look at.
package strata

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Lower returns the rules as saturation takes them, in their order, and the rules of the helpers that
// this needs. Others are the rules that they may read besides.
func Lower(rules, others []*logic.Rule) (changed, helpers []*logic.Rule) {
	if !slices.ContainsFunc(rules, IsStratified) {
		return rules, nil
	}
	all := slices.Concat(lowerNegation(slices.Concat(lowerAggregates(rules, others))))
	return slices.Clip(all[:len(rules)]), all[len(rules):]
}

// IsStratified reports whether a rule needs all the facts of some predicate before it can apply.
func IsStratified(r *logic.Rule) bool {
	return r.Aggregates != nil || slices.ContainsFunc(r.Body, func(a logic.Atom) bool { return a.Not })
}
