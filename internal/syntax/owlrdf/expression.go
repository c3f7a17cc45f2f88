package owlrdf

import (
	"errors"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

var errNoDefinition = errors.New("a class expression is incomplete: it needs owl:someValuesFrom, owl:unionOf or the like")

// constructors gives the expression that each predicate makes of its subject.
var constructors = map[string]owl.Op{
	rdf.OWL + "intersectionOf":          owl.IntersectionOf,
	rdf.OWL + "unionOf":                 owl.UnionOf,
	rdf.OWL + "complementOf":            owl.ComplementOf,
	rdf.OWL + "datatypeComplementOf":    owl.ComplementOf,
	rdf.OWL + "oneOf":                   owl.OneOf,
	rdf.OWL + "someValuesFrom":          owl.SomeValuesFrom,
	rdf.OWL + "allValuesFrom":           owl.AllValuesFrom,
	rdf.OWL + "hasValue":                owl.HasValue,
	rdf.OWL + "hasSelf":                 owl.HasSelf,
	rdf.OWL + "minCardinality":          owl.MinCardinality,
	rdf.OWL + "minQualifiedCardinality": owl.MinCardinality,
	rdf.OWL + "maxCardinality":          owl.MaxCardinality,
	rdf.OWL + "maxQualifiedCardinality": owl.MaxCardinality,
	rdf.OWL + "cardinality":             owl.ExactCardinality,
	rdf.OWL + "qualifiedCardinality":    owl.ExactCardinality,
	rdf.OWL + "onDatatype":              owl.DatatypeRestriction,
}

func (r *reader) value(node logic.Term) parsed { return leaf(owl.Value, node) }

func (r *reader) property(node logic.Term) parsed {
	if node.Kind == logic.Blank {
		return compound(owl.InverseOf, r.only(node, namedProperty, rdf.OWL+"inverseOf"))
	}
	return namedProperty(node)
}

func namedProperty(node logic.Term) parsed {
	switch {
	case node.Kind != logic.IRI:
		return failed("%.60s stands where a property must be named", node)
	case IsReserved(node.Text):
		return failed("an axiom about %s itself is beyond OWL 2 DL", Short(node.Text))
	}
	return leaf(owl.Property, node)
}

func (r *reader) chain(head logic.Term) parsed {
	if head == logic.Name(rdf.Nil) {
		return failed("a property chain is empty")
	}
	return compound(owl.Chain, r.list(head, r.property))
}

// filler returns the reader for the classes of a property's values.
func (r *reader) filler(property logic.Term) nodeReader {
	return func(node logic.Term) parsed {
		if node.Kind == logic.IRI && r.kinds.has(property, dataProperty) && !r.kinds.has(property, objectProperty) && node.Text != owl.Thing {
			return leaf(owl.Datatype, node)
		}
		return r.class(node)
	}
}

// class reads a class expression or a data range. Each blank node is read once, however often it is used.
func (r *reader) class(node logic.Term) parsed {
	switch {
	case node.Kind == logic.Literal:
		return failed("the literal %.60s stands where a class must", node)
	case r.kinds.isDatatype(node):
		return leaf(owl.Datatype, node)
	case node == logic.Name(rdf.RDFS+"Resource"):
		return leaf(owl.Class, logic.Name(owl.Thing))
	case node.Kind == logic.IRI:
		return leaf(owl.Class, node)
	}
	if known, ok := r.classes[node]; ok {
		return known
	}
	if r.depth > limits.Nesting {
		return parsed{err: errTooDeep}
	}
	r.classes[node] = failed("a class expression contains itself")
	r.depth++
	switch definitions := r.definitions[node]; len(definitions) {
	case 0:
		r.classes[node] = parsed{err: errNoDefinition}
	case 1:
		r.classes[node] = r.definition(*definitions[0])
	default:
		r.classes[node] = failed("one class expression has both %s and %s", Short(definitions[0].Predicate.Text), Short(definitions[1].Predicate.Text))
	}
	r.depth--
	return r.classes[node]
}

// definition reads the expression that t, whose predicate is one of the constructors, says its subject is.
func (r *reader) definition(t rdf.Triple) parsed {
	switch op := constructors[t.Predicate.Text]; op {
	case owl.IntersectionOf, owl.UnionOf:
		return compound(op, r.list(t.Object, r.class))
	case owl.ComplementOf:
		return compound(op, r.class(t.Object))
	case owl.OneOf:
		return compound(op, r.list(t.Object, r.value))
	case owl.DatatypeRestriction:
		return compound(op, leaf(owl.Datatype, t.Object), r.only(t.Subject, r.listOf(r.facet), rdf.OWL+"withRestrictions"))
	default:
		return r.only(t.Subject, func(property logic.Term) parsed { return r.restriction(op, property, t) }, rdf.OWL+"onProperty")
	}
}

func (r *reader) facet(node logic.Term) parsed {
	about := r.graph.About(node)
	if len(about) != 1 {
		return failed("a facet of a datatype needs one bound")
	}
	return concat(r.value(about[0].Predicate), r.value(about[0].Object))
}

func (r *reader) restriction(op owl.Op, property logic.Term, t rdf.Triple) parsed {
	switch op {
	case owl.SomeValuesFrom, owl.AllValuesFrom:
		return compound(op, r.property(property), r.filler(property)(t.Object))
	case owl.HasValue:
		return compound(op, r.property(property), r.value(t.Object))
	case owl.HasSelf:
		if t.Object.Text != "true" && t.Object.Text != "1" {
			return failed("owl:hasSelf can only be true")
		}
		return compound(op, r.property(property))
	}
	count, ok := owl.Cardinality(t.Object)
	if !ok {
		return failed("the cardinality %.60s is negative or not a whole number", t.Object)
	}
	var filler parsed
	if onClass, onData := rdf.OWL+"onClass", rdf.OWL+"onDataRange"; strings.Contains(strings.ToLower(t.Predicate.Text), "qualified") ||
		len(r.graph.Match(t.Subject, onClass))+len(r.graph.Match(t.Subject, onData)) > 0 {
		filler = r.only(t.Subject, r.filler(property), onClass, onData)
	}
	restriction := compound(op, r.property(property), filler)
	if restriction.err == nil {
		restriction.exprs[0].Count = count
	}
	return restriction
}
