// Package r2rml reads R2RML mappings, and checks all that can be checked without the database.
package r2rml

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/syntax/turtle"
	"github.com/rewritesql/rewrite-sql/logic"
)

const rr = "http://www.w3.org/ns/r2rml#"

// maxAssertions bounds a mapping, in which predicates, objects and graphs multiply.
const maxAssertions = 500_000

func declaresMap(t rdf.Triple) bool {
	return t.Predicate.Text == rdf.Type && t.Object == logic.Name(rr+"TriplesMap") ||
		t.Predicate.Text == rr+"logicalTable" || t.Predicate.Text == rr+"subjectMap"
}

// Parse reads a mapping in Turtle. It returns an assertion for each class, and for each combination
// of predicate and object, in each of their graphs.
func Parse(f *source.File) ([]mapping.Assertion, error) {
	triples, base, err := turtle.ParseWithBase(f)
	if err != nil {
		return nil, err
	}
	r := reader{
		document: document{file: f, graph: rdf.NewGraph(triples, nil), used: map[property]bool{}},
		base:     base,
		maps:     map[logic.Term]*triplesMap{},
		tables:   map[tableKey]*mapping.Table{},
		terms:    map[termKey]mapping.Term{},
		joins:    map[logic.Term][]mapping.Join{},
	}
	declared := r.declarations()
	for _, n := range declared {
		if r.err == nil {
			r.maps[n.term] = r.triplesMap(n)
		}
	}
	for _, n := range declared {
		if r.err == nil {
			r.assertAll(n)
		}
	}
	r.checkAllUsed()
	if len(declared) == 0 {
		r.failf(node{}, "the file has no triples map")
	}
	if r.err != nil {
		return nil, r.err
	}
	return r.assertions, nil
}

// reader remembers what it has made of each node, since any number of maps may refer to one.
type reader struct {
	document
	base       string
	maps       map[logic.Term]*triplesMap
	tables     map[tableKey]*mapping.Table
	terms      map[termKey]mapping.Term
	joins      map[logic.Term][]mapping.Join
	assertions []mapping.Assertion
}

type triplesMap struct {
	table   *mapping.Table
	subject mapping.Term
	// subjectMap is the zero node if the subject is given by rr:subject.
	subjectMap node
}

// declarations returns the triples maps, which need not state their type.
func (r *reader) declarations() []node {
	var nodes []node
	seen := map[logic.Term]bool{}
	for _, t := range r.graph.Triples() {
		if strings.HasSuffix(t.Predicate.Text, "rml#logicalSource") {
			r.failf(node{offset: t.Offset}, "RML's logicalSource is not supported: use rr:logicalTable")
		}
		if declaresMap(*t) && !seen[t.Subject] {
			seen[t.Subject] = true
			nodes = append(nodes, node{t.Subject, t.Offset})
		}
	}
	return nodes
}

func (r *reader) triplesMap(n node) *triplesMap {
	m := &triplesMap{table: r.table(r.one(n, "logicalTable"))}
	switch which, value := r.choice(n, "a triples map", "subjectMap", "subject"); which {
	case "subjectMap":
		m.subject, m.subjectMap = r.termMap(value, subject), value
	case "subject":
		m.subject = r.constant(value, subject)
	}
	return m
}

func (r *reader) assertAll(n node) {
	m := r.maps[n.term]
	graphs := r.termMaps(m.subjectMap, graph)
	for _, class := range r.all(m.subjectMap, "class") {
		a := mapping.Assertion{Position: r.file.Position(class.offset), Table: m.table}
		a.Predicate, a.Args = mapping.Constant(logic.Name(r.iri(class, "class"))), []mapping.Term{m.subject}
		r.assert(class, a, graphs)
	}
	for _, pair := range r.all(n, "predicateObjectMap") {
		predicates, objects := r.termMaps(pair, predicate), r.objects(m, pair)
		if len(predicates) == 0 || len(objects) == 0 {
			r.failf(pair, "a predicate-object map needs at least one predicate and one object")
		}
		pairGraphs := append(r.termMaps(pair, graph), graphs...)
		for _, p := range predicates {
			for _, o := range objects {
				if r.err != nil {
					return
				}
				a := mapping.Assertion{Position: r.file.Position(o.at.offset), Table: m.table, Parent: o.parent, Joins: o.joins}
				a.Predicate, a.Args = Fact(m.subject, p, o.term)
				r.assert(o.at, a, pairGraphs)
			}
		}
	}
}

// Fact returns the predicate and the arguments of an assertion of triples. The predicate of
// rdf:type's triples is their class.
func Fact(subject, predicate, object mapping.Term) (mapping.Term, []mapping.Term) {
	if p, ok := predicate.Constant(); ok && p.Text == rdf.Type && object.Kind == logic.IRI {
		return object, []mapping.Term{subject}
	}
	return predicate, []mapping.Term{subject, object}
}

// assert adds a in each of the graphs, or in the default graph if there is none.
func (r *reader) assert(at node, a mapping.Assertion, graphs []mapping.Term) {
	if len(r.assertions)+len(graphs) >= maxAssertions {
		r.failf(at, "the mapping makes more assertions than the limit of %d", maxAssertions)
	}
	if r.err != nil {
		return
	}
	if len(graphs) == 0 {
		r.assertions = append(r.assertions, a)
	}
	for _, g := range graphs {
		a.Graph = &g
		if name, ok := g.Constant(); ok && name.Text == rr+"defaultGraph" {
			a.Graph = nil
		}
		r.assertions = append(r.assertions, a)
	}
}

// objectMap is a term and, if it comes from a parent's row, how to find that row.
type objectMap struct {
	at     node
	term   mapping.Term
	parent *mapping.Table
	joins  []mapping.Join
}

func (r *reader) objects(m *triplesMap, pair node) []objectMap {
	var objects []objectMap
	for _, n := range r.all(pair, "object") {
		objects = append(objects, objectMap{at: n, term: r.constant(n, object)})
	}
	for _, n := range r.all(pair, "objectMap") {
		if parent, ok := r.optional(n, "parentTriplesMap"); ok {
			objects = append(objects, r.reference(m, n, parent))
		} else {
			objects = append(objects, objectMap{at: n, term: r.termMap(n, object)})
		}
	}
	return objects
}

func (r *reader) reference(child *triplesMap, n, target node) objectMap {
	parent := r.maps[target.term]
	if parent == nil {
		r.failf(target, "rr:parentTriplesMap names %s, which is not a triples map", target.term)
		return objectMap{}
	}
	if _, known := r.joins[n.term]; !known {
		for _, condition := range r.all(n, "joinCondition") {
			join := mapping.Join{Child: r.column(r.one(condition, "child")), Parent: r.column(r.one(condition, "parent"))}
			r.joins[n.term] = append(r.joins[n.term], join)
		}
	}
	o := objectMap{at: n, term: parent.subject, joins: r.joins[n.term]}
	if len(o.joins) > 0 {
		o.parent, o.term.OfParent = parent.table, true
	} else if parent.table != child.table {
		r.failf(n, "the parent triples map has another logical table, so rr:joinCondition is needed")
	}
	return o
}
