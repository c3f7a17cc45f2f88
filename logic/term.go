package logic

import (
	"fmt"
	"strings"
	"unicode"
)

// Kind tells variables from the sorts of constant.
type Kind uint8

// The kinds of term. A bare name such as ann is a relative IRI.
const (
	Variable Kind = iota
	IRI
	Literal
	Blank
)

// XSD is the namespace of the XML Schema datatypes.
const XSD = "http://www.w3.org/2001/XMLSchema#"

// Term is a variable or a constant. Terms compare with ==.
type Term struct {
	Kind Kind
	// Text is the variable's name, the IRI, the literal's lexical form or the blank node's label.
	Text string
	// Datatype is a literal's datatype IRI. It is empty for a string, tagged or not.
	Datatype string
	// Language is a string's language tag, in lower case.
	Language string
}

// Var returns the variable of that name.
func Var(name string) Term { return Term{Kind: Variable, Text: name} }

// Name returns the constant with that IRI or bare name.
func Name(iri string) Term { return Term{Kind: IRI, Text: iri} }

// Typed returns a literal. The datatype of a string is empty or xsd:string.
func Typed(text, datatype string) Term {
	if datatype == XSD+"string" {
		datatype = ""
	}
	return Term{Kind: Literal, Text: text, Datatype: datatype}
}

// IsVar reports whether t is a variable.
func (t Term) IsVar() bool { return t.Kind == Variable }

// String returns t in DLGP.
func (t Term) String() string { return string(t.appendTo(nil)) }

func (t Term) appendTo(b []byte) []byte {
	switch t.Kind {
	case Variable:
		if !isVariableName(t.Text) {
			b = append(b, "V_"...)
		}
		return append(b, t.Text...)
	case IRI:
		return appendIRI(b, t.Text)
	case Blank:
		return appendIRI(b, "_:"+t.Text)
	}
	if t.isBare() {
		return append(b, t.Text...)
	}
	b = append(append(append(b, '"'), stringEscapes.Replace(t.Text)...), '"')
	switch {
	case t.Language != "":
		b = append(append(b, '@'), t.Language...)
	case t.Datatype != "":
		b = appendIRI(append(b, "^^"...), t.Datatype)
	}
	return b
}

var stringEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`, "\t", `\t`)

// isBare reports whether the literal reads back as itself without quotes.
func (t Term) isBare() bool {
	whole, fraction, dotted := strings.Cut(strings.TrimPrefix(t.Text, "-"), ".")
	switch t.Datatype {
	case XSD + "integer":
		return isDigits(whole) && !dotted
	case XSD + "decimal":
		return isDigits(whole) && isDigits(fraction)
	case XSD + "boolean":
		return t.Text == "true" || t.Text == "false"
	}
	return false
}

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// isVariableName reports whether DLGP reads s as a variable.
func isVariableName(s string) bool {
	for i, r := range s {
		if !unicode.IsUpper(r) && (i == 0 || r != '_' && !unicode.IsDigit(r) && !unicode.In(r, unicode.L, unicode.M)) {
			return false
		}
	}
	return s != ""
}

// isWord reports whether s is an ASCII identifier that starts in lower case.
func isWord(s string) bool {
	if s == "" || s[0] < 'a' || s[0] > 'z' {
		return false
	}
	for i := 1; i < len(s); i++ {
		if c := s[i]; c != '_' && (c < '0' || c > '9') && (c|0x20 < 'a' || c|0x20 > 'z') {
			return false
		}
	}
	return true
}

var escapedInIRI = func() (escaped [256]bool) {
	for c := range escaped {
		escaped[c] = c <= ' ' || strings.IndexByte("<>\"{}|^`\\", byte(c)) >= 0
	}
	return escaped
}()

func appendIRI(b []byte, iri string) []byte {
	if isWord(iri) && iri != "true" && iri != "false" {
		return append(b, iri...)
	}
	b = append(b, '<')
	start := 0
	for i := range len(iri) {
		if escapedInIRI[iri[i]] {
			b = fmt.Appendf(append(b, iri[start:i]...), `\u%04X`, iri[i])
			start = i + 1
		}
	}
	return append(append(b, iri[start:]...), '>')
}
