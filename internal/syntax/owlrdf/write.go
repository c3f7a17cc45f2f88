package owlrdf

import (
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Triples returns what a document says, as OWL 2 maps that to RDF. It leaves out SWRL's rules.
func Triples(doc *owl.Document) []rdf.Triple {
	w := writer{isData: map[string]bool{}}
	for _, iri := range doc.DataProperties {
		w.isData[iri] = true
	}
	if len(doc.IRIs) > 0 {
		ontology := w.typed(logic.Name(doc.IRIs[0]), rdf.OWL+"Ontology")
		for _, version := range doc.IRIs[1:] {
			w.add(ontology, rdf.OWL+"versionIRI", logic.Name(version))
		}
		for _, imported := range doc.Imports {
			w.add(ontology, rdf.OWL+"imports", logic.Name(imported.IRI))
		}
	}
	for _, a := range slices.Concat(doc.Annotations, doc.Axioms) {
		w.axiom(a.Expr)
	}
	return w.triples
}

type writer struct {
	triples []rdf.Triple
	isData  map[string]bool
	blanks  int
}

func (w *writer) add(subject logic.Term, predicate string, object logic.Term) {
	w.triples = rdf.Append(w.triples, rdf.Triple{Subject: subject, Predicate: logic.Name(predicate), Object: object})
}

// typed gives a node a type, and returns the node.
func (w *writer) typed(node logic.Term, class string) logic.Term {
	w.add(node, rdf.Type, logic.Name(class))
	return node
}

func (w *writer) blank() logic.Term {
	w.blanks++
	return rdf.Unlabelled(w.blanks)
}

// between has the predicate of each axiom that is one triple where it has two arguments.
var between = map[owl.Op]string{
	owl.SubClassOf: rdf.RDFS + "subClassOf", owl.EquivalentClasses: rdf.OWL + "equivalentClass",
	owl.DisjointClasses: rdf.OWL + "disjointWith", owl.SubPropertyOf: rdf.RDFS + "subPropertyOf",
	owl.EquivalentProperties: rdf.OWL + "equivalentProperty", owl.DisjointProperties: rdf.OWL + "propertyDisjointWith",
	owl.InverseProperties: rdf.OWL + "inverseOf", owl.Domain: rdf.RDFS + "domain", owl.Range: rdf.RDFS + "range",
	owl.SameIndividual: rdf.OWL + "sameAs", owl.DifferentIndividuals: rdf.OWL + "differentFrom",
}

// among has the type of each axiom that lists its arguments where it has more.
var among = map[owl.Op]string{
	owl.DisjointClasses: rdf.OWL + "AllDisjointClasses", owl.DisjointProperties: rdf.OWL + "AllDisjointProperties",
	owl.DifferentIndividuals: rdf.OWL + "AllDifferent",
}

func (w *writer) axiom(e *owl.Expr) {
	switch args := e.Args; {
	case e.Op == owl.Declaration:
		w.typed(args[0].Term, w.declaredType(args[0]))
	case e.Op == owl.SubPropertyOf && args[0].Op == owl.Chain:
		w.add(w.node(args[1]), rdf.OWL+"propertyChainAxiom", w.list(w.nodes(args[0].Args)))
	case among[e.Op] != "" && len(args) > 2:
		w.add(w.typed(w.blank(), among[e.Op]), rdf.OWL+"members", w.list(w.nodes(args)))
	case between[e.Op] != "":
		nodes := w.nodes(args)
		for i := 1; i < len(nodes); i++ {
			w.add(nodes[i-1], between[e.Op], nodes[i])
		}
	case e.Op == owl.DisjointUnion:
		w.add(w.node(args[0]), rdf.OWL+"disjointUnionOf", w.list(w.nodes(args[1:])))
	case e.Op == owl.HasKey:
		w.add(w.node(args[0]), rdf.OWL+"hasKey", w.list(w.nodes(args[1:])))
	case e.Op == owl.ClassAssertion:
		w.add(args[1].Term, rdf.Type, w.node(args[0]))
	case e.Op == owl.PropertyAssertion || e.Op == owl.AnnotationAssertion:
		w.edge(args[0], args[1].Term, args[2].Term)
	case e.Op == owl.NegativePropertyAssertion:
		w.negativeAssertion(args)
	}
	for class, op := range characteristics {
		if op == e.Op {
			w.typed(w.node(e.Args[0]), class)
		}
	}
}

func (w *writer) declaredType(entity *owl.Expr) string {
	if entity.Op == owl.Property && w.isData[entity.Term.Text] {
		return rdf.OWL + "DatatypeProperty"
	}
	return declaredTypes[entity.Op]
}

var declaredTypes = map[owl.Op]string{
	owl.Class: rdf.OWL + "Class", owl.Datatype: rdf.RDFS + "Datatype", owl.Property: rdf.OWL + "ObjectProperty",
	owl.AnnotationProperty: rdf.OWL + "AnnotationProperty", owl.Value: rdf.OWL + "NamedIndividual",
}

func (w *writer) edge(property *owl.Expr, from, to logic.Term) {
	if property.Op == owl.InverseOf {
		w.edge(property.Args[0], to, from)
	} else {
		w.add(from, property.Term.Text, to)
	}
}

func (w *writer) negativeAssertion(args []*owl.Expr) {
	node, target := w.typed(w.blank(), rdf.OWL+"NegativePropertyAssertion"), "targetIndividual"
	if args[2].Term.Kind == logic.Literal {
		target = "targetValue"
	}
	w.add(node, rdf.OWL+"assertionProperty", w.node(args[0]))
	w.add(node, rdf.OWL+"sourceIndividual", args[1].Term)
	w.add(node, rdf.OWL+target, args[2].Term)
}

func (w *writer) nodes(exprs []*owl.Expr) []logic.Term {
	nodes := make([]logic.Term, len(exprs))
	for i, e := range exprs {
		nodes[i] = w.node(e)
	}
	return nodes
}

func (w *writer) list(members []logic.Term) logic.Term {
	rest := logic.Name(rdf.Nil)
	for _, member := range slices.Backward(members) {
		cell := w.blank()
		w.add(cell, rdf.First, member)
		w.add(cell, rdf.Rest, rest)
		rest = cell
	}
	return rest
}

// defining has the predicate that makes each expression of a blank node, and qualified that for a cardinality with a class.
var (
	defining = map[owl.Op]string{
		owl.IntersectionOf: "intersectionOf", owl.UnionOf: "unionOf", owl.OneOf: "oneOf", owl.ComplementOf: "complementOf",
		owl.SomeValuesFrom: "someValuesFrom", owl.AllValuesFrom: "allValuesFrom", owl.HasValue: "hasValue", owl.HasSelf: "hasSelf",
		owl.MinCardinality: "minCardinality", owl.MaxCardinality: "maxCardinality", owl.ExactCardinality: "cardinality",
	}
	qualified = map[owl.Op]string{
		owl.MinCardinality: "minQualifiedCardinality", owl.MaxCardinality: "maxQualifiedCardinality", owl.ExactCardinality: "qualifiedCardinality",
	}
)

// node returns the name of an expression, or a blank node that it describes.
func (w *writer) node(e *owl.Expr) logic.Term {
	if e.Term != (logic.Term{}) {
		return e.Term
	}
	node, args := w.blank(), w.nodes(e.Args)
	class, predicate := rdf.OWL+"Class", rdf.OWL+defining[e.Op]
	if owl.IsDataRange(e) {
		class = rdf.RDFS + "Datatype"
	}
	switch e.Op {
	case owl.InverseOf:
		w.add(node, rdf.OWL+"inverseOf", args[0])
	case owl.IntersectionOf, owl.UnionOf, owl.OneOf:
		w.add(w.typed(node, class), predicate, w.list(args))
	case owl.ComplementOf:
		if owl.IsDataRange(e) {
			predicate = rdf.OWL + "datatypeComplementOf"
		}
		w.add(w.typed(node, class), predicate, args[0])
	case owl.DatatypeRestriction:
		w.add(w.typed(node, class), rdf.OWL+"onDatatype", args[0])
		w.add(node, rdf.OWL+"withRestrictions", w.list(w.facets(args[1:])))
	default:
		w.add(w.typed(node, rdf.OWL+"Restriction"), rdf.OWL+"onProperty", args[0])
		w.restrict(node, e, args)
	}
	return node
}

func (w *writer) facets(args []logic.Term) []logic.Term {
	var facets []logic.Term
	for i := 1; i < len(args); i += 2 {
		facets = append(facets, w.blank())
		w.add(facets[len(facets)-1], args[i-1].Text, args[i])
	}
	return facets
}

func (w *writer) restrict(node logic.Term, e *owl.Expr, args []logic.Term) {
	count := logic.Typed(strconv.Itoa(e.Count), logic.XSD+"nonNegativeInteger")
	switch {
	case e.Op == owl.HasSelf:
		w.add(node, rdf.OWL+defining[e.Op], logic.Typed("true", logic.XSD+"boolean"))
	case qualified[e.Op] == "":
		w.add(node, rdf.OWL+defining[e.Op], args[1])
	case len(args) == 1:
		w.add(node, rdf.OWL+defining[e.Op], count)
	case owl.IsDataRange(e.Args[1]):
		w.add(node, rdf.OWL+qualified[e.Op], count)
		w.add(node, rdf.OWL+"onDataRange", args[1])
	default:
		w.add(node, rdf.OWL+qualified[e.Op], count)
		w.add(node, rdf.OWL+"onClass", args[1])
	}
}
