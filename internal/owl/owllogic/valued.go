package owllogic

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Valued returns the properties that can have a literal as their value: the known ones, those to
// which a rule gives one, and those to which rules pass on the values of either.
func Valued(rules []*logic.Rule, known []logic.Predicate) []logic.Predicate {
	seeds, next := slices.Clone(known), digraph.Edges[logic.Predicate]{}
	for _, r := range rules {
		for _, atoms := range r.Head {
			for _, a := range atoms {
				if len(a.Args) == 2 && a.Args[1].Kind == logic.Literal {
					seeds = append(seeds, a.Predicate)
				}
			}
		}
		passes(r, next.Add)
	}
	return slices.Collect(digraph.Walk(next.From, seeds...))
}

// Below returns the properties, and those whose values are all passed on to one of them.
func Below(rules []*logic.Rule, properties []logic.Predicate) []logic.Predicate {
	next := digraph.Edges[logic.Predicate]{}
	for _, r := range rules {
		if len(r.Body) == 1 && len(r.Head) == 1 {
			passes(r, func(from, to logic.Predicate) { next.Add(to, from) })
		}
	}
	return slices.Collect(digraph.Walk(next.From, properties...))
}

// passes visits each property of the body with each of the head that has the same value.
func passes(r *logic.Rule, visit func(from, to logic.Predicate)) {
	for _, from := range r.Body {
		if len(from.Args) != 2 {
			continue
		}
		for _, to := range slices.Concat(r.Head...) {
			if len(to.Args) == 2 && to.Args[1] == from.Args[1] && to.Predicate != logic.Equality() {
				visit(from.Predicate, to.Predicate)
			}
		}
	}
}
