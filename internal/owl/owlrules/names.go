package owlrules

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// names records how the axioms of all documents use each IRI.
type names struct {
	schema, individuals, properties map[logic.Term]bool
	// declared lists the classes and properties, in the order of their first use.
	declared []logic.Predicate
}

func newNames(docs []*owl.Document) *names {
	n := &names{schema: map[logic.Term]bool{}, individuals: map[logic.Term]bool{}, properties: map[logic.Term]bool{}}
	listed := map[logic.Predicate]bool{}
	visited := map[*owl.Expr]bool{}
	note := func(leaf *owl.Expr) {
		if leaf.Op == owl.Value {
			n.individuals[leaf.Term] = true
			return
		}
		n.schema[leaf.Term] = true
		if leaf.Op == owl.Property {
			n.properties[leaf.Term] = true
		}
		if p, ok := predicateOf(leaf); ok && !listed[p] {
			listed[p] = true
			n.declared = append(n.declared, p)
		}
	}
	for _, doc := range docs {
		for _, iri := range doc.IRIs {
			n.schema[logic.Name(iri)] = true
		}
		for _, a := range doc.Axioms {
			if a.Op != owl.AnnotationAssertion {
				walk(a.Args, visited, note)
			}
		}
	}
	return n
}

// isFact tells a statement about data from a remark on the ontology, its classes or its properties.
func (n *names) isFact(property, subject logic.Term) bool {
	return n.properties[property] || n.individuals[subject] || !n.schema[subject]
}

// walk calls note for the leaves under exprs. It enters no expression twice, since they may be shared.
func walk(exprs []*owl.Expr, visited map[*owl.Expr]bool, note func(leaf *owl.Expr)) {
	for _, e := range exprs {
		if e.Term != (logic.Term{}) {
			note(e)
		} else if !visited[e] {
			visited[e] = true
			walk(e.Args, visited, note)
		}
	}
}

// predicateOf returns the predicate of a class or a property, unless that is one of OWL's own.
func predicateOf(leaf *owl.Expr) (p logic.Predicate, ok bool) {
	switch {
	case strings.HasPrefix(leaf.Term.Text, rdf.OWL):
		return p, false
	case leaf.Op == owl.Class:
		return classOf(leaf), true
	}
	return propertyOf(leaf), leaf.Op == owl.Property
}

func classOf(leaf *owl.Expr) logic.Predicate { return logic.Predicate{Name: leaf.Term.Text, Arity: 1} }

func propertyOf(leaf *owl.Expr) logic.Predicate {
	return logic.Predicate{Name: leaf.Term.Text, Arity: 2}
}
