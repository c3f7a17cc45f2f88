package datalog

import "slices"

// Prune drops the rules that can never apply, the outputs that must then be empty, and the rules
// that no output needs.
func Prune(p *Program) *Program { return withoutUnneeded(withoutEmpty(p)) }

func withoutEmpty(p *Program) *Program {
	missing := make([]int, len(p.Rules))
	waiting := map[*Relation][]int{}
	var agenda []int
	for i, r := range p.Rules {
		for _, a := range r.Body {
			if a.Relation.IsDerived() && !a.Not {
				missing[i]++
				waiting[a.Relation] = append(waiting[a.Relation], i)
			}
		}
		if missing[i] == 0 {
			agenda = append(agenda, i)
		}
	}
	filled := map[*Relation]bool{}
	for next := 0; next < len(agenda); next++ {
		for _, head := range p.Rules[agenda[next]].heads() {
			if filled[head.Relation] {
				continue
			}
			filled[head.Relation] = true
			for _, i := range waiting[head.Relation] {
				if missing[i]--; missing[i] == 0 {
					agenda = append(agenda, i)
				}
			}
		}
	}

	isEmpty := func(a Atom) bool { return a.Relation.IsDerived() && !filled[a.Relation] }
	pruned := &Program{}
	for i, r := range p.Rules {
		if missing[i] > 0 {
			continue
		}
		if slices.ContainsFunc(r.Body, isEmpty) { // a negated atom, which always holds
			r = r.With(r.Head, slices.DeleteFunc(slices.Clone(r.Body), isEmpty)...)
		}
		pruned.Rules = append(pruned.Rules, r)
	}
	for _, o := range p.Outputs {
		if !isEmpty(Atom{Relation: o.Relation}) || o.Family != 0 { // a solver may yet add rows
			pruned.Outputs = append(pruned.Outputs, o)
		}
	}
	return pruned
}

// withoutUnneeded keeps a disjunctive rule only if each of its alternatives is needed: any other is
// satisfied by letting what nothing needs hold of everything.
func withoutUnneeded(p *Program) *Program {
	missing := make([]int, len(p.Rules))
	waiting := map[*Relation][]int{}
	for i, r := range p.Rules {
		for _, head := range r.heads() {
			missing[i]++
			waiting[head.Relation] = append(waiting[head.Relation], i)
		}
	}
	var agenda []*Relation
	for _, o := range p.Outputs {
		agenda = append(agenda, o.Relation)
	}
	for next := 0; next < len(agenda); next++ {
		for _, i := range waiting[agenda[next]] {
			if missing[i]--; missing[i] == 0 {
				for _, a := range p.Rules[i].Body {
					agenda = append(agenda, a.Relation)
				}
			}
		}
		delete(waiting, agenda[next])
	}
	var rules []*Rule
	for i, r := range p.Rules {
		if missing[i] == 0 {
			rules = append(rules, r)
		}
	}
	return p.WithRules(rules)
}
