package chasetest

import (
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Description says what generated rules may use, beyond a Horn description logic with inverses.
type Description struct {
	AtMostOne, Chains bool
	// Tangles allows loops, constants and cycles among invented values.
	Tangles bool
}

// String names the logic, for the name of a test.
func (l Description) String() string {
	name := "horn"
	if l.AtMostOne {
		name += "-at-most-one"
	}
	if l.Chains {
		name += "-chains"
	}
	if l.Tangles {
		name += "-tangles"
	}
	return name
}

// The shapes of rules. A is any class, R any role or its inverse, and S the same as the R before it.
var (
	factShapes      = []string{"A(k).", "A(m).", "A(k).", "R(k, m).", "R(k, n).", "R(m, n)."}
	inventingShapes = []string{
		"R(X, Y), A(Y) :- A(X).", "R(X, Y), A(Y) :- A(X).", "R(X, Y), A(Y) :- A(X).", "R(X, Y) :- A(X).",
		"R(X, Y), A(Y), R(Y, Z), A(Z) :- A(X).", "R(k, Y), A(Y).",
	}
	fullShapes = []string{
		"A(X) :- R(X, Y), A(Y).", "A(X) :- R(X, Y), A(Y).", "A(X) :- R(X, Y), A(Y), A(Y).", "A(X) :- A(X), A(X).",
		"R(X, Y) :- R(X, Y).", "R(X, Y) :- R(X, Y).", "A(X) :- R(X, Y), R(X, Y).", "! :- A(X), A(X), R(X, Y), A(Y).",
	}
	atMostOneShapes = []string{
		"Y = Z :- R(X, Y), S(X, Z).", "Y = Z :- R(X, Y), S(X, Z).", "Y = Z :- A(X), R(X, Y), S(X, Z).",
		"Y = Z :- R(X, Y), S(X, Z), b(Y), b(Z).", "Y = Z :- R(X, Y), A(Y), R(X, Z).",
	}
	chainShapes = []string{
		"S(X, Z) :- R(X, Y), S(Y, Z).", "S(X, Z) :- S(Y, Z), S(X, Y).", "R(X, Z) :- R(X, Y), R(Y, Z).",
	}
	tangleShapes = []string{
		"R(X, X) :- A(X).", "R(X, m) :- A(X).", "R(X, Y), R(Y, m) :- A(X).", "R(X, Y), R(Y, Y) :- A(X).", "R(X, Y), R(X, Y) :- A(X).",
		"R(X, Y), R(Y, Z), R(Z, X) :- A(X).", "R(X, Y) :- R(X, Y), A(Y).", "R(X, Y) :- R(X, Y), R(Y, Z), R(X, Z).", "R(X, Y), A(Y).",
	}
)

// DescriptionCases generates cases over unary and binary predicates, in which children tend to meet.
func DescriptionCases(l Description) *rapid.Generator[Case] {
	return rapid.Custom(func(t *rapid.T) Case {
		d := Dice{t}
		draw := func(least, most int, shapes []string) []*logic.Rule {
			return Several(d, least, most, func(d Dice) *logic.Rule { return shaped(d, Pick(d, shapes...)) })
		}
		c := Case{Facts: draw(2, 4, factShapes), Rules: slices.Concat(draw(2, 5, inventingShapes), draw(2, 7, fullShapes))}
		if l.Tangles {
			c.Rules = append(c.Rules, draw(1, 2, tangleShapes)...)
		}
		if l.Chains {
			c.Rules = append(c.Rules, draw(1, 1, chainShapes)...)
		}
		c.Query = query(d, c.All())
		if l.AtMostOne {
			c.Rules = append(c.Rules, draw(1, 3, atMostOneShapes)...)
		}
		return c
	})
}

// shaped returns a rule of a shape, with predicates for its letters.
func shaped(d Dice, shape string) *logic.Rule {
	r := Parse(d.T, strings.NewReplacer("A(", "<A>(", "R(", "<R>(", "S(", "<S>(").Replace(shape)).Rules[0]
	pickRole := func() (string, bool) { return Pick(d, "r", "r", "s", "u"), d.OneIn(3) }
	role, isInverse := pickRole()
	fill := func(atoms []logic.Atom) {
		for i, a := range atoms {
			switch a.Predicate.Name {
			case "A":
				atoms[i].Predicate.Name = Pick(d, "a", "b", "c", "d")
				continue
			case "R":
				role, isInverse = pickRole()
			case "S":
			default:
				continue
			}
			if atoms[i].Predicate.Name = role; isInverse {
				atoms[i].Args = []logic.Term{a.Args[1], a.Args[0]}
			}
		}
	}
	fill(r.Body)
	for _, conjunction := range r.Head {
		fill(conjunction)
	}
	return &logic.Rule{Body: r.Body, Head: r.Head}
}
