package ontology

import (
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/owl/owlrules"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owlrdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// predicateOf returns the class or the property of which a triple is a fact.
func predicateOf(t rdf.Triple) logic.Predicate {
	if t.Predicate.Text == rdf.Type && t.Object.Kind == logic.IRI {
		return logic.Predicate{Name: t.Object.Text, Arity: 1}
	}
	return logic.Predicate{Name: t.Predicate.Text, Arity: 2}
}

// count adds the statements of a part to those of their predicates.
func (o *Ontology) count(p part) {
	for _, t := range p.triples {
		o.unlisted[predicateOf(t)]++
	}
	// A document in another syntax has its axioms already.
	for _, a := range slices.Concat(p.Axioms, p.Annotations) {
		switch a.Op {
		case owl.AnnotationAssertion, owl.PropertyAssertion:
			property := a.Args[0]
			for property.Op == owl.InverseOf {
				property = property.Args[0]
			}
			o.unlisted[logic.Predicate{Name: property.Term.Text, Arity: 2}]++
		case owl.ClassAssertion:
			o.unlisted[logic.Predicate{Name: a.Args[0].Term.Text, Arity: 1}]++
		default:
			o.unlisted[logic.Predicate{Name: string(a.Op), Helper: true}]++
		}
	}
}

// discount takes off the statements that became facts.
func (o *Ontology) discount(rules []*logic.Rule) {
	for _, r := range rules {
		if t, ok := tripleOf(r); ok {
			o.unlisted[predicateOf(t)]--
		}
	}
}

// MayState reports whether Triples can have one of a class or a property. It parses nothing.
func (o *Ontology) MayState(p logic.Predicate) bool {
	return o.unlisted[p] > 0 || owlrdf.IsStructure(rdf.Triple{Predicate: logic.Name(p.Name)})
}

// Triples returns what the files say that is no fact of the theory: the axioms, and the remarks on
// them and on their names. Those are not kept in memory, so it parses the files again.
func (o *Ontology) Triples() ([]rdf.Triple, error) {
	if !slices.ContainsFunc(slices.Collect(maps.Values(o.unlisted)), func(n int) bool { return n > 0 }) {
		return nil, nil
	}
	isListed := map[rdf.Triple]bool{}
	for _, r := range o.Theory.Rules {
		if t, ok := tripleOf(r); ok {
			isListed[t] = true
		}
	}
	parts, err := o.parts()
	if err != nil {
		return nil, err
	}
	var triples []rdf.Triple
	for i, p := range parts {
		if p.triples == nil {
			p.triples = owlrdf.Triples(p.Document)
		}
		for _, t := range p.triples {
			t = rdf.Triple{Subject: owlrules.InDocument(t.Subject, i), Predicate: t.Predicate, Object: owlrules.InDocument(t.Object, i)}
			if !isListed[t] {
				isListed[t] = true
				triples = rdf.Append(triples, t)
			}
		}
	}
	return triples, nil
}

// tripleOf returns the triple that a rule states, if it is a fact of a class or a property.
func tripleOf(r *logic.Rule) (t rdf.Triple, ok bool) {
	if len(r.Body) > 0 || len(r.Head) != 1 || len(r.Head[0]) != 1 {
		return t, false
	}
	switch a := r.Head[0][0]; {
	case a.Predicate.Helper || a.Predicate == logic.Top():
	case len(a.Args) == 1:
		return rdf.Triple{Subject: a.Args[0], Predicate: logic.Name(rdf.Type), Object: logic.Name(a.Predicate.Name)}, true
	case len(a.Args) == 2:
		return rdf.Triple{Subject: a.Args[0], Predicate: logic.Name(a.Predicate.Name), Object: a.Args[1]}, true
	}
	return t, false
}
