package owlchain

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

type position struct {
	predicate logic.Predicate
	index     int
}

// unnamed is the set of positions at which an unnamed individual can stand.
type unnamed map[position]bool

// findUnnamed puts in the positions of existential variables, and then those to which a rule carries
// a variable that stands only at such positions in its body.
func findUnnamed(rules []*logic.Rule) unnamed {
	u := unnamed{}
	readers := map[logic.Predicate][]*logic.Rule{}
	for _, r := range rules {
		for _, a := range r.Body {
			readers[a.Predicate] = append(readers[a.Predicate], r)
		}
	}
	mark := func(p position, queue []*logic.Rule) []*logic.Rule {
		if u[p] {
			return queue
		}
		u[p] = true
		return append(queue, readers[p.predicate]...)
	}
	for queue := slices.Clone(rules); len(queue) > 0; {
		r := queue[0]
		queue = queue[1:]
		open := u.open(r.Body)
		for _, a := range slices.Concat(r.Head...) {
			for i, t := range a.Args {
				if open(t) && a.Predicate != logic.Equality() {
					queue = mark(position{logic.Top(), 0}, mark(position{a.Predicate, i}, queue))
				}
			}
		}
	}
	return u
}

// open returns a test for whether a term may be an unnamed individual where the body holds.
func (u unnamed) open(body []logic.Atom) func(logic.Term) bool {
	named := map[logic.Term]bool{}
	for _, a := range body {
		for i, t := range a.Args {
			if !u[position{a.Predicate, i}] && a.Predicate != logic.Equality() {
				named[t] = true
			}
		}
	}
	return func(t logic.Term) bool { return t.IsVar() && !named[t] }
}
