package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
)

// The way to evaluate a program is chosen by what this file tells of it.

// computesMoreThan reports whether more than so many relations are not tables.
func (p *Program) computesMoreThan(most int) bool {
	computed := map[*Relation]bool{}
	for r := range p.mentions {
		if r.Table == nil && r.Condition == nil {
			computed[r] = true
		}
		if len(computed) > most {
			return true
		}
	}
	return false
}

// FewOutputs is as many as a question has.
const FewOutputs = 12

// SuitsOneStatement reports whether the program has as few outputs as a question, and few enough relations for a table each.
func (p *Program) SuitsOneStatement() bool {
	return len(p.Outputs) <= FewOutputs && !p.computesMoreThan(maxIn[localTables])
}

// JoinsRestricted reports whether a rule joins two restricted relations. Within one statement
// PostgreSQL can only guess their sizes, and a guess that is too low makes the join quadratic.
func (p *Program) JoinsRestricted() bool {
	return slices.ContainsFunc(p.Rules, func(r *Rule) bool { return len(lists.Filter(r.Body, isRestricted)) > 1 })
}

// ConstraintsShareWork reports whether several constraints read one derived relation, as the keys of a predicate do.
func (p *Program) ConstraintsShareWork() bool {
	isViolation := map[*Relation]bool{}
	for _, o := range p.Outputs {
		isViolation[o.Relation] = o.Violation != nil
	}
	reader := map[*Relation]*Relation{}
	for _, r := range p.Rules {
		for _, a := range r.Body {
			if !isViolation[r.Head.Relation] || !a.Relation.IsDerived() {
				continue
			}
			if other := reader[a.Relation]; other != nil && other != r.Head.Relation {
				return true
			}
			reader[a.Relation] = r.Head.Relation
		}
	}
	return false
}

// NeedsSolver reports whether a compiled program leaves anything to a SAT solver.
func (p *Program) NeedsSolver() bool {
	return slices.ContainsFunc(p.Outputs, func(o Output) bool { return o.Clause != nil })
}

// MergesByCases reports whether the program has both a disjunction and names that merge.
func (p *Program) MergesByCases() bool { return p.IsDisjunctive() && p.Linking() != nil }
