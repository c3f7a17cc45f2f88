package datalog

import (
	"fmt"
	"slices"
)

// Stage copies each table that a recursive rule would have to scan in every round. The user's
// tables get no index from us, but the copy can.
func Stage(p *Program) *Program {
	var rules []*Rule
	copies := map[demand]*Relation{}
	for _, s := range p.Strata() {
		for _, r := range s.Rules {
			body := slices.Clone(r.Body)
			for i, a := range r.Body {
				if len(s.Recursions(r)) == 0 || a.Relation.Table == nil || hasIndexes(r, i) {
					continue
				}
				scan, kept := Atom{Relation: a.Relation, Args: numbered(len(a.Args))}, Atom{}
				for j, t := range a.Args {
					if t == Any() {
						scan.Args[j] = t
					} else {
						kept.Args = append(kept.Args, t)
					}
				}
				key := demand{relation: a.Relation, pattern: fmt.Sprint(scan.Args)}
				if copies[key] == nil {
					head := over(a.Relation.Name+"_copy", Variables(scan), []Atom{scan})
					copies[key], rules = head.Relation, append(rules, &Rule{Head: head, Body: []Atom{scan}})
				}
				body[i] = kept.on(copies[key])
			}
			staged := *r
			staged.Body, rules = body, append(rules, &staged)
		}
	}
	return p.withRules(rules)
}

// hasIndexes reports whether the ith atom is a table with an index for each variable that it is joined on.
func hasIndexes(r *Rule, i int) bool {
	joined := false
	for j, t := range r.Body[i].Args {
		for other, b := range r.Body {
			if other != i && isVar(t) && b.Has(t) {
				if joined = true; !r.Body[i].Relation.IsIndexed(j) {
					return false
				}
			}
		}
	}
	return joined
}

// scansInRecursion reports whether a recursive rule joins something large that has no index for it.
func (p *Program) scansInRecursion() bool {
	for _, s := range p.Strata() {
		for _, r := range s.Rules {
			for i, a := range r.Body {
				isFew := a.Relation.Small || a.Relation.Rows != nil && len(a.Relation.Rows) <= 100
				if len(s.Recursions(r)) > 0 && !s.Has(a.Relation) && !isFew && !hasIndexes(r, i) {
					return true
				}
			}
		}
	}
	return false
}
