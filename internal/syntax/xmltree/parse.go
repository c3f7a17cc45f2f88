// Package xmltree reads XML into a tree, within limits and without ever opening another file.
package xmltree

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

const xmlNamespace = "http://www.w3.org/XML/1998/namespace"

// Element is an XML element.
type Element struct {
	Name xml.Name
	// Attrs leaves out namespace declarations and the xml: attributes.
	Attrs    []xml.Attr
	Children []*Element
	// Text is the character data outside the children.
	Text string
	// Base and Language are the xml:base and the lower-case xml:lang that are in force.
	Base, Language string
	Offset         int

	// inner is all the content, as written, and the rest is what it takes to read that.
	inner    string
	scope    *scope
	entities map[string]string
}

// Attr returns the value of the attribute with that local name.
func (e *Element) Attr(local string) (value string, ok bool) {
	for _, a := range e.Attrs {
		if a.Name.Local == local {
			return a.Value, true
		}
	}
	return "", false
}

// Parse returns the root element of f.
func Parse(f *source.File) (*Element, error) {
	p := parser{file: f, decoder: xml.NewDecoder(strings.NewReader(f.Text)), namespaces: map[string]bool{"": true}}
	// The text is UTF-8 by now, whatever the XML declaration says.
	p.decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	var document Element
	if err := p.content(&document, 0); err != nil {
		return nil, err
	}
	if len(document.Children) != 1 || strings.TrimSpace(document.Text) != "" {
		return nil, f.Errorf(len(f.Text), "an XML document needs one root element and no text outside it")
	}
	return document.Children[0], nil
}

type parser struct {
	file       *source.File
	decoder    *xml.Decoder
	namespaces map[string]bool // those declared so far
}

func (p *parser) offset() int { return int(p.decoder.InputOffset()) }

// content reads up to the end tag of e.
func (p *parser) content(e *Element, depth int) error {
	if depth > limits.Nesting {
		return p.file.Errorf(e.Offset, "nested deeper than the limit of %d levels", limits.Nesting)
	}
	var text []byte
	for start := p.offset(); ; {
		at := p.offset()
		token, err := p.decoder.Token()
		if errors.Is(err, io.EOF) {
			token = xml.EndElement{}
		} else if err != nil {
			return p.malformed(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			text = append(text, token...)
		case xml.Directive:
			if depth > 0 || p.decoder.Entity != nil {
				return p.file.Errorf(at, "a DOCTYPE can only stand once, before the root element")
			}
			if p.decoder.Entity, err = entities(string(token), p.file.Text[p.offset():]); err != nil {
				return p.file.Errorf(at, "%w", err)
			}
		case xml.StartElement:
			child := &Element{Name: token.Name, Base: e.Base, Language: e.Language, Offset: at, scope: e.scope, entities: p.decoder.Entity}
			if err := p.attributes(child, token.Attr); err != nil {
				return p.file.Errorf(at, "%w", err)
			}
			if err := p.content(child, depth+1); err != nil {
				return err
			}
			e.Children = append(e.Children, child)
		case xml.EndElement:
			e.Text, e.inner = string(text), p.file.Text[start:at]
			return nil
		}
	}
}

func (p *parser) malformed(err error) error {
	reason := err.Error()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		reason = syntax.Msg
	}
	return p.file.Errorf(p.offset(), "malformed XML: %s", reason)
}

func (p *parser) attributes(e *Element, attrs []xml.Attr) error {
	for _, a := range attrs {
		var err error
		switch prefix, declares := declared(a); {
		case declares:
			p.namespaces[a.Value], e.scope = true, &scope{prefix, a.Value, e.scope}
			err = rdf.CheckNamespace(a.Value)
		case a.Name.Space != xmlNamespace:
			e.Attrs = append(e.Attrs, a)
		case a.Name.Local == "base":
			e.Base = rdf.Resolve(e.Base, a.Value)
			err = rdf.CheckNamespace(e.Base)
		case a.Name.Local == "lang":
			e.Language = strings.ToLower(a.Value)
		}
		if err != nil {
			return err
		}
	}
	for _, a := range e.Attrs {
		if err := p.checkPrefix(a.Name); err != nil {
			return err
		}
	}
	return p.checkPrefix(e.Name)
}

// checkPrefix catches a prefix that is not declared, which the decoder passes off as a namespace.
func (p *parser) checkPrefix(name xml.Name) error {
	if !p.namespaces[name.Space] {
		return errors.New("the XML prefix " + name.Space + ": is not declared")
	}
	return nil
}
