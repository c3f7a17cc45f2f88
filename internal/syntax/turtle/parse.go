// Package turtle reads Turtle 1.1, and so N-Triples.
package turtle

import (
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdfscan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Parse returns the triples of f in the order written. A triple's offset is that of its object.
// Relative IRIs stay relative unless the file declares a base.
func Parse(f *source.File) ([]rdf.Triple, error) {
	triples, _, err := ParseWithBase(f)
	return triples, err
}

// ParseWithBase is Parse, and also returns the last base IRI that the file declares.
func ParseWithBase(f *source.File) (triples []rdf.Triple, base string, err error) {
	p := parser{Scanner: rdfscan.New(f)}
	for p.Rest() != "" {
		if err := p.statement(); err != nil {
			return nil, "", err
		}
	}
	return p.triples, p.Base, nil
}

type parser struct {
	*rdfscan.Scanner
	triples []rdf.Triple
	blanks  int
}

func (p *parser) statement() error {
	var err error
	switch {
	case p.AcceptKeyword("PREFIX"):
		return p.DeclarePrefix()
	case p.AcceptKeyword("BASE"):
		return p.DeclareBase()
	case p.Accept("@prefix"):
		err = p.DeclarePrefix()
	case p.Accept("@base"):
		err = p.DeclareBase()
	default:
		err = p.description()
	}
	if err != nil {
		return err
	}
	return p.Expect(".")
}

// description reads a subject and what is said of it.
func (p *parser) description() error {
	bracketed, before := p.At("["), len(p.triples)
	subject, err := p.node("a subject")
	if err != nil {
		return err
	}
	if bracketed && len(p.triples) > before && p.At(".") {
		return nil
	}
	return p.properties(subject)
}

func (p *parser) properties(subject logic.Term) error {
	for {
		predicate, err := p.predicate()
		if err != nil {
			return err
		}
		for more := true; more; more = p.Accept(",") {
			if err := p.object(subject, predicate); err != nil {
				return err
			}
		}
		more := false
		for p.Accept(";") {
			more = true
		}
		if !more || p.At(".") || p.At("]") {
			return nil
		}
	}
}

func (p *parser) predicate() (string, error) {
	if p.AcceptWord("a") {
		return rdf.Type, nil
	}
	if !p.AtIRI() {
		return "", p.Expected("a predicate")
	}
	return p.IRI()
}

// object reads an object and adds its triple, ahead of any that are nested in the object.
func (p *parser) object(subject logic.Term, predicate string) (err error) {
	index := len(p.triples)
	p.add(subject, predicate, logic.Term{})
	var object logic.Term
	if p.AtLiteral() {
		object, err = p.Literal()
	} else {
		object, err = p.node("an object")
	}
	p.triples[index].Object = object
	return err
}

// node reads any term but a literal.
func (p *parser) node(role string) (logic.Term, error) {
	switch {
	case p.AtIRI():
		iri, err := p.IRI()
		return logic.Name(iri), err
	case p.At("_:"):
		return p.Blank()
	case p.Accept("["):
		return p.nested(p.brackets)
	case p.Accept("("):
		return p.nested(p.collection)
	}
	return logic.Term{}, p.Expected(role)
}

func (p *parser) nested(read func() (logic.Term, error)) (logic.Term, error) {
	if err := p.Enter(); err != nil {
		return logic.Term{}, err
	}
	defer p.Leave()
	return read()
}

func (p *parser) brackets() (logic.Term, error) {
	node := p.fresh()
	if !p.At("]") {
		if err := p.properties(node); err != nil {
			return node, err
		}
		// No Turtle, but the OWL 2 Primer has it, and it can mean only one thing.
		p.Accept(".")
	}
	return node, p.Expect("]")
}

func (p *parser) collection() (logic.Term, error) {
	head := p.nextCell()
	for cell := head; cell.Kind == logic.Blank; {
		if err := p.object(cell, rdf.First); err != nil {
			return head, err
		}
		next := p.nextCell()
		p.add(cell, rdf.Rest, next)
		cell = next
	}
	return head, nil
}

// nextCell returns a node for the next member of a collection, or rdf:nil at its end.
func (p *parser) nextCell() logic.Term {
	if p.Accept(")") {
		return logic.Name(rdf.Nil)
	}
	return p.fresh()
}

func (p *parser) fresh() logic.Term {
	p.blanks++
	return rdf.Unlabelled(p.blanks)
}

func (p *parser) add(subject logic.Term, predicate string, object logic.Term) {
	p.triples = rdf.Append(p.triples, rdf.Triple{Subject: subject, Predicate: logic.Name(predicate), Object: object, Offset: p.Skip()})
}
