package schema

import (
	"context"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/logic"
)

const domain = rdf.RDFS + "domain"

// looksAtValues reports whether a rule derives something from the range that a value is in, or from a literal.
func looksAtValues(r *logic.Rule) bool {
	return len(r.Head) > 0 && slices.ContainsFunc(r.Body, func(a logic.Atom) bool {
		return datarange.IsTest(a.Predicate.Condition) || slices.ContainsFunc(a.Args, func(t logic.Term) bool { return t.Kind == logic.Literal })
	})
}

// classifyDomains is classify with the domains that follow from data ranges: if each age is at least 21, whoever
// has one is an adult. No test holds of the arbitrary value that classify supposes, but an invented one counts
// by its range. So each data property gets a class whose members have some value, and its domains lie above that.
func (s *Schema) classifyDomains(ctx context.Context, definitions *Definitions) (*hierarchy, error) {
	var file source.File
	var axioms []rdf.Triple
	predicates := slices.Clone(s.Predicates)
	if definitions != nil {
		file.Name, axioms = definitions.file, slices.Clone(definitions.axioms)
		predicates = append(predicates, definitions.classes...)
	}
	propertyOf := map[logic.Term]logic.Term{}
	for i, p := range lists.Filter(s.Ontology.Theory.DataProperties, func(p logic.Predicate) bool { return !p.Helper }) {
		class, restriction := logic.Name(fmt.Sprint(logic.HelperNamespace, "valued-", i)), rdf.Labelled(fmt.Sprint("valued ", i))
		axioms = append(axioms,
			rdf.Triple{Subject: class, Predicate: logic.Name(subClassOf), Object: restriction},
			rdf.Triple{Subject: restriction, Predicate: logic.Name(rdf.OWL + "onProperty"), Object: logic.Name(p.Name)},
			rdf.Triple{Subject: restriction, Predicate: logic.Name(rdf.OWL + "someValuesFrom"), Object: logic.Name(owl.AnyLiteral)})
		predicates = append(predicates, logic.Predicate{Name: class.Text, Arity: 1})
		propertyOf[class] = logic.Name(p.Name)
	}
	more, err := s.Ontology.Extension(&file, axioms)
	if err != nil {
		return nil, err
	}
	h, err := classify(ctx, s.Saturate, more, predicates)
	if err != nil {
		return nil, err
	}
	for class, property := range propertyOf {
		h.domains[property] = h.superclasses[class]
	}
	for property, classes := range h.domains {
		h.domains[property] = lists.Filter(classes, func(class logic.Term) bool { return propertyOf[class] == logic.Term{} })
	}
	return h, nil
}
