package schema

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owlrdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Definitions are the rules that give names to the class expressions of a basic graph pattern.
type Definitions struct {
	*logic.Theory
	classes []logic.Predicate
	// Names has a class for each blank node that is an expression or a part of one.
	Names map[logic.Term]logic.Term
}

// Defines reports whether t names an expression. A nil d has none.
func (d *Definitions) Defines(t logic.Term) bool {
	return d != nil && slices.Contains(d.classes, logic.Predicate{Name: t.Text, Arity: 1})
}

const subClassOf = rdf.RDFS + "subClassOf"

// Define finds the class expressions among triple patterns, such as [ owl:unionOf (:A :B) ], and returns nil
// if there are none. An expression has no variable. Any other description matches the ontology's blank nodes.
func (s *Schema) Define(file string, patterns []rdf.Triple) (*Definitions, error) {
	d := &Definitions{Names: map[logic.Term]logic.Term{}}
	var axioms []rdf.Triple
	// Only the half of a definition that the pattern needs is stated, since the other may need more reasoning.
	define := func(node logic.Term, isBelow bool) {
		description := descriptionOf(node, patterns)
		if description == nil {
			return
		}
		digest := sha256.Sum256(fmt.Append(nil, description))
		class := logic.Name(fmt.Sprintf("%sexpression-%x", logic.HelperNamespace, digest[:4]))
		axiom := rdf.Triple{Subject: class, Predicate: logic.Name(subClassOf), Object: node}
		if isBelow {
			axiom.Subject, axiom.Object = node, class
		}
		axioms = append(append(axioms, description...), axiom)
		d.classes = append(d.classes, logic.Predicate{Name: class.Text, Arity: 1})
		for _, t := range description {
			if _, isNamed := d.Names[t.Subject]; !isNamed || t.Subject == node {
				d.Names[t.Subject] = class
			}
		}
	}
	for _, t := range patterns {
		switch t.Predicate.Text {
		case rdf.Type, rdf.RDFS + "domain", rdf.RDFS + "range":
			define(t.Object, true)
		case subClassOf:
			define(t.Subject, false)
			define(t.Object, true)
		case rdf.OWL + "equivalentClass":
			for _, isBelow := range []bool{false, true} {
				define(t.Subject, isBelow)
				define(t.Object, isBelow)
			}
		}
	}
	if axioms == nil {
		return nil, nil
	}
	var err error
	d.Theory, err = s.Ontology.Extension(&source.File{Name: file}, axioms)
	return d, err
}

// Absorbs reports whether a triple pattern is a part of a class expression.
func (d *Definitions) Absorbs(t rdf.Triple) bool {
	_, isNamed := d.Names[t.Subject]
	return isNamed && describes(t)
}

// describes reports whether a triple can say what its subject is, rather than relate it to another class.
func describes(t rdf.Triple) bool {
	_, relates := relations[t.Predicate.Text]
	return t.Subject.Kind == logic.Blank && (!relates || t.Predicate.Text == rdf.OWL+"inverseOf")
}

// descriptionOf returns the patterns that make a blank node a class expression, or nil if they do not.
func descriptionOf(node logic.Term, patterns []rdf.Triple) []rdf.Triple {
	if node.Kind != logic.Blank {
		return nil
	}
	parts := digraph.Edges[logic.Term]{}
	for _, t := range patterns {
		if describes(t) {
			parts.Add(t.Subject, t.Object)
		}
	}
	isPart := digraph.Reach(parts.From, node)
	description := slices.DeleteFunc(slices.Clone(patterns), func(t rdf.Triple) bool { return !describes(t) || !isPart[t.Subject] })
	if slices.ContainsFunc(description, func(t rdf.Triple) bool { return t.Predicate.IsVar() || t.Object.IsVar() || !owlrdf.IsStructure(t) }) {
		return nil
	}
	doc := &owl.Document{File: &source.File{}}
	axiom := rdf.Triple{Subject: node, Predicate: logic.Name(subClassOf), Object: thing}
	if err := owlrdf.Read(doc, append(slices.Clip(description), axiom), owlrdf.Kinds{}); err != nil || doc.Gaps != nil {
		return nil
	}
	// A blank node that is not described, as in owl:hasValue [], stands for any value.
	if slices.ContainsFunc(description, func(t rdf.Triple) bool { return t.Object.Kind == logic.Blank && parts[t.Object] == nil }) {
		return nil
	}
	return description
}
