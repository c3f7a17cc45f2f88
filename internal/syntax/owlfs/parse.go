// Package owlfs reads OWL 2's functional syntax.
package owlfs

import (
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdfscan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Parse reads the ontology in f.
func Parse(f *source.File) (*owl.Document, error) {
	p := parser{rdfscan.New(f)}
	p.Prefixes = rdf.StandardPrefixes()
	for p.AcceptWord("Prefix") {
		if err := p.prefix(); err != nil {
			return nil, err
		}
	}
	if !p.AcceptWord("Ontology") || !p.Accept("(") {
		return nil, p.Expected("Prefix( or Ontology(")
	}
	doc := &owl.Document{File: f}
	for len(doc.IRIs) < 2 && p.AtIRI() {
		iri, err := p.IRI()
		if err != nil {
			return nil, err
		}
		doc.IRIs = append(doc.IRIs, iri)
	}
	for !p.Accept(")") {
		form, err := p.form()
		if err != nil {
			return nil, err
		}
		if err := doc.Add(form); err != nil {
			return nil, err
		}
	}
	if p.Rest() != "" {
		return nil, p.Expected("nothing after the ontology")
	}
	return doc, nil
}

type parser struct{ *rdfscan.Scanner }

func (p parser) prefix() error {
	if err := p.Expect("("); err != nil {
		return err
	}
	prefix, err := p.Prefix()
	if err != nil {
		return err
	}
	if err := p.Expect("="); err != nil {
		return err
	}
	if p.Prefixes[prefix], err = p.Namespace(); err != nil {
		return err
	}
	return p.Expect(")")
}

func (p parser) form() (f owl.Form, err error) {
	f.Offset = p.Skip()
	f.Name = p.Word()
	switch {
	case f.Name != "":
		p.Accept(f.Name)
		err = p.arguments(&f)
	case p.At(`"`):
		if f.Term.Text, err = p.Multiline(); err == nil {
			f.Term, err = p.Annotate(f.Term.Text)
		}
	case p.At("_:"):
		f.Term, err = p.Blank()
	case p.AtIRI():
		f.Term.Kind = logic.IRI
		f.Term.Text, err = p.IRI()
	case p.AtLiteral():
		f.Term, err = p.Literal()
	default:
		err = p.Expected("an argument or ')'")
	}
	return f, err
}

// arguments appends a list in brackets to the arguments of f.
func (p parser) arguments(f *owl.Form) error {
	if err := p.Expect("("); err != nil {
		return err
	}
	if err := p.Enter(); err != nil {
		return err
	}
	defer p.Leave()
	for lists := 0; !p.Accept(")"); {
		if f.Name == "HasKey" && p.At("(") {
			lists++
			if err := p.keyProperties(f, lists == 2); err != nil {
				return err
			}
			continue
		}
		arg, err := p.form()
		if err != nil {
			return err
		}
		f.Args = append(f.Args, arg)
	}
	return nil
}

// keyProperties appends one of the two lists of a key: its object properties, or its data properties.
func (p parser) keyProperties(key *owl.Form, areData bool) error {
	var list owl.Form
	if err := p.arguments(&list); err != nil {
		return err
	}
	for _, property := range list.Args {
		if areData && property.Name == "" {
			property = owl.Form{Name: "DataProperty", Offset: property.Offset, Args: []owl.Form{property}}
		}
		key.Args = append(key.Args, property)
	}
	return nil
}
