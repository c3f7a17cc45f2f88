package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// column is an argument of a relation.
type column struct {
	relation *Relation
	index    int
}

// connectedColumns groups the columns of a program between which rules join or carry values. It gives
// each column the zero T of its group, for the caller to fill in.
func connectedColumns[T any](p *Program) map[*Relation][]*T {
	relations := p.Relations()
	firstPosition := make(map[*Relation]int32, len(relations))
	positions := 0
	for _, r := range relations {
		firstPosition[r] = int32(positions)
		positions += r.Arity
	}
	classes := digraph.NewUnionFind[int32](positions)
	positionOf := map[logic.Term]int32{}
	for _, r := range p.Rules {
		clear(positionOf)
		for a := range r.atoms {
			for i, t := range a.Args {
				if a.Relation == r.Head.Relation && a.Relation.losesKind(i) {
					continue
				}
				here := firstPosition[a.Relation] + int32(i)
				if other, isKnown := positionOf[t]; isKnown && IsVariable(t) {
					classes.Union(here, other)
				}
				positionOf[t] = here
			}
		}
	}
	groups := make([]T, positions)
	of := make(map[*Relation][]*T, len(relations))
	for _, r := range relations {
		for i := range r.Arity {
			of[r] = append(of[r], &groups[classes.Find(firstPosition[r]+int32(i))])
		}
	}
	return of
}

// firstColumn returns a column that has all the values of a variable.
func firstColumn(v logic.Term, body []Atom) column {
	a := body[slices.IndexFunc(body, func(a Atom) bool { return slices.Contains(a.outputs(), v) })]
	return column{a.Relation, slices.Index(a.Args, v)}
}

// copiedTo leads from each column to those of heads and conditions that get its values.
func copiedTo(p *Program) digraph.Edges[column] {
	edges := digraph.Edges[column]{}
	for _, r := range p.Rules {
		for _, to := range slices.Concat(r.heads(), lists.Filter(r.Body, Atom.IsCondition)) {
			for i, t := range to.Args {
				for _, from := range lists.Filter(r.Body, Atom.IsPositive) {
					if IsVariable(t) && from.Has(t) {
						edges.Add(column{from.Relation, slices.Index(from.Args, t)}, column{to.Relation, i})
					}
				}
			}
		}
	}
	return edges
}
