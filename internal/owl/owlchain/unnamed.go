package owlchain

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/logic"
)

type position struct {
	predicate logic.Predicate
	index     int
}

// unnamed is the set of positions at which an unnamed individual can stand.
type unnamed map[position]bool

// findUnnamed finds the positions of existential variables, and then those to which a rule carries
// a variable that stands only at such positions in its body.
func findUnnamed(rules []*logic.Rule) unnamed {
	var h digraph.Implications[position]
	for _, r := range rules {
		for _, a := range slices.Concat(r.Head...) {
			for i, t := range a.Args {
				if t.IsVar() && a.Predicate != logic.Equality() {
					h.Add(positionsOf(t, r.Body), position{a.Predicate, i}, position{logic.Top(), 0})
				}
			}
		}
	}
	return h.Solve()
}

// positionsOf returns where a term stands in a body, its equalities aside.
func positionsOf(t logic.Term, body []logic.Atom) []position {
	var positions []position
	for _, a := range body {
		for i, arg := range a.Args {
			if arg == t && a.Predicate != logic.Equality() {
				positions = append(positions, position{a.Predicate, i})
			}
		}
	}
	return positions
}

// open returns a test for whether a term may be an unnamed individual where the body holds, and is
// none of those known to be named.
func (u unnamed) open(body []logic.Atom, known ...logic.Term) func(logic.Term) bool {
	named := map[logic.Term]bool{}
	for _, t := range known {
		named[t] = true
	}
	for _, a := range body {
		for i, t := range a.Args {
			if a.Not || !u[position{a.Predicate, i}] && a.Predicate != logic.Equality() {
				named[t] = true
			}
		}
	}
	return func(t logic.Term) bool { return t.IsVar() && !named[t] }
}
