package sparql

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
)

// selection translates the body of a query, or a subquery.
func (t *translator) selection(s *syntax.Selection) *selection {
	defer func(outside set) { t.named = outside }(t.named)
	all := contentsOf(s)
	t.named = merged(all.assigned, variablesOf(all.exprs...))
	if slices.ContainsFunc(s.Aggregates, countsRepeats) {
		t.named = merged(t.named, all.counted())
	}

	n := t.group(s.Where)
	if s.Groups() {
		n = t.grouping(n, s)
		t.solution = nil
	}
	if s.Trailing != nil {
		n = newJoin(n, newTable(*s.Trailing))
	}
	for _, item := range s.Select {
		if item.Expr != nil {
			n = modify(n, t.binding(item)...)
		}
	}
	n = modify(n, t.filters(s.Having)...)

	selected := &selection{variables: lists.Map(s.Select, variableOfBind), limit: s.Limit, offset: s.Offset, distinct: s.Distinct, groups: s.Groups()}
	for _, key := range s.OrderBy {
		var marks []modifier
		key.Expr, marks = t.withMarks(key.Expr)
		n, selected.order = modify(n, marks...), append(selected.order, key)
	}
	if graph, ok := t.graph.variable(); ok {
		selected.variables, selected.perGraph = append(selected.variables, graph), graph
	}
	selected.outline, selected.inner = n.summary().seenThrough(setOf(selected.variables)), n
	selected.selective = selected.selective || s.Limit != syntax.NoLimit
	return selected
}

// grouping translates GROUP BY and the aggregates.
func (t *translator) grouping(n node, s *syntax.Selection) node {
	var keys []syntax.Bind
	for _, key := range s.GroupBy {
		if key.Expr != nil {
			n = modify(n, t.binding(key)...)
		}
		keys = append(keys, syntax.Bind{Var: key.Var})
	}
	aggregates := slices.Clone(s.Aggregates)
	for i, a := range aggregates {
		var marks []modifier
		aggregates[i].Arg, marks = t.withMarks(a.Arg)
		n = modify(n, marks...)
	}
	graph, inEachGraph := t.graph.variable()
	if !inEachGraph {
		return newGrouped(n, keys, aggregates)
	}
	groups := newGrouped(n, append(keys, syntax.Bind{Var: graph}), aggregates)
	t.tooLarge = t.tooLarge || groups.size > maxNodes // what follows doubles it
	if len(keys) > 0 || t.tooLarge {
		return groups
	}
	// A graph without solutions still has its one group.
	without := modify(t.graphNames(), modifier{kind: notExists, pattern: n, reads: set{graph: true}})
	return newUnion(groups, newJoin(without, newGrouped(newTable(syntax.Values{}), nil, aggregates)))
}
