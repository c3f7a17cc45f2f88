package engine

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// termOf returns the term that a value of the given type stands for. NULL is the zero Term. Text
// from a plain column has no kind, so it is what the rules call it, or else a string.
func termOf(v dbadapter.Value, termType string, constants *input.Constants) logic.Term {
	switch {
	case v.Class == dbadapter.Null:
		return logic.Term{}
	case termType == logic.XSD+"boolean" && v.Class == dbadapter.Number:
		return value.BooleanTerm(v.Text != "0")
	case termType != termtype.Plain && v.Class == dbadapter.Number:
		return termtype.Term(value.SpellDecimal(v.Text), termType)
	case termType == logic.XSD+"date" && strings.HasSuffix(v.Text, " BC"):
		return logic.Typed(value.DateLexical(v.Text), termType)
	case termType != termtype.Plain:
		return termtype.Term(v.Text, termType)
	case v.Class == dbadapter.Boolean:
		return logic.Typed(v.Text, logic.XSD+"boolean")
	case v.Class == dbadapter.Number:
		return value.NumberTerm(v.Text)
	}
	if t, known := constants.Term(v.Text); known {
		return t
	}
	return logic.Typed(v.Text, "")
}

// plainTerm is termOf for a value from a plain column, whose type says what SQLite's storage does not:
// that 1 is a boolean, or that 1.0 is from a column of floats, and so is spelled 1.
func plainTerm(v dbadapter.Value, termType string, constants *input.Constants) logic.Term {
	switch {
	case v.Class != dbadapter.Number:
	case termType == logic.XSD+"boolean":
		return termOf(v, termType, constants)
	case termType == logic.XSD+"double":
		v.Text = value.SpellDecimal(v.Text)
	}
	return termOf(v, termtype.Plain, constants)
}

// plainArgument is termOf for the argument of a fact that comes from a plain column. A word is written bare.
func plainArgument(v dbadapter.Value, termType string, constants *input.Constants) logic.Term {
	if v.Class == dbadapter.Number {
		return plainTerm(v, termType, constants)
	}
	isOddDate := termType == logic.XSD+"date" && !value.IsMoment(v.Text, termType)
	if isOddDate || termType == logic.XSD+"dateTime" || termType == logic.XSD+"hexBinary" { // SQL spells them otherwise
		termType = termtype.Plain
	}
	t := termOf(v, termType, constants)
	if _, known := constants.Term(v.Text); !known && t.Datatype == "" && isBareName(v.Text) {
		return logic.Name(v.Text)
	}
	return t
}

func isBareName(text string) bool {
	for i, c := range []byte(text) {
		canStart := 'a' <= c && c <= 'z'
		canFollow := c == '_' || '0' <= c && c <= '9' || 'A' <= c && c <= 'Z'
		if !canStart && (i == 0 || !canFollow) {
			return false
		}
	}
	return text != "" && text != "true" && text != "false"
}

// canonicalNumber returns one term for all numbers that SQL takes as equal, whatever their columns' types.
func canonicalNumber(text string, constants *input.Constants) logic.Term {
	spelling := value.SpellDecimal(text)
	if known, ok := constants.Number(spelling); ok {
		return known
	}
	return value.NumberTerm(spelling)
}

// canonicalText is canonicalNumber for any other plain value.
func canonicalText(text string, constants *input.Constants) logic.Term {
	switch known, ok := constants.Term(text); {
	case ok:
		return known
	case value.IsWholeNumber(text):
		return value.NumberTerm(text)
	case isBareName(text):
		return logic.Name(text)
	}
	return logic.Typed(text, "")
}
