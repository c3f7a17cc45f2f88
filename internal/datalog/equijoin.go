package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// computeJoinKeys makes a join of an equation between parts of a body that share no variable, which
// would otherwise be tested on their product:
//
//	p(X, Z) :- a(X), b(Y, Z), Y = X + 1.    becomes    k(X, Y) :- a(X), Y = X + 1.
//	                                                   p(X, Z) :- k(X, Y), b(Y, Z).
//
// A join can use an index, a hash table or shards. It means the same as the equation where both sides
// are of one family of types.
func computeJoinKeys(p *Program) *Program {
	var rules []*Rule
	for _, r := range p.Rules {
		joined, keyed := withJoinKey(r)
		for keyed != nil { // it ends, since each turn joins two parts
			rules = append(rules, keyed...)
			joined, keyed = withJoinKey(joined)
		}
		rules = append(rules, joined)
	}
	return p.WithRules(rules)
}

// withJoinKey returns the rule with one equation made a join, and the rules that compute its key.
func withJoinKey(r *Rule) (*Rule, []*Rule) {
	if !r.hasConditions() || r.countsMatches() {
		return r, nil
	}
	for i, a := range r.Body {
		rest := lists.WithoutAt(r.Body, i)
		key, sides := sidesOf(a, r.Body)
		parts := partsOf(rest)
		if sides == nil || !joinsParts(sides, key, parts) {
			continue
		}
		var keyed []*Rule
		for _, side := range sides {
			part := parts[partWith(parts, side.Inputs())]
			rest = lists.Filter(rest, func(a Atom) bool { return !slices.ContainsFunc(part, a.Equal) })
			part = append(part, side)
			head := Over(r.Head.Relation.Name+"_key", NeededOf(part, append(slices.Clip(rest), Atom{Args: side.outputs()}), r.Head), part)
			head.Relation.Restricted = slices.ContainsFunc(part, isRestricted)
			keyed, rest = append(keyed, r.With(head, part...)), append(rest, head)
		}
		return r.withBody(rest), keyed
	}
	return r, nil
}

// sidesOf returns a variable, and the one or two conditions that together say what an equation does by
// each computing that variable. It returns none for any other atom.
func sidesOf(a Atom, body []Atom) (key logic.Term, sides []Atom) {
	if result, isAssignment := a.Result(); isAssignment {
		return result, []Atom{a}
	}
	if !a.IsCondition() || a.Relation.Condition.Expression.Operator != "=" {
		return key, nil
	}
	taken := Variables(body...)
	key = fresh(logic.Var("Key"), &taken)
	var types []value.Type
	for _, operand := range a.Relation.Condition.Expression.Operands {
		if operand.Argument > 0 {
			key = a.Args[operand.Argument-1]
			types = append(types, a.Relation.Types[operand.Argument-1])
		}
	}
	for _, operand := range a.Relation.Condition.Expression.Operands {
		if operand.Argument == 0 {
			side := computing(a, operand, key)
			sides, types = append(sides, side), append(types, side.Relation.Types[len(side.Args)-1])
		}
	}
	if !areAlike(types[0], types[1]) {
		return key, nil
	}
	return key, sides
}

func areAlike(a, b value.Type) bool {
	return a.Kind == b.Kind && !value.IsDefined(a) && !value.IsDefined(b) ||
		a.Kind.IsNumber() && b.Kind.IsNumber() || a.Kind.IsMoment() && b.Kind.IsMoment()
}

// computing returns a typed condition that gives a variable the value of a part of another.
func computing(whole Atom, part *logic.Expression, result logic.Term) Atom {
	c := *whole.Relation.Condition
	c.Expression, c.Assigns = part, true
	a := c.over(whole.Args, (*leaves).of, result)
	a.Relation.Types = make([]value.Type, len(a.Args))
	for i, t := range a.Inputs() {
		a.Relation.Types[i] = whole.Relation.Types[slices.Index(whole.Args, t)]
	}
	checked, _ := a.Relation.check() // the whole has been checked, or else is never run
	a.Relation.Types[len(a.Args)-1] = checked.Type.Settled()
	return a
}

// partsOf groups the positive atoms that variables connect, each with the other atoms that need no more than those.
func partsOf(body []Atom) [][]Atom {
	positives := lists.Filter(body, Atom.IsPositive)
	parts := Connected(positives)
	others := append(Conditions(body), lists.Filter(body, Atom.IsNegated)...)
	for i := range parts {
		for _, a := range others {
			isOwn := isReady(a, Variables(parts[i]...)) && slices.ContainsFunc(a.Inputs(), IsVariable)
			if isOwn && !slices.ContainsFunc(a.outputs(), func(t logic.Term) bool { return occursIn(t, positives) }) {
				parts[i] = append(parts[i], a)
			}
		}
	}
	return parts
}

// partWith returns the index of the first part that binds some variables, of which there must be one, or else -1.
func partWith(parts [][]Atom, terms []logic.Term) int {
	variables := lists.Filter(terms, IsVariable)
	return slices.IndexFunc(parts, func(part []Atom) bool { return variables != nil && lists.IsSubset(variables, Variables(part...)) })
}

// joinsParts reports whether the key would come from two parts.
func joinsParts(sides []Atom, key logic.Term, parts [][]Atom) bool {
	first, second := partWith(parts, sides[0].Inputs()), partWith(parts, []logic.Term{key})
	if len(sides) == 2 {
		second = partWith(parts, sides[1].Inputs())
	}
	return first >= 0 && second >= 0 && first != second
}
