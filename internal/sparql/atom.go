package sparql

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/logic"
)

// TypeOf returns the predicate of the pattern ?x a ?class.
func TypeOf() logic.Predicate { return logic.Predicate{Name: "sparql-type", Arity: 2, Helper: true} }

// Triple returns the predicate of the pattern ?subject ?property ?object.
func Triple() logic.Predicate { return logic.Predicate{Name: "sparql-triple", Arity: 3, Helper: true} }

// Merged returns the predicate of any triple pattern where FROM says what the default graph is.
func Merged() logic.Predicate { return logic.Predicate{Name: "sparql-merged", Arity: 3, Helper: true} }

// Quad returns the predicate of any triple pattern in a named graph, which is its last argument.
func Quad() logic.Predicate { return logic.Predicate{Name: "sparql-quad", Arity: 4, Helper: true} }

// GraphName returns the predicate that holds of each named graph.
func GraphName() logic.Predicate {
	return logic.Predicate{Name: "sparql-graph", Arity: 1, Helper: true}
}

// AtomOf returns the atom of a triple pattern in the default graph.
func AtomOf(subject, predicate, object logic.Term) logic.Atom {
	switch {
	case predicate.IsVar():
		return atom(Triple(), subject, predicate, object)
	case predicate.Text != rdf.Type:
		return atom(logic.Predicate{Name: predicate.Text, Arity: 2}, subject, object)
	case object.Kind == logic.IRI:
		return atom(logic.Predicate{Name: object.Text, Arity: 1}, subject)
	}
	return atom(TypeOf(), subject, object)
}

// Differs returns the condition that a variable is not some IRI.
func Differs(variable, iri logic.Term) logic.Atom {
	return logic.Condition(&logic.Expression{Operator: "!=", Operands: []*logic.Expression{{Argument: 1}, {Constant: iri}}}, variable)
}

func atom(p logic.Predicate, args ...logic.Term) logic.Atom {
	return logic.Atom{Predicate: p, Args: args}
}

// activeGraph is the graph in which patterns are matched. The zero value is the default graph.
type activeGraph struct {
	// isMerged is set for the default graph of a query with a dataset of its own.
	isMerged bool
	// name is the IRI or the variable of a named graph.
	name *logic.Term
}

func (g activeGraph) atom(subject, predicate, object logic.Term) logic.Atom {
	switch {
	case g.name != nil:
		return atom(Quad(), subject, predicate, object, *g.name)
	case g.isMerged:
		return atom(Merged(), subject, predicate, object)
	}
	return AtomOf(subject, predicate, object)
}

// variable returns that of a named graph, if it has one.
func (g activeGraph) variable() (name string, ok bool) {
	if g.name == nil || !g.name.IsVar() {
		return "", false
	}
	return g.name.Text, true
}

// holds reports whether the atom is that of a triple pattern in this graph.
func (g activeGraph) holds(a logic.Atom) bool {
	if a.Predicate == Quad() {
		return g.name != nil && *g.name == a.Args[3]
	}
	return g.name == nil && a.Predicate != GraphName()
}

// endsOf returns the subject and the object of a triple pattern, as far as they are arguments of its atom.
func endsOf(a logic.Atom) []logic.Term {
	switch {
	case a.Predicate == GraphName():
		return nil
	case len(a.Args) > 2:
		return []logic.Term{a.Args[0], a.Args[2]}
	}
	return a.Args
}

func hasConstantEnd(a logic.Atom) bool {
	ends := endsOf(a)
	if len(a.Args) > 2 && a.Args[1] == logic.Name(rdf.Type) { // a class has many members
		ends = ends[:1]
	}
	return slices.ContainsFunc(ends, func(t logic.Term) bool { return !t.IsVar() })
}

// variablesIn returns the names of the variables of some atoms, in order of first occurrence.
func variablesIn(all ...logic.Atom) []string {
	return lists.Map(atoms.Variables(all...), func(v logic.Term) string { return v.Text })
}

func variablesOf(exprs ...*syntax.Expr) set {
	names := set{}
	for _, e := range exprs {
		e.Walk(func(e *syntax.Expr) {
			if name, ok := e.Var(); ok {
				names[name] = true
			}
		})
	}
	return names
}

func variableExpr(name string) *syntax.Expr { return &syntax.Expr{Term: logic.Var(name)} }

// blankPrefix starts the variable of a blank node, and each that the translation adds. No query can spell such a name.
const blankPrefix = "_:"

func asVariable(t logic.Term) logic.Term {
	if t.Kind == logic.Blank {
		return logic.Var(blankPrefix + t.Text)
	}
	return t
}
