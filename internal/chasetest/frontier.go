package chasetest

import (
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/logic"
)

// sharedMatch starts the names of partial matches that a bag hands down as well as up.
const sharedMatch = "shared-match-"

// ChaseFrontierGuarded is Chase for rules with short bodies whose head variables share a body atom.
// Without disjunction it is exact, however deep the chase.
func ChaseFrontierGuarded(rules []*logic.Rule, questions ...*logic.Rule) Bounds {
	if slices.ContainsFunc(rules, func(r *logic.Rule) bool { return len(r.Head) > 1 }) {
		return Chase(rules, questions...)
	}
	var inBags []*logic.Rule
	for i, r := range rules {
		if isGuarded(r) {
			inBags = append(inBags, r)
		} else {
			inBags = append(inBags, inParts(r, fmt.Sprint(sharedMatch, i))...)
		}
	}
	exact := closeBags(inBags, questions)
	return Bounds{exact, exact}.Only(func(p logic.Predicate) bool { return !strings.HasPrefix(p.Name, sharedMatch) })
}

// FrontierGuardedCases adds frontier-guarded rules to guarded ones. Each body is a few facts of the
// chase so far, so it tends to match invented values, and its head feeds the rules that follow.
func FrontierGuardedCases(f Fragment) *rapid.Generator[Case] {
	return rapid.Custom(func(t *rapid.T) Case {
		d, g := Dice{t}, &generator{Fragment: f}
		var c Case
		c.Facts = Several(d, 2, 5, g.fact)
		c.Rules = append(Several(d, 1, 3, g.existential), Several(d, 1, 3, g.rule)...)
		for range 1 + d.Roll(3) {
			c.Rules = append(c.Rules, g.frontierGuarded(d, c.All()))
			c.Rules = append(c.Rules, Several(d, 0, 1, g.rule)...)
		}
		c.Query = query(d, c.All())
		return c
	})
}

func (g *generator) frontierGuarded(d Dice, rules []*logic.Rule) *logic.Rule {
	const longest = 5
	chase := ground(rules, false)
	facts := slices.Concat(chase.walk(d), chase.walk(d))
	body, _ := chase.generalise(d, facts[:min(len(facts), longest)])
	frontier := variables(Pick(d, body...))
	if d.OneIn(4) {
		return &logic.Rule{Body: body, Head: [][]logic.Atom{g.inventing(d, frontier)}}
	}
	return &logic.Rule{Body: body, Head: [][]logic.Atom{g.conjunction(d, frontier)}}
}
