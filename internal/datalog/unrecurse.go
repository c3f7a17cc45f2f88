package datalog

import "slices"

// unrecurse removes recursion that is only apparent: equivalent or inverse predicates, symmetry,
// and cycles that derive again what their own bodies need. It takes one relation at a time out of
// its stratum, for as long as that works for any.
func unrecurse(p *Program) *Program {
	attempts := 300
	hopeless := map[*Relation]bool{}
	for progress := true; progress; {
		progress = false
		rules := p.ByHead()
		for _, s := range p.Strata() {
			if !s.IsRecursive() {
				continue
			}
			// The relation with the most rules tends to be the one that the others are read off.
			for _, r := range slices.SortedStableFunc(slices.Values(s.Relations), func(a, b *Relation) int { return len(rules[b]) - len(rules[a]) }) {
				if hopeless[r] || attempts == 0 {
					continue
				}
				attempts--
				if flat, ok := withoutRecursion(r, s, rules); ok {
					others := slices.DeleteFunc(slices.Clone(p.Rules), func(rule *Rule) bool { return rule.Head.Relation == r })
					p, progress = p.WithRules(append(others, flat...)), true
					break
				}
				hopeless[r] = true
			}
		}
	}
	return p
}

// withoutRecursion returns rules for r that read nothing of its stratum, if it finds any.
//
// It unfolds the stratum's atoms in r(X) :- r(X), until each new rule is subsumed by one that it
// has. The rules with no such atom left are then enough, by induction on the size of a proof:
// unfolding makes a proof smaller, and a subsumer that merges no atoms makes it no larger.
func withoutRecursion(r *Relation, s *Stratum, definitions map[*Relation][]*Rule) ([]*Rule, bool) {
	self := Atom{Relation: r, Args: Numbered(r.Arity)}
	cover := []*Rule{{Head: self, Body: []Atom{self}}}
	longest := 0
	for _, rule := range s.Rules {
		longest = max(longest, len(rule.Body))
	}
	for agenda, steps := slices.Clone(cover), 0; len(agenda) > 0; agenda = agenda[1:] {
		rule := agenda[0]
		recursions := s.Recursions(rule)
		if len(recursions) == 0 || !slices.Contains(cover, rule) {
			continue
		}
		for _, next := range unfoldAll(rule, recursions[0], definitions[rule.Body[recursions[0]].Relation]) {
			var added bool
			if cover, added = addUnlessSubsumed(cover, next); added {
				agenda = append(agenda, next)
			}
			if steps++; added && len(next.Body) > longest+2 || steps > 200+4*len(s.Rules) || len(cover) > 50+2*len(s.Rules) {
				return nil, false
			}
		}
	}
	return slices.DeleteFunc(cover, func(rule *Rule) bool { return len(s.Recursions(rule)) > 0 }), true
}
