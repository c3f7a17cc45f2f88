// Package rdfxml reads RDF/XML.
package rdfxml

import (
	"encoding/xml"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/syntax/xmltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Parse returns the triples of f in the order written. Relative IRIs stay relative unless the file
// declares a base. An XML literal has its canonical text.
func Parse(f *source.File) ([]rdf.Triple, error) {
	root, err := xmltree.Parse(f)
	if err != nil {
		return nil, err
	}
	return Triples(f, root)
}

// Triples is Parse for a caller that has read the XML of f already. It takes the tree apart as it
// goes, so that the tree and the triples are never both in memory in full.
func Triples(f *source.File, root *xmltree.Element) ([]rdf.Triple, error) {
	p := parser{file: f, iris: map[xml.Name]string{}}
	if p.iri(root.Name) != rdf.RDF+"RDF" {
		root = &xmltree.Element{Children: []*xmltree.Element{root}}
	}
	for i, e := range root.Children {
		if _, err := p.node(e); err != nil {
			return nil, err
		}
		root.Children[i] = nil
	}
	return p.triples, p.checkNoText(root)
}

type parser struct {
	file    *source.File
	triples []rdf.Triple
	blanks  int
	iris    map[xml.Name]string
}

func (p *parser) iri(name xml.Name) string {
	iri, known := p.iris[name]
	if !known {
		iri = name.Space + name.Local
		p.iris[name] = iri
	}
	return iri
}

// attributes are those of one element: the ones that RDF/XML reserves, by local name, and the
// ones that are properties.
type attributes struct {
	syntax     map[string]string
	properties []xml.Attr
}

func (p *parser) attributes(e *xmltree.Element) (attributes, error) {
	all := attributes{syntax: map[string]string{}}
	if e.Name.Space == "" {
		return all, p.file.Errorf(e.Offset, "the element %s has no namespace, so it is not RDF/XML", e.Name.Local)
	}
	for _, a := range e.Attrs {
		switch a.Name.Local {
		case "about", "ID", "nodeID", "resource", "datatype", "parseType":
			if a.Name.Space == rdf.RDF || a.Name.Space == "" {
				all.syntax[a.Name.Local] = a.Value
				continue
			}
		}
		if a.Name.Space == "" {
			return all, p.file.Errorf(e.Offset, "the attribute %s has no namespace", a.Name.Local)
		}
		all.properties = append(all.properties, a)
	}
	return all, nil
}

// take removes and returns a reserved attribute. One that is never taken is out of place.
func (a attributes) take(name string) (value string, ok bool) {
	value, ok = a.syntax[name]
	delete(a.syntax, name)
	return value, ok
}

func (p *parser) checkTaken(e *xmltree.Element, a attributes) error {
	for _, written := range e.Attrs {
		if _, left := a.syntax[written.Name.Local]; left {
			return p.file.Errorf(e.Offset, "rdf:%s cannot stand here, on %s", written.Name.Local, e.Name.Local)
		}
	}
	return nil
}

func (p *parser) checkNoText(e *xmltree.Element) error {
	if text := strings.TrimSpace(e.Text); text != "" {
		return p.file.Errorf(e.Offset, "%s cannot hold the text %.30q", e.Name.Local, text)
	}
	return nil
}

// nodes reads the children of parent as node elements.
func (p *parser) nodes(parent *xmltree.Element) ([]logic.Term, error) {
	var nodes []logic.Term
	for _, e := range parent.Children {
		node, err := p.node(e)
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, node)
	}
	return nodes, p.checkNoText(parent)
}

func (p *parser) node(e *xmltree.Element) (node logic.Term, err error) {
	a, err := p.attributes(e)
	if err != nil {
		return node, err
	}
	if id, ok := a.take("ID"); ok {
		node = logic.Name(rdf.Resolve(e.Base, "#"+id))
	} else {
		node = p.identify(e, a, "about")
	}
	if err := p.checkTaken(e, a); err != nil {
		return node, err
	}
	if class := p.iri(e.Name); class != rdf.RDF+"Description" {
		p.add(e, node, rdf.Type, logic.Name(class))
	}
	return node, p.describe(e, node, a.properties)
}

// identify returns the node that rdf:nodeID or the given attribute names, or else a fresh one.
func (p *parser) identify(e *xmltree.Element, a attributes, attribute string) logic.Term {
	if ref, ok := a.take(attribute); ok {
		return logic.Name(rdf.Resolve(e.Base, ref))
	}
	if label := a.syntax["nodeID"]; label != "" && label[0] != '-' {
		a.take("nodeID")
		return rdf.Labelled(label)
	}
	return p.fresh()
}

// describe adds what the property attributes and the children of e say of subject.
func (p *parser) describe(e *xmltree.Element, subject logic.Term, properties []xml.Attr) error {
	for _, a := range properties {
		object := plain(e, a.Value)
		if p.iri(a.Name) == rdf.Type {
			object = logic.Name(rdf.Resolve(e.Base, a.Value))
		}
		p.add(e, subject, p.iri(a.Name), object)
	}
	items := 0
	for _, child := range e.Children {
		predicate := p.iri(child.Name)
		if predicate == rdf.RDF+"li" {
			items++
			predicate = rdf.RDF + "_" + strconv.Itoa(items)
		}
		if err := p.property(child, subject, predicate); err != nil {
			return err
		}
	}
	return p.checkNoText(e)
}

func (p *parser) property(e *xmltree.Element, subject logic.Term, predicate string) error {
	a, err := p.attributes(e)
	if err != nil {
		return err
	}
	id, reified := a.take("ID")
	index := len(p.triples)
	p.add(e, subject, predicate, logic.Term{})
	object, err := p.object(e, a)
	if err != nil {
		return err
	}
	p.triples[index].Object = object
	if reified {
		statement := logic.Name(rdf.Resolve(e.Base, "#"+id))
		p.add(e, statement, rdf.Type, logic.Name(rdf.RDF+"Statement"))
		p.add(e, statement, rdf.RDF+"subject", subject)
		p.add(e, statement, rdf.RDF+"predicate", logic.Name(predicate))
		p.add(e, statement, rdf.RDF+"object", object)
	}
	return p.checkTaken(e, a)
}

// object reads the value of a property element.
func (p *parser) object(e *xmltree.Element, a attributes) (logic.Term, error) {
	parseType, typed := a.take("parseType")
	if len(a.properties) > 0 && (typed || len(e.Children) > 0) {
		return logic.Term{}, p.file.Errorf(e.Offset, "%s cannot have both content and property attributes", e.Name.Local)
	}
	switch {
	case parseType == "Resource":
		node := p.fresh()
		return node, p.describe(e, node, nil)
	case parseType == "Collection":
		return p.collection(e)
	case typed:
		return logic.Typed(e.Content(), rdf.RDF+"XMLLiteral"), nil
	case len(e.Children) > 1:
		return logic.Term{}, p.file.Errorf(e.Children[1].Offset, `%s has a second value; is rdf:parseType="Collection" missing?`, e.Name.Local)
	case len(e.Children) == 1:
		nodes, err := p.nodes(e)
		if err != nil {
			return logic.Term{}, err
		}
		return nodes[0], nil
	}
	if datatype, ok := a.syntax["datatype"]; ok && len(a.properties) == 0 {
		a.take("datatype")
		return logic.Typed(e.Text, rdf.Resolve(e.Base, datatype)), nil
	}
	if len(a.syntax)+len(a.properties) == 0 {
		return plain(e, e.Text), nil
	}
	node := p.identify(e, a, "resource")
	return node, p.describe(e, node, a.properties)
}

func (p *parser) collection(e *xmltree.Element) (logic.Term, error) {
	members, err := p.nodes(e)
	list := logic.Name(rdf.Nil)
	for i := len(members) - 1; i >= 0; i-- {
		cell := p.fresh()
		p.add(e.Children[i], cell, rdf.First, members[i])
		p.add(e.Children[i], cell, rdf.Rest, list)
		list = cell
	}
	return list, err
}

func plain(e *xmltree.Element, text string) logic.Term {
	return logic.Term{Kind: logic.Literal, Text: text, Language: e.Language}
}

func (p *parser) fresh() logic.Term {
	p.blanks++
	return rdf.Unlabelled(p.blanks)
}

func (p *parser) add(e *xmltree.Element, subject logic.Term, predicate string, object logic.Term) {
	p.triples = rdf.Append(p.triples, rdf.Triple{Subject: subject, Predicate: logic.Name(predicate), Object: object, Offset: e.Offset})
}
