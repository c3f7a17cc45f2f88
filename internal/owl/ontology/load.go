// Package ontology is the front door to OWL and RDF: it tells their syntaxes from those of rule
// files, follows imports, and returns rules.
package ontology

import (
	"github.com/rewritesql/rewrite-sql/internal/owl/owlchain"
	"github.com/rewritesql/rewrite-sql/internal/owl/owldata"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/owl/owlrules"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owlfs"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owlrdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owlxml"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdfxml"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/syntax/turtle"
	"github.com/rewritesql/rewrite-sql/internal/syntax/xmltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Ontology is the OWL and RDF files of a run, with what they import.
type Ontology struct {
	// Theory has their rules, and those of the run's other theories.
	Theory *logic.Theory

	files  []*source.File
	others []*logic.Theory
	// unlisted counts the statements of each class and property that are no facts of the theory. It may count too many.
	unlisted map[logic.Predicate]int
}

// Load reads the files. The other theories belong here because what a property chain needs depends on every rule.
func Load(files []*source.File, others ...*logic.Theory) (*Ontology, error) {
	parts, err := withImports(files)
	if err != nil {
		return nil, err
	}
	return translate(parts, others)
}

func translate(parts []part, others []*logic.Theory) (*Ontology, error) {
	o := &Ontology{others: others, unlisted: map[logic.Predicate]int{}}
	kinds := owlrdf.Kinds{}
	for _, p := range parts {
		o.files = append(o.files, p.File)
		o.count(p)
		kinds.AddTriples(p.triples)
		kinds.AddDocument(p.Document)
	}
	var docs []*owl.Document
	for i, p := range parts {
		if err := owlrdf.Read(p.Document, p.triples, kinds); err != nil {
			return nil, err
		}
		docs, parts[i].triples = append(docs, p.Document), nil // the memory is needed for the rules
	}
	theory, err := owlrules.Translate(docs)
	if err != nil {
		return nil, err
	}
	o.Theory = theory
	o.discount(theory.Rules)
	for _, other := range others {
		theory.Rules = append(theory.Rules, other.Rules...)
		theory.Queries = append(theory.Queries, other.Queries...)
		theory.Gaps = append(theory.Gaps, other.Gaps...)
		theory.Declared = append(theory.Declared, other.Declared...)
	}
	theory.DataProperties = theory.Valued
	theory.Valued = owllogic.Valued(theory.Rules, theory.Valued)
	owldata.Encode(theory)
	theory.Valued = owllogic.Valued(theory.Rules, theory.Valued) // with the helpers that this has added
	owlchain.EncodeTogether(theory)
	return o, nil
}

// part is one file. If it is RDF, its axioms are still triples: reading those needs the declarations
// of all the files.
type part struct {
	*owl.Document
	triples []rdf.Triple
}

func parse(f *source.File) (p part, err error) {
	switch syntaxOf(f.Text) {
	case manchesterSyntax:
		return p, f.Errorf(0, "the Manchester syntax is not supported: save the ontology as RDF/XML, Turtle, OWL/XML or functional syntax")
	case functionalSyntax:
		p.Document, err = owlfs.Parse(f)
		return p, err
	case xmlSyntax:
		var root *xmltree.Element
		if root, err = xmltree.Parse(f); err != nil {
			return p, err
		}
		if owlxml.Matches(root) {
			p.Document, err = owlxml.Read(f, root)
			return p, err
		}
		p.triples, err = rdfxml.Triples(f, root)
	default:
		p.triples, err = turtle.Parse(f)
	}
	p.Document = owlrdf.Header(f, p.triples)
	return p, err
}
