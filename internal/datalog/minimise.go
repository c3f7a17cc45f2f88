package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
)

// minimise drops each body atom that the rest of its body implies, and each rule that the other
// rules imply (Sagiv, "Optimizing Datalog Programs"). It tests that by running the rules on the
// body, with its variables taken as constants.
func minimise(p *Program) *Program {
	const budget = 3_000_000
	rules := slices.Clone(p.Rules)
	e := newEvaluator(rules, budget)
	for i, r := range rules {
		for j := len(r.Body) - 1; j >= 0 && len(r.Body) > 1 && !r.countsMatches(); j-- {
			shorter := r.withBody(lists.WithoutAt(r.Body, j))
			if shorter.isSafe() && e.implies(shorter.Body, withLoneVariablesFree(r.Body[j], shorter.Body), nil) {
				r = shorter
			}
		}
		rules[i] = r
	}

	e = newEvaluator(rules, budget)
	// Longer bodies go first, so that the cheaper of two rules that imply each other stays.
	longerFirst := func(a, b *Rule) int { return len(b.Body) - len(a.Body) }
	for _, r := range slices.SortedStableFunc(slices.Values(rules), longerFirst) {
		isImplied := func(head Atom) bool { return e.implies(r.Body, goal{Atom: head}, r) }
		e.dropped[r] = slices.ContainsFunc(r.heads(), isImplied)
	}
	return p.WithRules(slices.DeleteFunc(rules, func(r *Rule) bool { return e.dropped[r] }))
}

// entail reports whether a few rules are found to imply another.
func entail(rules []*Rule, r *Rule) bool {
	return newEvaluator(rules, 2000).implies(r.Body, goal{Atom: r.Head}, nil)
}

// goal is an atom to derive, in which the free arguments may be any value.
type goal struct {
	Atom
	free []int
}

func withLoneVariablesFree(a Atom, others []Atom) goal {
	g := goal{Atom: a}
	for i, t := range a.Args {
		isRepeated := slices.Contains(lists.WithoutAt(a.Args, i), t)
		if IsVariable(t) && !isRepeated && !occursIn(t, others) {
			g.free = append(g.free, i)
		}
	}
	return g
}

func (g goal) isMetBy(fact Atom) bool {
	if fact.Relation != g.Relation || fact.Not != g.Not {
		return false
	}
	for i, t := range g.Args {
		takesAnyValue := slices.Contains(g.free, i) && fact.Args[i] != Any()
		if (t != Any() || g.Not) && t != fact.Args[i] && !takesAnyValue {
			return false
		}
	}
	return true
}

// evaluator runs Horn rules on a handful of facts in memory. A negated atom is a fact of its own.
type evaluator struct {
	matcher
	readers map[*Relation][]*Rule
	dropped map[*Rule]bool
}

func newEvaluator(rules []*Rule, budget int) *evaluator {
	definite := lists.Filter(rules, func(r *Rule) bool { return !r.isDisjunctive() && !r.aggregates() })
	return &evaluator{matcher: matcher{budget: budget}, readers: readersOf(definite), dropped: map[*Rule]bool{}}
}

// implies reports whether the rules, but for one, are found to derive the goal from the facts.
func (e *evaluator) implies(facts []Atom, g goal, except *Rule) bool {
	agenda := slices.Clone(facts)
	known := map[*Relation][]Atom{}
	for next := 0; next < len(agenda) && e.budget > 0; next++ {
		fact := agenda[next]
		if g.isMetBy(fact) {
			return true
		}
		if slices.ContainsFunc(known[fact.Relation], fact.Equal) {
			continue
		}
		known[fact.Relation] = append(known[fact.Relation], fact)
		for _, r := range e.readers[fact.Relation] {
			if r == except || e.dropped[r] {
				continue
			}
			for i, a := range r.Body {
				e.match(a, fact, func() bool {
					e.join(r.Body, i, known, func() { agenda = append(agenda, mapped(r.Head, e.value)) })
					return false
				})
			}
		}
	}
	return false
}

// join calls found with each way to match the atoms, but for the one to skip.
func (e *evaluator) join(atoms []Atom, skip int, known map[*Relation][]Atom, found func()) {
	switch {
	case len(atoms) == 0:
		found()
	case skip == 0:
		e.join(atoms[1:], -1, known, found)
	default:
		for _, fact := range known[atoms[0].Relation] {
			e.match(atoms[0], fact, func() bool {
				e.join(atoms[1:], skip-1, known, found)
				return false
			})
		}
	}
}
