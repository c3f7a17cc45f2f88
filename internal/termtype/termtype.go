// Package termtype says how SQL carries an RDF term: as two text columns, a value and a type.
// The type is one of the constants here, a language tag after "@", or a datatype IRI.
package termtype

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

const (
	// IRI is the type of an IRI.
	IRI = "iri"
	// Blank is the type of a blank node.
	Blank = "blank"
	// Plain is the type of text from a plain column, which equals any term with the same text.
	Plain = "plain"
	// String is the type of a string with no language tag.
	String = logic.XSD + "string"
)

// Mapped is a type that a mapping gives to the values of a column or a template.
type Mapped struct {
	Type string
	// OfText is set if those are texts, which can spell a number in any way.
	OfText bool
}

// Of returns the type of a constant.
func Of(t logic.Term) string {
	switch {
	case t.Kind == logic.IRI:
		return IRI
	case t.Kind == logic.Blank:
		return Blank
	case t.Language != "":
		return "@" + t.Language
	case t.Datatype == "":
		return String
	}
	return t.Datatype
}

// Term returns the constant with that value and type. Plain text comes back as a string.
func Term(value, termType string) logic.Term {
	switch termType {
	case IRI:
		return logic.Name(value)
	case Blank:
		return logic.Term{Kind: logic.Blank, Text: value}
	case Plain:
		return logic.Typed(value, "")
	}
	if language, tagged := strings.CutPrefix(termType, "@"); tagged {
		return logic.Term{Kind: logic.Literal, Text: value, Language: language}
	}
	return logic.Typed(value, termType)
}
