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
	// axioms are what the rules were made of, and file is where those are said to stand.
	axioms  []rdf.Triple
	file    string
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
	d := &Definitions{file: file, Names: map[logic.Term]logic.Term{}}
	for _, t := range patterns {
		// Only the half of a definition that the pattern needs is stated, since the other may need more reasoning.
		switch t.Predicate.Text {
		case rdf.Type, domain, rdf.RDFS + "range":
			d.nameAbove(t.Object, patterns)
		case subClassOf:
			d.nameBelow(t.Subject, patterns)
			d.nameAbove(t.Object, patterns)
		case rdf.OWL + "equivalentClass":
			for _, node := range []logic.Term{t.Subject, t.Object} {
				d.nameBelow(node, patterns)
				d.nameAbove(node, patterns)
			}
		}
	}
	if d.axioms == nil {
		return nil, nil
	}
	var err error
	d.Theory, err = s.Ontology.Extension(&source.File{Name: file}, d.axioms)
	return d, err
}

// nameAbove gives a node that is an expression a name, which all its members have.
func (d *Definitions) nameAbove(node logic.Term, patterns []rdf.Triple) {
	if class, isExpression := d.name(node, patterns); isExpression {
		d.axioms = append(d.axioms, rdf.Triple{Subject: node, Predicate: logic.Name(subClassOf), Object: class})
	}
}

// nameBelow gives a node that is an expression a name, which only its members have.
func (d *Definitions) nameBelow(node logic.Term, patterns []rdf.Triple) {
	if class, isExpression := d.name(node, patterns); isExpression {
		d.axioms = append(d.axioms, rdf.Triple{Subject: class, Predicate: logic.Name(subClassOf), Object: node})
	}
}

// name adds the description of a node, if it is an expression, and returns the class that is to stand for it.
func (d *Definitions) name(node logic.Term, patterns []rdf.Triple) (class logic.Term, isExpression bool) {
	description := descriptionOf(node, patterns)
	if description == nil {
		return class, false
	}
	digest := sha256.Sum256(fmt.Append(nil, description))
	class = logic.Name(fmt.Sprintf("%sexpression-%x", logic.HelperNamespace, digest[:4]))
	d.axioms = append(d.axioms, description...)
	d.classes = append(d.classes, logic.Predicate{Name: class.Text, Arity: 1})
	for _, t := range description {
		if _, isNamed := d.Names[t.Subject]; !isNamed || t.Subject == node {
			d.Names[t.Subject] = class
		}
	}
	return class, true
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
