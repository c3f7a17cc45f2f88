// Package owlxml reads OWL/XML.
package owlxml

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/syntax/xmltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Matches reports whether root is that of an OWL/XML document. RDF/XML may have the same root
// element, but then with attributes of RDF's.
func Matches(root *xmltree.Element) bool {
	_, about := root.Attr("about")
	return root.Name.Local == "Ontology" && (root.Name.Space == rdf.OWL || root.Name.Space == "") && !about
}

// Read returns the ontology under root, the root element of f.
func Read(f *source.File, root *xmltree.Element) (*owl.Document, error) {
	r := reader{file: f, prefixes: rdf.StandardPrefixes()}
	doc := &owl.Document{File: f}
	for _, name := range []string{"ontologyIRI", "versionIRI"} {
		if iri, ok := root.Attr(name); ok {
			doc.IRIs = append(doc.IRIs, rdf.Resolve(root.Base, iri))
		}
	}
	for _, e := range root.Children {
		if e.Name.Local == "Prefix" {
			name, _ := e.Attr("name")
			iri, _ := e.Attr("IRI")
			if err := rdf.CheckNamespace(iri); err != nil {
				return nil, f.Errorf(e.Offset, "%w", err)
			}
			r.prefixes[name] = rdf.Resolve(e.Base, iri)
			continue
		}
		form, err := r.form(e)
		if err != nil {
			return nil, err
		}
		if err := doc.Add(form); err != nil {
			return nil, err
		}
	}
	return doc, nil
}

type reader struct {
	file     *source.File
	prefixes map[string]string
}

// form returns what the functional syntax would write for e: attributes become first arguments.
func (r reader) form(e *xmltree.Element) (owl.Form, error) {
	f := owl.Form{Offset: e.Offset}
	var err error
	switch text := strings.TrimSpace(e.Text); e.Name.Local {
	case "Literal":
		f.Term = logic.Term{Kind: logic.Literal, Text: e.Text, Language: e.Language}
		if datatype, ok := e.Attr("datatypeIRI"); ok && datatype != rdf.RDF+"PlainLiteral" && datatype != rdf.RDF+"langString" {
			f.Term = logic.Typed(e.Text, rdf.Resolve(e.Base, datatype))
		}
	case "AnonymousIndividual":
		label, _ := e.Attr("nodeID")
		f.Term = rdf.Labelled(strings.TrimPrefix(label, "_:"))
	case "IRI":
		f.Term = logic.Name(rdf.Resolve(e.Base, text))
	case "AbbreviatedIRI":
		f.Term, err = r.expand(e, text)
	case "Import":
		f.Name, f.Args = "Import", []owl.Form{{Term: logic.Name(rdf.Resolve(e.Base, text))}}
	default:
		f.Name = e.Name.Local
		f.Args, err = r.arguments(e)
	}
	return f, err
}

func (r reader) arguments(e *xmltree.Element) ([]owl.Form, error) {
	if text := strings.TrimSpace(e.Text); text != "" {
		return nil, r.file.Errorf(e.Offset, "%s cannot hold the text %.30q", e.Name.Local, text)
	}
	var args []owl.Form
	for _, a := range e.Attrs {
		arg := owl.Form{Offset: e.Offset}
		var err error
		switch a.Name.Local {
		case "IRI", "facet":
			arg.Term = logic.Name(rdf.Resolve(e.Base, a.Value))
		case "abbreviatedIRI":
			arg.Term, err = r.expand(e, a.Value)
		case "cardinality":
			arg.Term = logic.Typed(a.Value, "")
		default:
			err = r.file.Errorf(e.Offset, "%s has no attribute %s", e.Name.Local, a.Name.Local)
		}
		if err != nil {
			return nil, err
		}
		args = append(args, arg)
	}
	for _, child := range e.Children {
		arg, err := r.form(child)
		switch {
		case err != nil:
			return nil, err
		case arg.Name == "FacetRestriction":
			args = append(args, arg.Args...)
		default:
			args = append(args, arg)
		}
	}
	return args, nil
}

func (r reader) expand(e *xmltree.Element, abbreviated string) (logic.Term, error) {
	prefix, local, found := strings.Cut(abbreviated, ":")
	if !found {
		prefix, local = "", abbreviated
	}
	namespace, declared := r.prefixes[prefix]
	if !declared {
		return logic.Term{}, r.file.Errorf(e.Offset, "the prefix %q is not declared", prefix+":")
	}
	return logic.Name(namespace + local), nil
}
