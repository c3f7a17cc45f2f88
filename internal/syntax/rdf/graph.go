// Package rdf holds what the readers of RDF share: triples, an indexed graph, the vocabulary and
// the resolution of relative IRIs.
package rdf

import (
	"errors"
	"strconv"

	"github.com/rewritesql/rewrite-sql/logic"
)

// The namespaces of the standard vocabularies.
const (
	RDF  = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	RDFS = "http://www.w3.org/2000/01/rdf-schema#"
	OWL  = "http://www.w3.org/2002/07/owl#"
)

// The IRIs that RDF's syntaxes abbreviate.
const (
	Type  = RDF + "type"
	First = RDF + "first"
	Rest  = RDF + "rest"
	Nil   = RDF + "nil"
)

// Triple is a statement. The labels of its blank nodes mean something within one file only.
type Triple struct {
	Subject, Predicate, Object logic.Term
	// Offset is a place in the file at which the statement can be seen.
	Offset int
}

// Labelled returns the blank node that a file calls label.
func Labelled(label string) logic.Term { return logic.Term{Kind: logic.Blank, Text: label} }

// Unlabelled returns the nth blank node to which a file gives no label. No syntax lets a label
// start with a hyphen, so it differs from every labelled node.
func Unlabelled(n int) logic.Term { return Labelled("-" + strconv.Itoa(n)) }

// Graph is a set of triples, indexed by subject. Every result keeps the order of the file.
type Graph struct {
	triples   []Triple
	bySubject map[logic.Term][]Triple
	byEdge    map[edge][]Triple
}

type edge struct {
	subject   logic.Term
	predicate string
}

// NewGraph indexes triples, keeping the first of any that are repeated.
func NewGraph(triples []Triple) *Graph {
	type statement struct {
		edge
		object logic.Term
	}
	g := &Graph{bySubject: map[logic.Term][]Triple{}, byEdge: map[edge][]Triple{}}
	seen := make(map[statement]bool, len(triples))
	for _, t := range triples {
		s := statement{edge{t.Subject, t.Predicate.Text}, t.Object}
		if seen[s] {
			continue
		}
		seen[s] = true
		g.triples = append(g.triples, t)
		g.bySubject[t.Subject] = append(g.bySubject[t.Subject], t)
		g.byEdge[s.edge] = append(g.byEdge[s.edge], t)
	}
	return g
}

// Triples returns every triple.
func (g *Graph) Triples() []Triple { return g.triples }

// About returns the triples that have the subject.
func (g *Graph) About(subject logic.Term) []Triple { return g.bySubject[subject] }

// Match returns the triples that have the subject and the predicate.
func (g *Graph) Match(subject logic.Term, predicate string) []Triple {
	return g.byEdge[edge{subject, predicate}]
}

// Objects returns the objects of the triples that Match returns.
func (g *Graph) Objects(subject logic.Term, predicate string) []logic.Term {
	var objects []logic.Term
	for _, t := range g.Match(subject, predicate) {
		objects = append(objects, t.Object)
	}
	return objects
}

// List returns the members of the collection that starts at head.
func (g *Graph) List(head logic.Term) ([]logic.Term, error) {
	var members []logic.Term
	seen := map[logic.Term]bool{}
	for head != logic.Name(Nil) {
		first, rest := g.Match(head, First), g.Match(head, Rest)
		if len(first) != 1 || len(rest) != 1 {
			return nil, errors.New("each cell of a list needs one rdf:first and one rdf:rest")
		}
		if seen[head] {
			return nil, errors.New("a list runs in a circle")
		}
		seen[head] = true
		members = append(members, first[0].Object)
		head = rest[0].Object
	}
	return members, nil
}
