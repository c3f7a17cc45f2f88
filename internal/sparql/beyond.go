package sparql

import (
	"cmp"
	"slices"

	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
)

// BeyondPatterns names something that makes a query more than a union of basic patterns, if it is not plain.
func (q *Query) BeyondPatterns() string {
	switch q.parsed.Form {
	case syntax.Construct:
		return "CONSTRUCT"
	case syntax.Describe:
		return "DESCRIBE"
	case syntax.Select, syntax.Ask:
	}
	if name := beyondInSelection(&q.parsed.Selection); name != "" {
		return name
	}
	if !q.root.certain.covers(setOf(q.root.variables)) {
		return "a selected variable that may be unbound"
	}
	if q.options.W3C && q.parsed.Form == syntax.Select && !q.parsed.Distinct {
		return "rows that repeat (--w3c without DISTINCT)"
	}
	return "an empty group or too many alternatives"
}

func beyondInSelection(s *syntax.Selection) string {
	switch {
	case s.Groups():
		return "GROUP BY or an aggregate"
	case s.OrderBy != nil:
		return "ORDER BY"
	case s.Limit != syntax.NoLimit || s.Offset > 0:
		return "LIMIT or OFFSET"
	case slices.ContainsFunc(s.Select, func(b syntax.Bind) bool { return b.Expr != nil }):
		return "an expression in SELECT"
	}
	return beyondInGroup(s.Where)
}

func beyondInGroup(g *syntax.Group) string {
	if len(g.Filters) > 0 {
		return "FILTER"
	}
	for _, element := range g.Elements {
		if name := beyondInElement(element); name != "" {
			return name
		}
	}
	return ""
}

func beyondInElement(element syntax.Element) (name string) {
	switch e := element.(type) {
	case syntax.Optional:
		return "OPTIONAL"
	case syntax.Minus:
		return "MINUS"
	case syntax.Bind:
		return "BIND"
	case syntax.Values:
		return "VALUES"
	case syntax.Graph:
		return "GRAPH"
	case *syntax.Selection:
		return "a subquery"
	case *syntax.Group:
		return beyondInGroup(e)
	case syntax.Union:
		for _, g := range e {
			name = cmp.Or(name, beyondInGroup(g))
		}
	}
	return name
}
