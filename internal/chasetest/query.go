package chasetest

import (
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/logic"
)

// query returns a union of conjunctive queries. A random one would rarely match invented values, so
// each branch is a few facts of the chase with variables for their values, now and then spoilt.
func query(d Dice, rules []*logic.Rule) *logic.Query {
	chase, q := ground(rules, false), &logic.Query{}
	arity := Pick(d, 0, 1, 1, 2)
	for range Pick(d, 1, 1, 2, 3) {
		branch, named := chase.generalise(d, chase.walk(d))
		candidates := named
		if len(named) < arity || d.OneIn(8) {
			candidates = variables(branch...)
		}
		if q.Branches == nil {
			arity = min(arity, len(candidates))
			q.Answer = terms("A B")[:arity]
		}
		if len(candidates) < arity {
			continue
		}
		for _, a := range branch {
			for i, t := range a.Args {
				if j := slices.Index(candidates[:arity], t); j >= 0 {
					a.Args[i] = q.Answer[j]
				}
			}
		}
		q.Branches = append(q.Branches, branch)
	}
	return q
}

// walk returns a few possible facts, most of them tied together by invented values.
func (g *grounding) walk(d Dice) []fact {
	var walked []fact
	var met []value
	for range Pick(d, 1, 2, 3, 3, 4, 4) {
		near := slices.DeleteFunc(slices.Clone(g.possible.facts), func(f fact) bool {
			return !slices.ContainsFunc(f.args, func(v value) bool { return isInvented(v) && (met == nil || slices.Contains(met, v)) })
		})
		if len(near) == 0 || d.OneIn(6) {
			near = g.possible.facts
		}
		f := Pick(d, near...)
		walked, met = append(walked, f), append(met, f.args...)
	}
	return walked
}

// generalise returns atoms that match the facts, and the variables that stand for constants. One
// value may get two variables, which makes forks and cycles that only match by merging.
func (g *grounding) generalise(d Dice, facts []fact) (atoms []logic.Atom, named []logic.Term) {
	var values []value
	for _, f := range facts {
		a := logic.Atom{Predicate: g.predicates[f.predicate]}
		for _, v := range f.args {
			t := logic.Var(Pick(d, "X", "X", "X", "Y") + strconv.Itoa(indexIn(&values, v)))
			switch {
			case d.OneIn(20):
				t = logic.Var("X0")
			case !isInvented(v) && d.OneIn(4):
				t = g.constants[v]
			case !isInvented(v):
				indexIn(&named, t)
			}
			a.Args = append(a.Args, t)
		}
		atoms = append(atoms, a)
	}
	return atoms, named
}
