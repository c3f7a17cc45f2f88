package datalog

import "slices"

// inline replaces a relation that is neither recursive nor an output with its definition, where
// that repeats no join. The database then sees the user's tables, and their indexes.
func inline(p *Program) *Program {
	keep := p.isOutput()
	// uses counts the body atoms of each relation, and joins those that have others beside them.
	uses, joins := map[*Relation]int{}, map[*Relation]int{}
	for _, r := range p.Rules {
		for _, a := range r.Body {
			uses[a.Relation]++
			if len(r.Body) > 1 {
				joins[a.Relation]++
			}
			keep[a.Relation] = keep[a.Relation] || a.Not
		}
	}

	inlined := map[*Relation][]*Rule{}
	var rules []*Rule
	for _, s := range p.Strata() {
		own := map[*Relation][]*Rule{}
		for _, r := range s.Rules {
			for _, expanded := range expand(r, func(r *Relation) []*Rule { return inlined[r] }) {
				own[r.Head.Relation], _ = addUnlessSubsumed(own[r.Head.Relation], expanded)
			}
		}
		for _, r := range s.Relations {
			definitions := own[r]
			isUnionOfScans := !slices.ContainsFunc(definitions, func(d *Rule) bool { return len(d.Body) > 1 })
			switch {
			case keep[r] || s.IsRecursive() || len(definitions) == 0:
			case len(definitions) == 1 && keepsAllColumns(definitions[0]) && (isUnionOfScans || uses[r] == 1 && !r.Restricted),
				joins[r] == 0 && (uses[r] == 1 || isUnionOfScans && len(definitions) <= 8):
				inlined[r] = definitions
				continue
			}
			rules = append(rules, definitions...)
		}
	}
	return p.WithRules(rules)
}

// keepsAllColumns reports whether inlining the rule leaves no join to multiply rows that the
// relation would have merged. A single atom is safe: it becomes a semi-join, or a plain one.
func keepsAllColumns(r *Rule) bool {
	return len(r.Body) <= 1 || len(Variables(r.Body...)) == len(Variables(r.Head))
}

// expand unfolds each body atom for which there are definitions.
func expand(r *Rule, definitions func(*Relation) []*Rule) []*Rule {
	i := slices.IndexFunc(r.Body, func(a Atom) bool { return !a.Not && definitions(a.Relation) != nil })
	if i < 0 {
		return []*Rule{r}
	}
	var rules []*Rule
	for _, unfolded := range unfoldAll(r, i, definitions(r.Body[i].Relation)) {
		rules = append(rules, expand(unfolded, definitions)...)
	}
	return rules
}
