package owlchain

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/value/aggregate"
	"github.com/rewritesql/rewrite-sql/logic"
)

var x, y, z = owllogic.Var(0), owllogic.Var(1), owllogic.Var(2)

// output collects rules, each once. They take their label, text and position from origin.
type output struct {
	rules   []*logic.Rule
	origin  *logic.Rule
	written map[string]bool
	defined map[logic.Predicate]bool
}

func newOutput() *output {
	return &output{written: map[string]bool{}, defined: map[logic.Predicate]bool{}}
}

func (o *output) add(named bool, head logic.Atom, body ...logic.Atom) {
	r := &logic.Rule{Body: body, Head: [][]logic.Atom{{head}}, Named: named, Label: o.origin.Label, Text: o.origin.Text, Position: o.origin.Position}
	if text := r.String(); !o.written[text] && (len(body) != 1 || body[0].String() != head.String()) {
		o.written[text] = true
		o.rules = append(o.rules, r)
	}
}

// target is what a path must lead to: the term, where the atoms hold. A variable is X.
type target struct {
	term  logic.Term
	atoms []logic.Atom
}

func (t target) isAnything() bool { return t.term.IsVar() && len(t.atoms) == 0 }

// isTest reports whether the atoms can only test the term, since it is in none but conditions and negations.
func (t target) isTest() bool {
	return len(t.atoms) > 0 && !slices.ContainsFunc(t.atoms, func(a logic.Atom) bool {
		return !a.Not && a.Predicate.Condition == nil && slices.Contains(a.Args, t.term)
	})
}

// follow defines and returns a helper for each state of a, which holds where some path takes a from
// that state to acceptance and ends in the target. Every rule looks along one edge, so it is guarded.
func (o *output) follow(stem string, a automaton, t target) func(state int) logic.Predicate {
	family := owllogic.Helper("via-"+stem, fmt.Sprint(a.accepts, a.moves, t.term, t.atoms), 1)
	helper := func(state int) logic.Predicate {
		p := family
		p.Name += "-" + strconv.Itoa(state)
		return p
	}
	if o.defined[family] {
		return helper
	}
	o.defined[family] = true
	for state, accepts := range a.accepts {
		if accepts && !t.isAnything() && !t.isTest() {
			o.add(false, owllogic.Apply(helper(state), t.term), t.atoms...)
		}
	}
	for _, m := range a.moves {
		if a.accepts[m.to] && t.isTest() {
			before := logic.Var("Before")
			o.add(false, owllogic.Apply(helper(m.from), before), append([]logic.Atom{m.role.Atom(before, x)}, t.atoms...)...)
		}
		body := []logic.Atom{m.role.Atom(x, y)}
		if !a.accepts[m.to] || !t.isAnything() {
			body = append(body, owllogic.Apply(helper(m.to), y))
		}
		o.add(false, owllogic.Apply(helper(m.from), x), body...)
	}
	return helper
}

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
		if body = rest; len(inside) > 0 {
			i = -1
		}
	}
	return body
}

func (r *rolling) replacement(a logic.Atom, far logic.Term, branch []logic.Atom) logic.Atom {
	near := otherEnd(a, far)
	role, t := roleFrom(a, near), target{term: far}
	if far.IsVar() {
		t = target{x, owllogic.Renaming{far: x}.Apply(r.roll(branch, []logic.Term{far}))}
	}
	paths := r.automaton(role)
	if t.isAnything() {
		if paths = r.prefixes(role); r.lenient && len(paths.moves) == 1 {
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
