package datalog

import "slices"

// aggregateInPlace lets an output that only copies an aggregate be that aggregate, which saves a table:
//
//	spent(C, T) :- total(C, T).    total(C, #sum(A)) :- paid(_, C, A).    become    spent(C, #sum(A)) :- paid(_, C, A).
func aggregateInPlace(p *Program) *Program {
	definitions, uses := p.ByHead(), usesOf(p)
	isOutput := p.outputRelations()
	merged := map[*Relation]*Relation{}
	var rules []*Rule
	for _, r := range p.Rules {
		head := r.Head.Relation
		if !isOutput[head] || len(definitions[head]) > 1 || !copiesAggregate(r) || uses[r.Body[0].Relation].count > 1 {
			rules = append(rules, r)
			continue
		}
		own := *r.Body[0].Relation
		own.Name = head.Name
		merged[head], merged[r.Body[0].Relation] = &own, &own
	}
	return p.WithRules(rules).replacing(merged)
}

func copiesAggregate(r *Rule) bool {
	if len(r.Body) != 1 || r.aggregates() {
		return false
	}
	from := r.Body[0]
	isSame := slices.Equal(r.Head.Args, from.Args) && len(Variables(from)) == len(from.Args)
	return isSame && !from.Not && from.Relation.IsAggregate() && slices.Equal(r.Head.Relation.Types, from.Relation.Types)
}
