package owlrdf

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

const swrl = "http://www.w3.org/2003/11/swrl#"

// kind is a set of the things that a name is declared to be.
type kind uint8

const (
	datatype kind = 1 << iota
	dataProperty
	objectProperty
	annotationProperty
	variable
)

var declaredKinds = map[string]kind{
	rdf.RDFS + "Datatype":          datatype,
	rdf.OWL + "DataRange":          datatype,
	rdf.OWL + "DatatypeProperty":   dataProperty,
	rdf.OWL + "DataProperty":       dataProperty, // a slip that the OWL 2 Primer makes
	rdf.OWL + "ObjectProperty":     objectProperty,
	rdf.OWL + "AnnotationProperty": annotationProperty,
	rdf.OWL + "OntologyProperty":   annotationProperty,
	swrl + "Variable":              variable,
}

// Kinds records what names are declared to be. RDF writes unlike axioms alike, so the declarations
// of all files are needed before any is read.
type Kinds map[string]kind

// AddTriples records the declarations among triples.
func (k Kinds) AddTriples(triples []rdf.Triple) {
	dataRanges := map[logic.Term]bool{}
	for _, t := range triples {
		switch declared := declaredKinds[typeOf(t)]; {
		case declared != 0 && t.Subject.Kind == logic.IRI:
			k[t.Subject.Text] |= declared
		case declared == datatype:
			dataRanges[t.Subject] = true
		}
	}
	// A name that is defined as a data range is a datatype, declared or not.
	for _, t := range triples {
		if t.Predicate.Text == rdf.OWL+"equivalentClass" && t.Subject.Kind == logic.IRI && dataRanges[t.Object] {
			k[t.Subject.Text] |= datatype
		}
	}
}

// AddDocument records the declarations of a file in another syntax.
func (k Kinds) AddDocument(doc *owl.Document) {
	kinds := map[owl.Op]kind{owl.Datatype: datatype, owl.Property: objectProperty, owl.AnnotationProperty: annotationProperty}
	for _, a := range doc.Axioms {
		if a.Op == owl.Declaration {
			k[a.Args[0].Term.Text] |= kinds[a.Args[0].Op]
		}
	}
}

func (k Kinds) has(t logic.Term, kinds kind) bool { return t.Kind == logic.IRI && k[t.Text]&kinds != 0 }

func (k Kinds) isDatatype(t logic.Term) bool {
	return k.has(t, datatype) || t.Kind == logic.IRI && owl.IsBuiltInDatatype(t.Text)
}

// isAnnotation reports whether t is an annotation property and no other kind of property.
func (k Kinds) isAnnotation(t logic.Term) bool {
	return (k.has(t, annotationProperty) || builtInAnnotations[t.Text]) && !k.has(t, dataProperty|objectProperty)
}

var builtInAnnotations = map[string]bool{
	rdf.RDFS + "label": true, rdf.RDFS + "comment": true, rdf.RDFS + "seeAlso": true, rdf.RDFS + "isDefinedBy": true,
	rdf.OWL + "versionInfo": true, rdf.OWL + "deprecated": true, rdf.OWL + "priorVersion": true,
	rdf.OWL + "backwardCompatibleWith": true, rdf.OWL + "incompatibleWith": true,
}

// IsReserved reports whether iri belongs to the vocabulary in which axioms are written, or looks
// as if it did.
func IsReserved(iri string) bool {
	switch iri {
	case rdf.Type, rdf.RDF + "Property", rdf.RDF + "List":
		return true
	case owl.Thing, owl.Nothing, owl.TopObjectProperty, owl.TopDataProperty, owl.BottomObjectProperty,
		owl.BottomDataProperty, rdf.RDFS + "Resource", rdf.RDFS + "member":
		return false
	}
	return !builtInAnnotations[iri] &&
		(strings.HasPrefix(iri, rdf.OWL) || strings.HasPrefix(iri, rdf.RDFS) || strings.HasPrefix(iri, swrl))
}

// StatesAxiom reports whether a fact of p is an axiom in RDF, and more than a declaration.
func StatesAxiom(p logic.Predicate) bool {
	if p.Arity == 1 {
		return characteristics[p.Name] != "" || p.Name == owl.Nothing
	}
	return p.Arity == 2 && p.Name != rdf.Type && IsReserved(p.Name)
}

// Short writes a name of the standard vocabularies with its usual prefix.
func Short(iri string) string {
	return strings.NewReplacer(rdf.OWL, "owl:", rdf.RDFS, "rdfs:", rdf.RDF, "rdf:", swrl, "swrl:").Replace(iri)
}

// isFacet reports whether a predicate bounds a datatype, as xsd:minInclusive does.
func isFacet(iri string) bool { return strings.HasPrefix(iri, logic.XSD) || iri == rdf.RDF+"langRange" }
