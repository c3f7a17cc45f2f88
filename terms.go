package rewritesql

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
		return logic.Typed(map[bool]string{true: "false", false: "true"}[v.Text == "0"], termType)
	case termType != termtype.Plain:
		return termtype.Term(v.Text, termType)
	case v.Class == dbadapter.Boolean:
		return logic.Typed(v.Text, logic.XSD+"boolean")
	case v.Class == dbadapter.Number:
		return numberOf(v.Text)
	}
	if t, known := constants.Term(v.Text); known {
		return t
	}
	return logic.Typed(v.Text, "")
}

func numberOf(text string) logic.Term {
	switch {
	case strings.ContainsAny(text, "eEIN"):
		return logic.Typed(text, logic.XSD+"double")
	case strings.Contains(text, "."):
		return logic.Typed(text, logic.XSD+"decimal")
	}
	return logic.Typed(text, logic.XSD+"integer")
}

// argumentOf is termOf for the argument of a fact, where a plain word is written bare.
func argumentOf(v dbadapter.Value, termType string, isPlain bool, constants *input.Constants) logic.Term {
	if isPlain && v.Class == dbadapter.Number && termType != logic.XSD+"boolean" {
		return numberOf(v.Text)
	}
	if isPlain && (termType == logic.XSD+"dateTime" || termType == logic.XSD+"hexBinary") { // SQL spells them otherwise
		termType = termtype.Plain
	}
	t := termOf(v, termType, constants)
	if _, known := constants.Term(v.Text); isPlain && !known && t.Datatype == "" && isBareName(v.Text) {
		return logic.Name(v.Text)
	}
	return t
}

func isBareName(text string) bool {
	for i := range len(text) {
		if c := text[i]; (c < 'a' || c > 'z') && (i == 0 || c != '_' && (c < '0' || c > '9') && (c < 'A' || c > 'Z')) {
			return false
		}
	}
	return text != "" && text != "true" && text != "false"
}

// sameFor returns one term for all plain values that SQL takes as equal, whatever their columns' types.
func sameFor(t logic.Term, isNumber bool, constants *input.Constants) logic.Term {
	if known, ok := constants.Number(t.Text); ok && isNumber {
		return known
	}
	if isNumber {
		t.Text = input.WithoutTrailingZeros(t.Text)
	}
	switch known, ok := constants.Term(t.Text); {
	case ok:
		return known
	case isNumber || value.IsWholeNumber(t.Text):
		return numberOf(t.Text)
	case isBareName(t.Text):
		return logic.Name(t.Text)
	}
	return logic.Typed(t.Text, "")
}
