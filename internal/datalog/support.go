package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Support returns a program whose outputs are the table rows that take part in any derivation of
// the goal, which is a ground atom. It walks the rules backwards from there. It stops at conditions, negated atoms
// and aggregates, and gives those of their instances that take part as rows too.
//
// Under disjunction a proof also follows each other alternative forwards, to the goal or to a
// contradiction. So | is read as "and", and the walk goes both ways through uncertain atoms.
func Support(p *Program, goal Atom) *Program {
	uncertain := p.uncertain()
	isWhole := p.MergesByCases() // magic sets would multiply such rules, and spare few of their rows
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
	// report makes an output of some terms of a rule, wherever one of the atoms is needed.
	report := func(r *Rule, args []logic.Term, of *Row, from ...Atom) {
		row := atomOf(&Relation{Name: r.Head.Relation.Name + "_row", Arity: len(args), Restricted: true, Unrestricted: isWhole}, args...)
		for _, a := range from {
			add(r, row, a)
		}
		predicate := logic.Predicate{Name: "row", Arity: len(args), Helper: true}
		result.Outputs = append(result.Outputs, Output{Predicate: predicate, Relation: row.Relation, Row: of})
	}
	for _, r := range p.Rules {
		for _, head := range r.heads() {
			result.Rules = append(result.Rules, r.With(head, r.Body...))
		}
		switch {
		case r.aggregates():
		case r.Row != nil:
			body, others := shown(r.Body)
			report(r.With(r.Head, body...), slices.Concat(r.Head.Args, others), r.Row, r.Head)
		case r.Origins != nil && r.Origins[0].Aggregates != nil:
			of := RowOf(r.Origins[0].Head[0][0].Predicate)
			of.Aggregate = r.Origins[0]
			report(r, r.Head.Args, of, r.Head)
		default:
			starts := append(r.heads(), lists.Filter(r.Body, func(a Atom) bool { return uncertain[a.Relation] })...)
			for _, from := range starts {
				for _, to := range slices.Concat(r.heads(), r.Body) {
					if !to.Equal(from) && !to.Not && to.Relation.IsDerived() {
						add(r, need(to), from)
					}
				}
			}
			for _, test := range testsOf(r) {
				of := RowOf(test.Predicate)
				of.Not = test.Not
				report(r, test.Args, of, starts...)
			}
		}
	}
	return result
}

// testsOf returns the conditions and the negated atoms of a rule that is as saturation left it.
func testsOf(r *Rule) []logic.Atom {
	if r.Origins == nil {
		return nil
	}
	return lists.Filter(r.Origins[0].Body, func(a logic.Atom) bool { return a.Not || a.Predicate.Condition != nil })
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
