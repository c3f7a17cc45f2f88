package datalog

import "slices"

// minimise drops each body atom that the rest of its body implies, and each rule that the other
// rules imply (Sagiv, "Optimizing Datalog Programs"). It tests that by running the rules on the
// body, with its variables taken as constants.
func minimise(p *Program) *Program {
	rules := slices.Clone(p.Rules)
	e := newEvaluator(rules, 3_000_000)
	for i, r := range rules {
		for j := len(r.Body) - 1; j >= 0 && len(r.Body) > 1; j-- {
			rest := slices.Delete(slices.Clone(r.Body), j, j+1)
			needed := Variables(slices.Concat(r.heads(), slices.DeleteFunc(slices.Clone(rest), isPositive))...)
			bound := Variables(slices.DeleteFunc(slices.Clone(rest), func(a Atom) bool { return a.Not })...)
			if isSubset(needed, bound) && e.implies(rest, withLoneVariablesFree(r.Body[j], rest), nil) {
				r = &Rule{Head: r.Head, Or: r.Or, Body: rest, Origins: r.Origins}
			}
		}
		rules[i] = r
	}

	e = newEvaluator(rules, 3_000_000)
	// Longer bodies go first, so that the cheaper of two rules that imply each other stays.
	for _, r := range slices.SortedStableFunc(slices.Values(rules), func(a, b *Rule) int { return len(b.Body) - len(a.Body) }) {
		if slices.ContainsFunc(r.heads(), func(head Atom) bool { return e.implies(r.Body, goal{Atom: head}, r) }) {
			e.dropped[r] = true
		}
	}
	return p.WithRules(slices.DeleteFunc(rules, func(r *Rule) bool { return e.dropped[r] }))
}

func isPositive(a Atom) bool { return !a.Not }

func isSubset[T comparable](some, all []T) bool {
	return !slices.ContainsFunc(some, func(x T) bool { return !slices.Contains(all, x) })
}

// goal is an atom to derive, in which the free arguments may be any value.
type goal struct {
	Atom
	free []int
}

func withLoneVariablesFree(a Atom, others []Atom) goal {
	g := goal{Atom: a}
	for i, t := range a.Args {
		if IsVariable(t) && !slices.Contains(a.Args[:i], t) && !slices.Contains(a.Args[i+1:], t) &&
			!slices.ContainsFunc(others, func(b Atom) bool { return b.Has(t) }) {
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
		if t != Any() && t != fact.Args[i] && (fact.Args[i] == Any() || !slices.Contains(g.free, i)) {
			return false
		}
	}
	return true
}

// evaluator runs Horn rules on a handful of facts in memory. A negated atom is a fact of its own.
type evaluator struct {
	matcher
	users   map[*Relation][]*Rule
	dropped map[*Rule]bool
}

func newEvaluator(rules []*Rule, budget int) *evaluator {
	e := &evaluator{matcher: matcher{budget: budget}, users: map[*Relation][]*Rule{}, dropped: map[*Rule]bool{}}
	for _, r := range rules {
		for i, a := range r.Body {
			if len(r.Or) == 0 && !slices.ContainsFunc(r.Body[:i], func(b Atom) bool { return b.Relation == a.Relation }) {
				e.users[a.Relation] = append(e.users[a.Relation], r)
			}
		}
	}
	return e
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
		for _, r := range e.users[fact.Relation] {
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
