package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// linearise makes transitivity linear, where a stratum's other recursion only copies and inverts:
//
//	t(X, Z) :- t(X, Y), t(Y, Z).    becomes    t(X, Z) :- t(X, Y), step(Y, Z).    t(X, Y) :- step(X, Y).
//
// Step takes over t's other rules. Each pair is then derived once for each last step, rather than
// once for each way to cut its path in two.
func linearise(p *Program) *Program {
	var rules []*Rule
	for _, s := range p.Strata() {
		rules = append(rules, linearised(s)...)
	}
	return p.WithRules(rules)
}

func linearised(s *Stratum) []*Rule {
	i := slices.IndexFunc(s.Rules, isTransitivity)
	if i < 0 {
		return s.Rules
	}
	transitivity := s.Rules[i]
	t := transitivity.Head.Relation
	step := t.Like(t.Name + "_step")
	x, y, z := logic.Var("X"), logic.Var("Y"), logic.Var("Z")

	for _, r := range s.Rules {
		if len(s.Recursions(r)) > 0 && !isTransitivity(r) && !isCopy(r) {
			return s.Rules
		}
	}
	// All the stratum's relations have the pairs of t, one way round or both, so every rule that
	// leads into it gives steps.
	var rules []*Rule
	type oriented struct {
		relation *Relation
		inverse  bool
	}
	reached := []oriented{{t, false}}
	for next := 0; next < len(reached); next++ {
		from := reached[next]
		for _, r := range s.Rules {
			if r.Head.Relation != from.relation || isTransitivity(r) {
				continue
			}
			if len(s.Recursions(r)) == 0 {
				rules = append(rules, r.With(pair(step, r.Head.Args[0], r.Head.Args[1], from.inverse), r.Body...))
			} else if to := (oriented{r.Body[0].Relation, from.inverse != (r.Head.Args[0] != r.Body[0].Args[0])}); !slices.Contains(reached, to) {
				reached = append(reached, to)
				if to.relation != t {
					rules = append(rules, r.With(pair(to.relation, x, y, to.inverse), pair(t, x, y, false)))
				}
			}
		}
	}
	return append(rules,
		transitivity.With(pair(t, x, y, false), pair(step, x, y, false)),
		transitivity.With(pair(t, x, z, false), pair(t, x, y, false), pair(step, y, z, false)))
}

func pair(r *Relation, a, b logic.Term, inverse bool) Atom {
	if inverse {
		a, b = b, a
	}
	return Atom{Relation: r, Args: []logic.Term{a, b}}
}

// isCopy reports whether r copies a binary relation, or its inverse.
func isCopy(r *Rule) bool {
	return len(r.Body) == 1 && r.Head.Relation.Arity == 2 && r.Body[0].Relation.Arity == 2 &&
		len(Variables(r.Head)) == 2 && len(Variables(r.Head, r.Body[0])) == 2
}

// ClosureStep returns the step, if the rules make t its transitive closure, walking from either end.
func ClosureStep(t *Relation, rules []*Rule) (*Relation, bool) {
	base := slices.IndexFunc(rules, func(r *Rule) bool { return isCopy(r) && r.Head.Args[0] == r.Body[0].Args[0] })
	if len(rules) != 2 || base < 0 || rules[0].Head.Relation != t || rules[1].Head.Relation != t {
		return nil, false
	}
	step := rules[base].Body[0].Relation
	a, b, isChain := chain(rules[1-base])
	return step, isChain && (a == t && b == step || a == step && b == t)
}

func isTransitivity(r *Rule) bool {
	first, second, ok := chain(r)
	return ok && first == r.Head.Relation && second == r.Head.Relation
}

// chain returns a and b if r is h(X, Z) :- a(X, Y), b(Y, Z), with the atoms in either order.
func chain(r *Rule) (a, b *Relation, ok bool) {
	if len(r.Body) != 2 || r.Head.Relation.Arity != 2 || len(Variables(r.Body...)) != 3 || len(Variables(r.Head)) != 2 {
		return nil, nil, false
	}
	for i, first := range r.Body {
		second := r.Body[1-i]
		if len(first.Args) == 2 && len(second.Args) == 2 && !first.Not && !second.Not &&
			first.Args[0] == r.Head.Args[0] && first.Args[1] == second.Args[0] && second.Args[1] == r.Head.Args[1] {
			return first.Relation, second.Relation, true
		}
	}
	return nil, nil, false
}
