package owlrdf

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

var declarations = map[string]owl.Op{
	rdf.OWL + "Class": owl.Class, rdf.RDFS + "Class": owl.Class, rdf.OWL + "DeprecatedClass": owl.Class,
	rdf.OWL + "Restriction": owl.Class,
	rdf.RDFS + "Datatype":   owl.Datatype, rdf.OWL + "DataRange": owl.Datatype,
	rdf.OWL + "ObjectProperty": owl.Property, rdf.OWL + "DatatypeProperty": owl.Property,
	rdf.OWL + "DataProperty": owl.Property,
	rdf.RDF + "Property":     owl.Property, rdf.OWL + "DeprecatedProperty": owl.Property,
	rdf.OWL + "AnnotationProperty": owl.AnnotationProperty, rdf.OWL + "OntologyProperty": owl.AnnotationProperty,
	rdf.OWL + "NamedIndividual": owl.Value,
}

var characteristics = map[string]owl.Op{
	rdf.OWL + "FunctionalProperty": owl.Functional, rdf.OWL + "InverseFunctionalProperty": owl.InverseFunctional,
	rdf.OWL + "ReflexiveProperty": owl.Reflexive, rdf.OWL + "IrreflexiveProperty": owl.Irreflexive,
	rdf.OWL + "SymmetricProperty": owl.Symmetric, rdf.OWL + "AsymmetricProperty": owl.Asymmetric,
	rdf.OWL + "TransitiveProperty": owl.Transitive,
}

// typed returns the axiom, if any, that a node of a reserved type is.
func (r *reader) typed(node logic.Term, class string) (*owl.Expr, error) {
	if op, ok := declarations[class]; ok {
		if node.Kind != logic.IRI || IsReserved(node.Text) {
			return nil, nil
		}
		if op == owl.Property && r.kinds.isAnnotation(node) {
			op = owl.AnnotationProperty
		}
		return apply(owl.Declaration, leaf(op, node))
	}
	if op, ok := characteristics[class]; ok {
		return apply(op, r.property(node))
	}
	switch class {
	case rdf.OWL + "AllDisjointClasses":
		return apply(owl.DisjointClasses, r.members(node, r.class))
	case rdf.OWL + "AllDisjointProperties":
		return apply(owl.DisjointProperties, r.members(node, r.property))
	case rdf.OWL + "AllDifferent":
		return apply(owl.DifferentIndividuals, r.members(node, r.value))
	case rdf.OWL + "NegativePropertyAssertion":
		return r.negativeAssertion(node)
	case swrl + "Imp":
		return r.rule(node)
	case rdf.OWL + "Ontology", rdf.OWL + "Axiom", rdf.OWL + "Annotation", rdf.RDF + "List":
		return nil, nil
	}
	if strings.HasPrefix(class, swrl) {
		return nil, nil
	}
	return nil, unknown(class)
}

func (r *reader) members(node logic.Term, read nodeReader) parsed {
	return r.only(node, r.listOf(read), rdf.OWL+"members", rdf.OWL+"distinctMembers")
}

func (r *reader) negativeAssertion(node logic.Term) (*owl.Expr, error) {
	return apply(owl.NegativePropertyAssertion,
		r.only(node, r.property, rdf.OWL+"assertionProperty"),
		r.only(node, r.value, rdf.OWL+"sourceIndividual"),
		r.only(node, r.value, rdf.OWL+"targetIndividual", rdf.OWL+"targetValue"))
}

// stated returns the axiom, if any, that a triple with a reserved predicate is.
func (r *reader) stated(t rdf.Triple) (*owl.Expr, error) {
	s, o := t.Subject, t.Object
	switch t.Predicate.Text {
	case rdf.RDFS + "subClassOf":
		return r.betweenClasses(owl.SubClassOf, s, o)
	case rdf.OWL + "equivalentClass":
		return r.betweenClasses(owl.EquivalentClasses, s, o)
	case rdf.OWL + "disjointWith":
		return r.betweenClasses(owl.DisjointClasses, s, o)
	case rdf.OWL + "disjointUnionOf":
		return apply(owl.DisjointUnion, r.class(s), r.list(o, r.class))
	case rdf.OWL + "hasKey":
		return apply(owl.HasKey, r.class(s), r.list(o, r.property))
	case rdf.RDFS + "subPropertyOf":
		return r.ofProperty(owl.SubPropertyOf, s, r.property(o))
	case rdf.RDFS + "domain":
		return r.ofProperty(owl.Domain, s, r.class(o))
	case rdf.RDFS + "range":
		return r.ofProperty(owl.Range, s, r.filler(s)(o))
	case rdf.OWL + "equivalentProperty":
		return apply(owl.EquivalentProperties, r.property(s), r.property(o))
	case rdf.OWL + "propertyDisjointWith":
		return apply(owl.DisjointProperties, r.property(s), r.property(o))
	case rdf.OWL + "propertyChainAxiom":
		return apply(owl.SubPropertyOf, r.chain(o), r.property(s))
	case rdf.OWL + "inverseOf":
		if s.Kind == logic.Blank {
			return nil, r.property(s).err
		}
		return apply(owl.InverseProperties, r.property(s), r.property(o))
	case rdf.OWL + "sameAs":
		return apply(owl.SameIndividual, r.value(s), r.value(o))
	case rdf.OWL + "differentFrom":
		return apply(owl.DifferentIndividuals, r.value(s), r.value(o))
	}
	return r.part(t)
}

func (r *reader) betweenClasses(op owl.Op, s, o logic.Term) (*owl.Expr, error) {
	if op == owl.EquivalentClasses && s.Kind == logic.Blank && r.kinds.isDatatype(o) {
		s, o = o, s
	}
	switch {
	case r.kinds.isDatatype(s) && op == owl.EquivalentClasses:
		op = owl.DatatypeDefinition
	case r.kinds.isDatatype(s):
		return nil, nil // a datatype without a definition is reported wherever it is used
	}
	return apply(op, r.class(s), r.class(o))
}

// ofProperty returns an axiom about a property, unless that is for annotations only.
func (r *reader) ofProperty(op owl.Op, property logic.Term, object parsed) (*owl.Expr, error) {
	if r.kinds.isAnnotation(property) {
		return nil, nil
	}
	return apply(op, r.property(property), object)
}

// owners gives, for each predicate that is part of a larger axiom, the types that its subject may have.
var owners = map[string][]string{
	swrl + "body":                 {swrl + "Imp"},
	swrl + "head":                 {swrl + "Imp"},
	rdf.OWL + "members":           {rdf.OWL + "AllDisjointClasses", rdf.OWL + "AllDisjointProperties", rdf.OWL + "AllDifferent"},
	rdf.OWL + "distinctMembers":   {rdf.OWL + "AllDifferent"},
	rdf.OWL + "assertionProperty": {rdf.OWL + "NegativePropertyAssertion"},
	rdf.OWL + "sourceIndividual":  {rdf.OWL + "NegativePropertyAssertion"},
	rdf.OWL + "targetIndividual":  {rdf.OWL + "NegativePropertyAssertion"},
	rdf.OWL + "targetValue":       {rdf.OWL + "NegativePropertyAssertion"},
}

// part checks a triple that belongs to a larger whole. Only where it defines a named class is it an
// axiom by itself.
func (r *reader) part(t rdf.Triple) (*owl.Expr, error) {
	s, p := t.Subject, t.Predicate.Text
	_, defines := constructors[p]
	switch {
	case defines && s.Kind == logic.Blank:
		return nil, r.class(s).err
	case defines && r.kinds.isDatatype(s):
		return apply(owl.DatatypeDefinition, r.class(s), r.definition(t))
	case defines:
		return apply(owl.EquivalentClasses, r.class(s), r.definition(t))
	case len(owners[p]) > 0:
		return nil, r.needsType(t, owners[p]...)
	case strings.HasPrefix(p, swrl):
		return nil, nil
	}
	switch strings.TrimPrefix(p, rdf.OWL) {
	case "onProperty", "onClass", "onDataRange", "withRestrictions":
		if len(r.definitions[s]) == 0 {
			return nil, errNoDefinition
		}
	case "imports", "versionIRI", "annotatedSource", "annotatedProperty", "annotatedTarget":
	default:
		return nil, unknown(p)
	}
	return nil, nil
}

func (r *reader) needsType(t rdf.Triple, classes ...string) error {
	for _, typed := range r.graph.Match(t.Subject, rdf.Type) {
		if slices.Contains(classes, typed.Object.Text) {
			return nil
		}
	}
	return fmt.Errorf("%s needs a subject of a type such as %s", Short(t.Predicate.Text), Short(classes[0]))
}
