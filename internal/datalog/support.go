package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Support returns a program whose outputs are the table rows that take part in any derivation of
// the goal, which is a ground atom. It walks the rules backwards from there.
//
// Under disjunction a proof also follows each other alternative forwards, to the goal or to a
// contradiction. So | is read as "and", and the walk goes both ways through uncertain atoms.
func Support(p *Program, goal Atom) *Program {
	uncertain := p.uncertain()
	needed := map[*Relation]*Relation{}
	need := func(a Atom) Atom {
		if needed[a.Relation] == nil {
			needed[a.Relation] = &Relation{Name: a.Relation.Name + "_needed", Arity: a.Relation.Arity, Small: true}
		}
		return a.on(needed[a.Relation])
	}
	result := &Program{Rules: []*Rule{{Head: need(goal)}}}
	add := func(r *Rule, head, from Atom) {
		result.Rules = append(result.Rules, r.with(head, append([]Atom{need(from)}, r.Body...)...))
	}
	for _, r := range p.Rules {
		for _, head := range r.heads() {
			result.Rules = append(result.Rules, r.with(head, r.Body...))
		}
		if r.Row != nil {
			row := r.Head.on(&Relation{Name: r.Head.Relation.Name + "_row", Arity: len(r.Head.Args), Small: true})
			add(r, row, r.Head)
			predicate := logic.Predicate{Name: "row", Arity: len(row.Args), Helper: true}
			result.Outputs = append(result.Outputs, Output{Predicate: predicate, Relation: row.Relation, Row: r.Row})
			continue
		}
		atoms := slices.Concat(r.heads(), r.Body)
		for i, from := range atoms {
			if i > len(r.Or) && !uncertain[from.Relation] {
				continue
			}
			for j, to := range atoms {
				if j != i && to.Relation.IsDerived() {
					add(r, need(to), from)
				}
			}
		}
	}
	return result
}
