package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value/expr"
)

// markFeeding sets Condition.Feeds. Datalog ends because it makes no new values, and so only a
// recursion with such a condition needs a limit. It runs before any pass can merge or split strata.
func markFeeding(p *Program) *Program {
	marked := map[*Relation]*Relation{}
	for _, s := range p.Strata() {
		for _, r := range s.Rules {
			for _, a := range feeding(r, s) {
				own, c := *a.Relation, *a.Relation.Condition
				own.Condition, c.Feeds = &c, true
				marked[a.Relation] = &own
			}
		}
	}
	return p.replacing(marked)
}

// feeding returns the conditions that give a rule's head a value computed from one which only the
// recursion binds.
func feeding(r *Rule, s *Stratum) []Atom {
	var found []Atom
	given := Variables(lists.Filter(r.Body, func(a Atom) bool { return a.IsPositive() && !s.Has(a.Relation) })...)
	for _, a := range lists.Filter(Conditions(r.Body), Atom.assigns) {
		result, _ := a.Result()
		switch {
		case isReady(a, given), a.invents(): // the rewriter invents only where that is sure to end
			given = append(given, result)
		case occursIn(result, r.heads()):
			found = append(found, a)
		}
	}
	return found
}

// Feeding returns a condition by which a recursive stratum may never end, or nil.
func (s *Stratum) Feeding() *Condition {
	if !s.IsRecursive() {
		return nil
	}
	for _, r := range s.Rules {
		if i := slices.IndexFunc(r.Body, Atom.feeds); i >= 0 {
			return r.Body[i].Relation.Condition
		}
	}
	return nil
}

func (a Atom) invents() bool {
	return a.assigns() && a.Relation.Condition.Expression.Operator == expr.Invented
}

func (a Atom) feeds() bool { return a.IsCondition() && a.Relation.Condition.Feeds }
