package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// linearise makes transitivity linear:
//
//	t(X, Z) :- t(X, Y), t(Y, Z).    becomes    t(X, Z) :- t(X, Y), step(Y, Z).    t(X, Y) :- step(X, Y).
//
// Step takes over t's other rules, recursive or not. Then t is the transitive closure of what those
// give, as it was before, but each pair is derived once for each last step, rather than once for each
// way to cut its path in two.
func linearise(p *Program) *Program {
	var rules []*Rule
	for _, s := range p.Strata() {
		own := s.Rules
		for _, r := range s.Relations {
			own = withPlainEquivalence(r, own)
		}
		for _, r := range lists.Filter(own, isTransitivity) {
			if slices.Contains(own, r) { // else it has gone with that of an equal relation
				own = linearised(r, own)
			}
		}
		rules = append(rules, own...)
	}
	return p.WithRules(rules)
}

// withPlainEquivalence respells rules that together make t symmetric and transitive, such as
//
//	t(Y, X) :- t(X, Y).    t(Y, Z) :- t(X, Y), t(X, Z).
func withPlainEquivalence(t *Relation, rules []*Rule) []*Rule {
	readsOther := func(a Atom) bool { return a.Relation != t }
	own := lists.Filter(rules, func(r *Rule) bool { return r.Head.Relation == t && !slices.ContainsFunc(r.Body, readsOther) })
	join := slices.IndexFunc(own, func(r *Rule) bool { return len(r.Body) > 1 })
	if t.Arity != 2 || join < 0 {
		return rules
	}
	x, y, z := logic.Var("X"), logic.Var("Y"), logic.Var("Z")
	plain := []*Rule{
		own[join].With(atomOf(t, y, x), atomOf(t, x, y)),
		own[join].With(atomOf(t, x, z), atomOf(t, x, y), atomOf(t, y, z)),
	}
	if !entail(own, plain[0]) || !entail(own, plain[1]) {
		return rules
	}
	isRespelled := func(r *Rule) bool { return slices.Contains(own, r) && entail(plain, r) }
	return append(slices.DeleteFunc(slices.Clone(rules), isRespelled), plain...)
}

// oriented is a binary relation, or its inverse.
type oriented struct {
	relation  *Relation
	isInverse bool
}

func (o oriented) atom(from, to logic.Term) Atom {
	if o.isInverse {
		return atomOf(o.relation, to, from)
	}
	return atomOf(o.relation, from, to)
}

// linearised returns the rules of a stratum with one transitivity made linear.
//
// A relation that is equal to t, or to its inverse, becomes a plain copy, and its rules give steps
// too. So a symmetric t gets a symmetric step, with no recursion to make it so.
func linearised(transitivity *Rule, rules []*Rule) []*Rule {
	t := transitivity.Head.Relation
	step := t.Like(t.Name + "_step")
	x, y, z := logic.Var("X"), logic.Var("Y"), logic.Var("Z")
	equals := equalsOf(t, rules)
	find := func(r *Relation) int {
		return slices.IndexFunc(equals, func(o oriented) bool { return o.relation == r })
	}

	var linear []*Rule
	for i, o := range equals {
		isFirst := i == find(o.relation)
		if isFirst && o.relation != t {
			reason := rules[slices.IndexFunc(rules, func(r *Rule) bool { return isCopy(r) && r.Body[0].Relation == o.relation })]
			linear = append(linear, reason.With(o.atom(x, y), atomOf(t, x, y)))
		}
		for _, r := range rules {
			if r.Head.Relation != o.relation || isTransitivity(r) || isCopy(r) && find(r.Body[0].Relation) >= 0 {
				continue
			}
			head := oriented{step, o.isInverse}.atom(r.Head.Args[0], r.Head.Args[1])
			body := withLastSteps(r, oriented{step, equals[find(o.relation)].isInverse})
			linear = append(linear, r.With(head, body...))
		}
	}
	return slices.Concat(lists.Filter(rules, func(r *Rule) bool { return find(r.Head.Relation) < 0 }), linear, []*Rule{
		transitivity.With(atomOf(t, x, y), atomOf(step, x, y)),
		transitivity.With(atomOf(t, x, z), atomOf(t, x, y), atomOf(step, y, z)),
	})
}

// equalsOf returns t, and each relation or inverse that a cycle of copies makes equal to it.
func equalsOf(t *Relation, rules []*Rule) []oriented {
	includes := digraph.Edges[oriented]{}
	for _, r := range lists.Filter(rules, isCopy) {
		for _, isInverse := range []bool{false, true} {
			includes.Add(oriented{r.Head.Relation, isInverse}, oriented{r.Body[0].Relation, isInverse != inverts(r)})
		}
	}
	components := digraph.Components(includes.From, oriented{relation: t})
	return components[len(components)-1]
}

// withLastSteps returns r's body with a single step in place of each path that r only extends:
//
//	t(X, Z) :- t(X, Y), u(Y, Z).    becomes    step(X, Z) :- step(X, Y), u(Y, Z).
//
// Transitivity puts the other steps back, and the step no longer depends on t.
func withLastSteps(r *Rule, step oriented) []Atom {
	body := slices.Clone(r.Body)
	for i, a := range r.Body {
		if a.Relation != r.Head.Relation {
			continue
		}
		for end, v := range a.Args {
			isOtherEnd := v == a.Args[1-end] || v == r.Head.Args[1-end]
			if IsVariable(v) && !isOtherEnd && !occursIn(v, lists.WithoutAt(r.Body, i)) {
				body[i] = step.atom(a.Args[0], a.Args[1])
			}
		}
	}
	return body
}
