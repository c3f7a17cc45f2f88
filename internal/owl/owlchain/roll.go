package owlchain

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/value/aggregate"
	"github.com/rewritesql/rewrite-sql/logic"
)

// rolling rewrites one body, so that it asks for no edge that a chain implies at an unnamed individual.
type rolling struct {
	*Paths
	*output
	// open tells the variables that may be unnamed.
	open func(logic.Term) bool
	// lenient lets an atom stay if its own edges already show every path that starts.
	lenient bool
	// stuck is a property whose atom could not be replaced, if there is one.
	stuck logic.Predicate
	// isStuckInHelper is set if such an atom lies in a branch, and so has gone into a helper's rule.
	isStuckInHelper bool
}

func (r *rolling) isStuck() bool { return r.stuck != logic.Predicate{} }

func (r *rolling) whyStuck() string {
	return r.stuck.LocalName() + " is transitive or chained, and is not followed through unnamed individuals here"
}

// whole rewrites the body of a rule or a query. A sum adds only the matches among named individuals, and each of
// those, so its atoms stay. Any other aggregate beside it then misses the rest.
func (r *rolling) whole(body []logic.Atom, kept []logic.Term, aggregates []logic.Aggregate) []logic.Atom {
	body = r.negations(body)
	sums := lists.Filter(aggregates, func(a logic.Aggregate) bool { return aggregate.Adds(a.Function) })
	if len(sums) == 0 {
		return r.roll(body, kept)
	}
	if i := slices.IndexFunc(body, r.needsPath); i >= 0 && len(sums) < len(aggregates) {
		r.stuck = body[i].Predicate
	}
	return body
}

// needsPath reports whether an atom asks for an edge that a chain implies, at an individual that may be unnamed.
func (r *rolling) needsPath(a logic.Atom) bool {
	return !a.Not && r.followed[a.Predicate] && slices.ContainsFunc(a.Args, r.open)
}

// negations replaces each negated edge that a chain implies and whose far end is left open, as in not r(X, _).
func (r *rolling) negations(body []logic.Atom) []logic.Atom {
	isFree := func(t logic.Term) bool {
		return t.IsVar() && !slices.ContainsFunc(body, func(a logic.Atom) bool { return !a.Not && slices.Contains(a.Args, t) })
	}
	return lists.Map(body, func(a logic.Atom) logic.Atom {
		if !a.Not || !r.followed[a.Predicate] {
			return a
		}
		if far := slices.IndexFunc(a.Args, isFree); far >= 0 {
			a = r.replacement(a, a.Args[far], nil)
			a.Not = true
		}
		return a
	})
}

// roll replaces each atom that needsPath, with the branch of the body that hangs from it, by a helper of its
// near end. That works where the branch has none of the kept variables and no other tie to the rest.
func (r *rolling) roll(body []logic.Atom, kept []logic.Term) []logic.Atom {
	for i := 0; i < len(body); i++ {
		a := body[i]
		if !r.needsPath(a) {
			continue
		}
		far, branch, found := findBranch(body, i, kept)
		if !found || len(r.rules) > maxRules {
			r.stuck = a.Predicate
			continue
		}
		var inside, rest []logic.Atom
		for j, b := range body {
			if branch[j] {
				inside = append(inside, b)
			}
		}
		helper := r.replacement(a, far, inside)
		for j, b := range body {
			if j == i {
				rest = append(rest, helper)
			} else if !branch[j] {
				rest = append(rest, b)
			}
		}
		body = rest
		if len(inside) > 0 {
			i = -1
		}
	}
	return body
}

// rollBranch is roll for the atoms that hang from a variable.
func (r *rolling) rollBranch(branch []logic.Atom, from logic.Term) []logic.Atom {
	inner := *r
	inner.stuck = logic.Predicate{}
	branch = inner.roll(branch, []logic.Term{from})
	if inner.isStuck() {
		r.stuck, r.isStuckInHelper = inner.stuck, true
	}
	return branch
}

func (r *rolling) replacement(a logic.Atom, far logic.Term, branch []logic.Atom) logic.Atom {
	near := otherEnd(a, far)
	role, t := roleFrom(a, near), target{term: far}
	if far.IsVar() {
		t = target{x, owllogic.Renaming{far: x}.Apply(r.rollBranch(branch, far))}
	}
	paths := r.automaton(role)
	if t.isAnything() {
		paths = r.prefixes(role)
		if r.lenient && len(paths.moves) == 1 {
			return a
		}
	}
	return owllogic.Apply(r.follow(a.Predicate.LocalName(), paths, t)(start), near)
}

// findBranch returns an end of body[link] from which a branch hangs, and the atoms of that branch.
func findBranch(body []logic.Atom, link int, kept []logic.Term) (far logic.Term, branch map[int]bool, found bool) {
	ends := body[link].Args
	for _, end := range ends {
		if !end.IsVar() {
			return end, nil, true
		}
	}
	for _, far := range slices.Backward(ends) {
		branch, variables := map[int]bool{}, []logic.Term{far}
		for n := 0; n < len(variables); n++ {
			for i, a := range body {
				if i != link && !branch[i] && slices.Contains(a.Args, variables[n]) {
					branch[i] = true
					for _, t := range a.Args {
						if t.IsVar() && !slices.Contains(variables, t) {
							variables = append(variables, t)
						}
					}
				}
			}
		}
		near := otherEnd(body[link], far)
		if !slices.ContainsFunc(variables, func(v logic.Term) bool { return v == near || slices.Contains(kept, v) }) {
			return far, branch, true
		}
	}
	return far, nil, false
}
