package ruletext

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

func isEquality(a logic.Atom) bool { return a.Predicate == logic.Equality() }

// removeEqualities substitutes the equalities of a body away. The body is not possible if it
// equates two different constants.
//
// An equality also says that its variables have values. Where the remaining atoms no longer say
// so, an atom of logic.Top does: in p(X, Y) :- X = Y the variable must not turn existential, and
// in q(X) :- p(X, Y), Y = Z it must not come to match NULL.
func removeEqualities(head [][]logic.Atom, body []logic.Atom) (newHead [][]logic.Atom, newBody []logic.Atom, possible bool) {
	inHead := variables(head...)
	bound := substitution{}
	var equated []logic.Term
	for _, a := range body {
		if !isEquality(a) {
			newBody = append(newBody, a)
			continue
		}
		keep, drop := bound.resolve(a.Args[0]), bound.resolve(a.Args[1])
		if keep.IsVar() && (!drop.IsVar() || inHead[keep.Text] == 0 && inHead[drop.Text] > 0) {
			keep, drop = drop, keep
		}
		if !drop.IsVar() && !areOneValue(keep, drop) {
			return nil, nil, false
		}
		if drop.IsVar() && drop != keep {
			bound[drop.Text] = keep
		}
		equated = append(equated, keep)
	}
	newBody = bound.apply(newBody)
	for _, conjunction := range head {
		newHead = append(newHead, bound.apply(conjunction))
	}
	inBody := variables(newBody)
	for _, t := range equated {
		t = bound.resolve(t)
		onlyInHead := inBody[t.Text] == 0 && inHead[t.Text] > 0
		alone := inBody[t.Text] == 1 && inHead[t.Text] == 0 && !isTested(t, newBody)
		if t.IsVar() && (onlyInHead || alone) {
			newBody = append(newBody, logic.Atom{Predicate: logic.Top(), Args: []logic.Term{t}})
			inBody[t.Text]++
		}
	}
	return newHead, newBody, true
}

// areOneValue reports whether two constants are written alike, or spell one number, boolean or moment.
func areOneValue(a, b logic.Term) bool {
	return a.Text == b.Text || value.ByValue(a).Text == value.ByValue(b).Text
}

// isTested reports whether a condition or a negated atom has the term.
func isTested(t logic.Term, body []logic.Atom) bool {
	return slices.ContainsFunc(body, func(a logic.Atom) bool { return isTest(a) && slices.Contains(a.Args, t) })
}

// substitution binds variables, by name, to terms that may be bound in turn. It has no cycle.
type substitution map[string]logic.Term

func (s substitution) resolve(t logic.Term) logic.Term {
	next, bound := s[t.Text]
	if !t.IsVar() || !bound {
		return t
	}
	s[t.Text] = s.resolve(next)
	return s[t.Text]
}

func (s substitution) apply(atoms []logic.Atom) []logic.Atom {
	atoms = slices.Clone(atoms)
	for i := range atoms {
		atoms[i].Args = slices.Clone(atoms[i].Args)
		for j, t := range atoms[i].Args {
			atoms[i].Args[j] = s.resolve(t)
		}
	}
	return atoms
}
