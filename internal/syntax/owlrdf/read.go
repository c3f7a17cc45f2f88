// Package owlrdf reads OWL axioms, SWRL rules and plain data out of RDF triples.
package owlrdf

import (
	"errors"
	"fmt"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Header returns the document that the triples of f make, with its names and imports but no axioms.
func Header(f *source.File, triples []rdf.Triple) *owl.Document {
	doc := &owl.Document{File: f}
	imported := map[logic.Term]bool{}
	for _, t := range triples {
		if t.Predicate.Text == rdf.OWL+"imports" {
			doc.Imports = append(doc.Imports, owl.Import{IRI: t.Object.Text, Offset: t.Offset})
			imported[t.Object] = true
		}
	}
	for _, t := range triples {
		switch {
		case t.Predicate.Text == rdf.OWL+"versionIRI":
			doc.IRIs = append(doc.IRIs, t.Object.Text)
		// Some tools also give the type to each ontology that they import.
		case typeOf(t) == rdf.OWL+"Ontology" && t.Subject.Kind == logic.IRI && !imported[t.Subject]:
			doc.IRIs = append(doc.IRIs, t.Subject.Text)
		}
	}
	return doc
}

// Read adds to doc the axioms that its triples state. Triples that use OWL's vocabulary but make no
// axiom become gaps. It fails only where a limit is passed.
func Read(doc *owl.Document, triples []rdf.Triple, kinds Kinds) error {
	r := newReader(triples, kinds)
	// The triples of one broken node fail alike, and are reported once.
	type failure struct {
		subject logic.Term
		reason  string
	}
	reported := map[failure]bool{}
	for _, t := range triples {
		if declaredKinds[typeOf(t)] == dataProperty && !kinds.has(t.Subject, objectProperty) {
			doc.DataProperties = append(doc.DataProperties, t.Subject.Text)
		}
		e, err := r.axiom(t)
		switch {
		case errors.Is(err, errLimit):
			return doc.File.Errorf(t.Offset, "%w", err)
		case err != nil && !reported[failure{t.Subject, err.Error()}]:
			reported[failure{t.Subject, err.Error()}] = true
			doc.Gaps = append(doc.Gaps, logic.Gap{
				Position: doc.File.Position(t.Offset), Reason: err.Error(), AffectsAll: true, HidesViolation: true,
			})
		case err == nil && e != nil:
			doc.Axioms = append(doc.Axioms, owl.Axiom{Expr: e, Offset: t.Offset})
		}
	}
	return nil
}

type reader struct {
	kinds Kinds
	// graph leaves out plain data, which nothing needs to look up.
	graph   *rdf.Graph
	classes map[logic.Term]parsed
	// definitions holds, by subject, the triples whose predicate is one of the constructors.
	definitions map[logic.Term][]*rdf.Triple
	// structural holds the nodes that only serve to write axioms. What else is said of them is no fact.
	structural map[logic.Term]bool
	depth      int
	// cells is how many more list cells may be read. Lists that share a tail are read in full each time.
	cells int
}

func newReader(triples []rdf.Triple, kinds Kinds) *reader {
	r := &reader{
		kinds: kinds, graph: rdf.NewGraph(triples, IsStructure), cells: listReadings * len(triples),
		classes: map[logic.Term]parsed{}, definitions: map[logic.Term][]*rdf.Triple{}, structural: map[logic.Term]bool{},
	}
	for _, t := range r.graph.Triples() {
		if _, defines := constructors[t.Predicate.Text]; defines {
			r.definitions[t.Subject] = append(r.definitions[t.Subject], t)
		}
	}
	r.findStructure()
	return r
}

// typeOf returns the IRI that t gives its subject as a type, if it does.
func typeOf(t rdf.Triple) string {
	if t.Predicate.Text != rdf.Type || t.Object.Kind != logic.IRI {
		return ""
	}
	return t.Object.Text
}

// IsStructure reports whether t is in the vocabulary of axioms, lists or facets.
func IsStructure(t rdf.Triple) bool {
	p := t.Predicate.Text
	return !isData(t) || p == rdf.First || p == rdf.Rest || isFacet(p)
}

func isData(t rdf.Triple) bool {
	if t.Predicate.Text == rdf.Type {
		return !IsReserved(typeOf(t))
	}
	return !IsReserved(t.Predicate.Text)
}

func (r *reader) findStructure() {
	walked := map[logic.Term]bool{} // cells of lists
	for _, t := range r.graph.Triples() {
		if isData(*t) {
			continue
		}
		class, p := typeOf(*t), t.Predicate.Text
		aboutIndividual := class == rdf.OWL+"NamedIndividual" || class == rdf.RDF+"List" ||
			p == rdf.OWL+"sameAs" || p == rdf.OWL+"differentFrom"
		if t.Subject.Kind == logic.Blank && !aboutIndividual ||
			class == rdf.OWL+"Ontology" || class == rdf.OWL+"Axiom" || strings.HasPrefix(class, swrl) {
			r.structural[t.Subject] = true
		}
		for cell := t.Object; !walked[cell] && len(r.graph.Match(cell, rdf.Rest)) > 0; cell = r.graph.Match(cell, rdf.Rest)[0].Object {
			walked[cell], r.structural[cell] = true, true
		}
	}
}

// axiom returns the axiom of which t is the main triple, or nil if t is only a part of one.
func (r *reader) axiom(t rdf.Triple) (*owl.Expr, error) {
	switch {
	case isData(t):
		return r.assertion(t)
	case t.Predicate.Text == rdf.Type:
		return r.typed(t.Subject, t.Object.Text)
	}
	return r.stated(t)
}

func (r *reader) assertion(t rdf.Triple) (*owl.Expr, error) {
	switch {
	case r.structural[t.Subject] || isFacet(t.Predicate.Text):
		return nil, nil
	case t.Predicate.Text == rdf.Type:
		return apply(owl.ClassAssertion, r.class(t.Object), r.value(t.Subject))
	case r.kinds.has(t.Predicate, dataProperty|objectProperty):
		return apply(owl.PropertyAssertion, r.property(t.Predicate), r.value(t.Subject), r.value(t.Object))
	}
	// Whether this is a fact depends on what all the axioms say of its subject and its predicate.
	return apply(owl.AnnotationAssertion, leaf(owl.AnnotationProperty, t.Predicate), r.value(t.Subject), r.value(t.Object))
}

func unknown(iri string) error {
	return fmt.Errorf("%s is not part of OWL 2, or not in this place", Short(iri))
}
