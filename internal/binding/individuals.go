package binding

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/logic"
)

// findIndividuals tells the mappings' literals from their individuals. Saturation takes every
// argument of a known predicate for an individual, but for the values of Valued. So logic.Top gets
// feeds for the rest: the IRIs of a property that has literals too, and what predicates that come
// from a column are said of.
func (b *Binding) findIndividuals(theory *logic.Theory) {
	var valued []logic.Predicate
	for _, p := range b.Predicates {
		if p.Arity == 2 && slices.ContainsFunc(b.feeds[p], func(f Feed) bool { return f.isLiteral(1) }) {
			valued = append(valued, p)
		}
	}
	b.Valued = owllogic.Valued(theory.Rules, append(valued, theory.Valued...))
	add := func(p logic.Predicate, i int) {
		for _, f := range b.feeds[p] {
			if f.isResource(i) {
				f.Args = f.Args[i : i+1]
				b.feeds[logic.Top()] = append(b.feeds[logic.Top()], f)
			}
		}
	}
	for _, p := range b.Valued {
		add(p, 1)
	}
	add(Open(1), 1)
	add(Open(2), 1)
	add(Open(2), 2)
}
