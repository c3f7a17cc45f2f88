package owlrules

import (
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/logic"
)

// valued returns the data properties: those that are declared or used so, or restricted to a data
// range, and the properties below them.
func valued(docs []*owl.Document, rules []*logic.Rule) []logic.Predicate {
	var found []logic.Predicate
	visited := map[*owl.Expr]bool{}
	var visit func(*owl.Expr)
	visit = func(e *owl.Expr) {
		if len(e.Args) == 2 && e.Args[0].Op == owl.Property && owl.IsDataRange(e.Args[1]) {
			found = append(found, propertyOf(e.Args[0]))
		}
		for _, arg := range e.Args {
			if e.IsData && arg.Op == owl.Property {
				found = append(found, propertyOf(arg))
			}
			if len(arg.Args) > 0 && !visited[arg] {
				visited[arg] = true
				visit(arg)
			}
		}
	}
	for _, doc := range docs {
		for _, iri := range doc.DataProperties {
			found = append(found, logic.Predicate{Name: iri, Arity: 2})
		}
		for _, a := range doc.Axioms {
			visit(a.Expr)
		}
	}
	return owllogic.Below(rules, found)
}
