// Package rdf holds what the readers of RDF share: triples, an indexed graph, the vocabulary and
// the resolution of relative IRIs.
package rdf

import (
	"errors"
	"slices"
	"sort"
	"strconv"
	"strings"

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

// Append appends a triple. It doubles a full slice, as triples are large and a file can have millions.
func Append(triples []Triple, t Triple) []Triple {
	if len(triples) == cap(triples) {
		triples = slices.Grow(triples, len(triples))
	}
	return append(triples, t)
}

// Graph is an index by subject into a slice of triples, which must not change while it is in use.
type Graph struct {
	triples []*Triple
	// bySubject's lists are sorted by predicate, and then keep the order of the file.
	bySubject map[logic.Term][]*Triple
}

// NewGraph indexes the triples that are wanted, or all if that is nil. Of any that are repeated it
// keeps the first.
func NewGraph(triples []Triple, wanted func(Triple) bool) *Graph {
	const few = 16 // so many triples of a subject are searched for a repeat, and any more are hashed
	g := &Graph{bySubject: map[logic.Term][]*Triple{}}
	seen := map[[3]logic.Term]bool{}
	for i := range triples {
		t := &triples[i]
		if wanted != nil && !wanted(*t) {
			continue
		}
		about, key := g.bySubject[t.Subject], [3]logic.Term{t.Subject, t.Predicate, t.Object}
		repeats := func(earlier *Triple) bool { return earlier.Object == t.Object && earlier.Predicate == t.Predicate }
		if slices.ContainsFunc(about[:min(len(about), few)], repeats) || len(about) > few && seen[key] {
			continue
		}
		if len(about) >= few {
			seen[key] = true
		}
		g.triples, g.bySubject[t.Subject] = append(g.triples, t), append(about, t)
	}
	for _, about := range g.bySubject {
		slices.SortStableFunc(about, func(a, b *Triple) int { return strings.Compare(a.Predicate.Text, b.Predicate.Text) })
	}
	return g
}

// Triples returns every triple, in the order of the file.
func (g *Graph) Triples() []*Triple { return g.triples }

// About returns the triples that have the subject.
func (g *Graph) About(subject logic.Term) []*Triple { return g.bySubject[subject] }

// Match returns the triples that have the subject and the predicate, in the order of the file.
func (g *Graph) Match(subject logic.Term, predicate string) []*Triple {
	about := g.bySubject[subject]
	about = about[sort.Search(len(about), func(i int) bool { return about[i].Predicate.Text >= predicate }):]
	return about[:sort.Search(len(about), func(i int) bool { return about[i].Predicate.Text > predicate })]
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
