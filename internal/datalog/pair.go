package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// pairJoins cuts the joins of a rule that reads its own stratum twice into joins of two atoms:
//
//	p(X, W) :- load(X, Y), p(Y, Z), p(Z, W).    becomes    q(X, Z) :- load(X, Y), p(Y, Z).
//	                                                        p(X, W) :- q(X, Z), p(Z, W).
//
// A new row of p then meets the rows of q, and not each way to derive them, again in every round.
// It cuts only where the pair is no wider than the wider of its atoms. It leaves a rule with listed
// rows alone: those are its constants, and most often discard nearly all pairs.
func pairJoins(p *Program) *Program {
	var rules []*Rule
	for _, s := range p.Strata() {
		for _, r := range s.Rules {
			rules = append(rules, paired(r, s)...)
		}
	}
	return p.WithRules(rules)
}

func paired(r *Rule, s *Stratum) []*Rule {
	isListed := func(a Atom) bool { return a.Relation.Rows != nil }
	if len(s.Recursions(r)) < 2 || slices.ContainsFunc(r.Body, isListed) {
		return []*Rule{r}
	}
	var rules []*Rule
	isPart := map[*Relation]bool{}
	isRecursive := func(a Atom) bool { return s.Has(a.Relation) || isPart[a.Relation] }
	for len(withoutConditions(r.Body)) > 2 {
		two, rest, kept := bestPair(r, isRecursive)
		if two == nil {
			break
		}
		part := Over(r.Head.Relation.Name+"_pair", kept, two)
		part.Relation.Restricted = r.Head.Relation.Restricted
		isPart[part.Relation] = true
		rules = append(rules, r.With(part, two...))
		r = r.With(r.Head, append([]Atom{part}, rest...)...)
	}
	return append(rules, r)
}

// bestPair returns a recursive atom and another that it joins, the other atoms, and the variables that
// those or the head need of the two. It prefers another that does not grow.
func bestPair(r *Rule, isRecursive func(Atom) bool) (two, rest []Atom, kept []logic.Term) {
	for i, a := range r.Body {
		for j, b := range r.Body {
			if i == j || !isRecursive(a) || !b.IsPositive() || !a.joins(b) {
				continue
			}
			others := lists.WithoutAt(lists.WithoutAt(r.Body, max(i, j)), min(i, j))
			needed := NeededOf([]Atom{a, b}, others, r.Head)
			dropsVariable := len(needed) < len(Variables(a, b)) && len(needed) <= max(len(Variables(a)), len(Variables(b)))
			isBetter := two == nil || isRecursive(two[1]) && !isRecursive(b)
			if dropsVariable && isBetter {
				two, rest, kept = []Atom{a, b}, others, needed
			}
		}
	}
	return two, rest, kept
}
