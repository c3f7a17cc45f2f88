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
			needed[a.Relation] = &Relation{Name: a.Relation.Name + "_needed", Arity: a.Relation.Arity, Restricted: true}
		}
		return a.On(needed[a.Relation])
	}
	result := &Program{Rules: []*Rule{{Head: need(goal)}}}
	add := func(r *Rule, head, from Atom) {
		result.Rules = append(result.Rules, r.With(head, append([]Atom{need(from)}, r.Body...)...))
	}
	for _, r := range p.Rules {
		for _, head := range r.heads() {
			result.Rules = append(result.Rules, r.With(head, r.Body...))
		}
		if r.Row != nil {
			body, others := shown(r.Body)
			row := Atom{Args: slices.Concat(r.Head.Args, others)}
			row.Relation = &Relation{Name: r.Head.Relation.Name + "_row", Arity: len(row.Args), Restricted: true}
			add(r.With(r.Head, body...), row, r.Head)
			predicate := logic.Predicate{Name: "row", Arity: len(row.Args), Helper: true}
			result.Outputs = append(result.Outputs, Output{Predicate: predicate, Relation: row.Relation, Row: r.Row})
			continue
		}
		atoms := slices.Concat(r.heads(), r.Body)
		for i, from := range atoms {
			isInBody := i > len(r.Or)
			if isInBody && !uncertain[from.Relation] {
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

// shown returns a table's atom with variables for the columns that do not matter to it. They matter
// to someone who must find the row.
func shown(body []Atom) ([]Atom, []logic.Term) {
	if len(body) != 1 || !body[0].Has(Any()) {
		return body, nil
	}
	relation := *body[0].Relation
	relation.Values = slices.Clone(relation.Values)
	relation.Types = nil
	a := Atom{Relation: &relation, Args: slices.Clone(body[0].Args)}
	taken := Variables(a)
	var others []logic.Term
	for i, t := range a.Args {
		if t == Any() {
			a.Args[i] = fresh(logic.Var("Other"), &taken)
			relation.Values[i].Shown = true
			others = append(others, a.Args[i])
		}
	}
	return []Atom{a}, others
}
