package engine

import (
	"errors"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/strata"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// lowered returns written rules as saturation takes them, unless they have no strata.
func lowered(rules []*logic.Rule) ([]*logic.Rule, error) {
	if err := strata.Check(rules); err != nil {
		return nil, err
	}
	changed, helpers := strata.Lower(rules, nil)
	return append(slices.Clip(changed), helpers...), nil
}

// checkStrata refuses a program that cannot have all of what it negates or aggregates first. The written
// rules have no such cycle, but saturation adds those of owl:Thing and of equality.
func checkStrata(p *datalog.Program) error {
	if above, disjunctive := p.AboveDisjunction(); above != nil {
		disjunction := originOf(disjunctive, func(r *logic.Rule) bool { return len(r.Head) > 1 })
		return errors.New(wording.At(originOf(above, strata.IsStratified),
			"negation and aggregates are not supported above a disjunction, and this depends on "+wording.Cite(disjunction)))
	}
	if p.Unstratified() == nil {
		return nil
	}
	if r := datalog.Prune(p).Unstratified(); r != nil {
		return errors.New(wording.At(originOf(r, strata.IsStratified),
			"this depends on itself through not or an aggregate, by way of equality or of the class of all things"))
	}
	return nil
}

// originOf returns a written rule that a rule came from: one of some kind, if it can.
func originOf(r *datalog.Rule, isOfKind func(*logic.Rule) bool) *logic.Rule {
	origins := r.Origins[0].Origins()
	return origins[max(0, slices.IndexFunc(origins, isOfKind))]
}
