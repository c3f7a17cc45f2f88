package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
)

// unrecurse removes recursion that is only apparent: equivalent or inverse predicates, symmetry,
// and cycles that derive again what their own bodies need. It takes one relation at a time out of
// its stratum, for as long as that works for any.
func unrecurse(p *Program) *Program {
	u := &unrecursing{attempts: 300, budget: 2_000_000, hasFailed: map[*Relation]bool{}}
	for {
		before := p
		definitions := p.ByHead()
		for _, s := range lists.Filter(p.Strata(), (*Stratum).IsRecursive) {
			if r, flat := u.takeOut(s, definitions); r != nil {
				others := lists.Filter(p.Rules, func(rule *Rule) bool { return rule.Head.Relation != r })
				p = p.WithRules(append(others, flat...))
			}
		}
		if p == before {
			return p
		}
	}
}

// unrecursing bounds the work of the pass.
type unrecursing struct {
	attempts int
	// budget counts the tests of subsumption that are left. An unfolding takes as long as 100 of them.
	budget    int
	hasFailed map[*Relation]bool
}

// takeOut returns a relation of the stratum and rules for it that do not recurse, or nil.
func (u *unrecursing) takeOut(s *Stratum, definitions map[*Relation][]*Rule) (*Relation, []*Rule) {
	// The relation with the most rules tends to be the one that the others are read off.
	mostRulesFirst := func(a, b *Relation) int { return len(definitions[b]) - len(definitions[a]) }
	for _, r := range slices.SortedStableFunc(slices.Values(s.Relations), mostRulesFirst) {
		if u.hasFailed[r] || u.attempts == 0 || u.budget < 0 {
			continue
		}
		u.attempts--
		if flat, ok := u.withoutRecursion(r, s, definitions); ok {
			return r, flat
		}
		u.hasFailed[r] = true
	}
	return nil, nil
}

// withoutRecursion returns rules for r that read nothing of its stratum, if it finds any.
//
// It unfolds the stratum's atoms in r(X) :- r(X), until each new rule is subsumed by one that it
// has. The rules with no such atom left are then enough, by induction on the size of a proof:
// unfolding makes a proof smaller, and a subsumer that merges no atoms makes it no larger.
func (u *unrecursing) withoutRecursion(r *Relation, s *Stratum, definitions map[*Relation][]*Rule) ([]*Rule, bool) {
	self := Atom{Relation: r, Args: Numbered(r.Arity)}
	cover := []*Rule{{Head: self, Body: []Atom{self}}}
	longest := 0
	for _, rule := range s.Rules {
		longest = max(longest, len(rule.Body))
	}
	steps := 0
	for agenda := slices.Clone(cover); len(agenda) > 0; agenda = agenda[1:] {
		rule := agenda[0]
		recursions := s.Recursions(rule)
		if len(recursions) == 0 || !slices.Contains(cover, rule) {
			continue
		}
		for _, next := range unfoldAll(rule, recursions[0], definitions[rule.Body[recursions[0]].Relation]) {
			var added bool
			cover, added = addUnlessSubsumed(cover, next)
			if added {
				agenda = append(agenda, next)
			}
			steps++
			u.budget -= 100 + len(cover)
			keepsGrowing := added && len(next.Body) > longest+2
			if keepsGrowing || u.budget < 0 || steps > 200+4*len(s.Rules) || len(cover) > 50+2*len(s.Rules) {
				return nil, false
			}
		}
	}
	return slices.DeleteFunc(cover, func(rule *Rule) bool { return len(s.Recursions(rule)) > 0 }), true
}
