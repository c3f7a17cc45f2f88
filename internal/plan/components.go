package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// symmetricStep returns the step of a stratum that is just the transitive closure of a symmetric one:
//
//	t(X, Y) :- step(X, Y).    t(X, Z) :- t(X, Y), step(Y, Z).
func (p *Planner) symmetricStep(s *datalog.Stratum) (*datalog.Relation, bool) {
	t := s.Relations[0]
	step, isClosure := datalog.ClosureStep(t, s.Rules)
	if !isClosure || p.stratumOf[step] == nil || s.Has(step) {
		return nil, false
	}
	hasOneType := t.Types[0] == t.Types[1] && slices.Equal(t.Types, step.Types)
	return step, hasOneType && datalog.IsSymmetric(step, p.stratumOf[step].Rules)
}

// components computes the closure of a symmetric step as the pairs within each connected component.
// Each pair is then derived once, and the recursion is about as large as the graph.
//
// A component is known by its least value. Each value with no lesser neighbour spreads to all that
// it reaches by way of greater ones. The least reaches its whole component, and so each other that
// has spread there.
func (p *Planner) components(s *datalog.Stratum, step *datalog.Relation) {
	t := s.Relations[0]
	r, x, y := logic.Var("R"), logic.Var("X"), logic.Var("Y")
	atom := func(relation *datalog.Relation, args ...logic.Term) datalog.Atom {
		return datalog.Atom{Relation: relation, Args: args}
	}
	not := func(relation *datalog.Relation, v logic.Term) datalog.Atom {
		return datalog.Atom{Relation: relation, Args: []logic.Term{v}, Not: true}
	}
	unary := func(suffix string) *datalog.Relation {
		return &datalog.Relation{Name: t.Name + suffix, Arity: 1, Types: t.Types[:1]}
	}
	var rules []*datalog.Rule
	add := func(h hint, head datalog.Atom, body ...datalog.Atom) {
		rule := s.Rules[len(s.Rules)-1].With(head, body...)
		rules, p.hints[rule] = append(rules, rule), h
	}
	less := func(a, b logic.Term) hint { return hint{ascending: []logic.Term{a, b}} }

	greater, reached := unary("_greater"), unary("_reached")
	reaches, member := t.Like(t.Name+"_reaches"), t.Like(t.Name+"_member")
	add(less(x, y), atom(greater, y), atom(step, x, y))
	add(hint{}, atom(reaches, r, r), atom(step, r, y), not(greater, r))
	add(less(r, y), atom(reaches, r, y), atom(reaches, r, x), atom(step, x, y))
	add(less(r, y), atom(reached, y), atom(reaches, r, y))
	add(hint{}, atom(member, r, y), atom(reaches, r, y), not(reached, r))
	add(hint{unique: true}, atom(t, x, y), atom(member, r, x), atom(member, r, y))

	joined := joinedRelations(rules)
	for _, relation := range []*datalog.Relation{greater, reaches, reached, member, t} {
		p.compute(p.stratum(relation, lists.Filter(rules, func(rule *datalog.Rule) bool { return rule.Head.Relation == relation })), joined)
	}
}
