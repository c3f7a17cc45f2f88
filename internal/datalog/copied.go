package datalog

import "slices"

// Copied lists the relations that read a table with no key, and of which another relation is just a copy.
func (p *Program) Copied() []*Relation {
	var copied []*Relation
	definitions := p.ByHead()
	for _, r := range p.Rules {
		if len(r.Body) != 1 || len(definitions[r.Head.Relation]) != 1 {
			continue
		}
		from := r.Body[0].Relation
		isPlain := from.Table != nil && from.Table.SQL[0] != '(' && from.Table.Keys == nil && !slices.ContainsFunc(from.Values, func(v Value) bool {
			return v.Shape != nil || v.Shown || from.Table.Columns[v.Columns[0]].Read != AsIs
		})
		if isPlain && from.Arity > 0 && len(Variables(r.Head)) == from.Arity && !slices.Contains(copied, from) && len(copied) < 100 {
			copied = append(copied, from)
		}
	}
	return copied
}

// WithUnique returns the program with the knowledge that the marked relations have no repeated row.
func WithUnique(p *Program, unique map[*Relation]bool) *Program {
	rules := slices.Clone(p.Rules)
	for i, r := range rules {
		if len(r.Body) != 1 || !unique[r.Body[0].Relation] {
			continue
		}
		relation, table := *r.Body[0].Relation, *r.Body[0].Relation.Table
		relation.Table, table.Keys = &table, [][]int{nil}
		for _, v := range relation.Values {
			table.Keys[0] = append(table.Keys[0], v.Columns[0])
		}
		rules[i] = r.with(r.Head, r.Body[0].on(&relation))
	}
	return p.withRules(rules)
}
