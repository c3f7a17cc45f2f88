package sparql

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
)

// refusePending refuses by name what the parser reads and the algebra does not have.
func refusePending(q *syntax.Query) error {
	name := pendingIn(q.Where)
	switch {
	case q.Form == syntax.Construct:
		name = "CONSTRUCT"
	case q.Form == syntax.Describe:
		name = "DESCRIBE"
	case len(q.Dataset.Default)+len(q.Dataset.Named) > 0:
		name = "FROM"
	case q.Trailing != nil:
		name = "VALUES after the WHERE clause of a query that groups"
	case name == "":
		where := contents{assigned: set{}}
		where.add(q.Where)
		for _, e := range slices.Concat(where.exprs, outerExprs(q)) {
			e.Walk(func(e *syntax.Expr) {
				if e.Pattern != nil {
					name = "EXISTS"
				}
			})
		}
	}
	if name == "" {
		return nil
	}
	return source.Errorf(q.Position, "%s is not supported", name)
}

func pendingIn(groups ...*syntax.Group) (name string) {
	for _, g := range groups {
		for _, element := range g.Elements {
			switch e := element.(type) {
			case syntax.PathPattern:
				name = "a path with *, +, ? or !"
			case syntax.Minus:
				name = "MINUS"
			case syntax.Graph:
				name = "GRAPH"
			case *syntax.Selection:
				name = "a subquery"
			case *syntax.Group:
				name = pendingIn(e)
			case syntax.Optional:
				name = pendingIn(e.Group)
			case syntax.Union:
				name = pendingIn(e...)
			}
			if name != "" {
				return name
			}
		}
	}
	return ""
}
