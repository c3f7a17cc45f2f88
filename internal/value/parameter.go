package value

import (
	"encoding/hex"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// placeholderDatatype starts the datatype of a placeholder. No IRI has a space.
const placeholderDatatype = "parameter "

// Placeholder returns the term that stands for a parameter's value, or for a part of that. It has no type
// of its own, and is read as whichever it meets.
func Placeholder(name, part string) logic.Term { return logic.Typed(name, placeholderDatatype+part) }

// PartOf returns the part that a Placeholder stands for, if the term is one.
func PartOf(t logic.Term) (part string, isPlaceholder bool) {
	return strings.CutPrefix(t.Datatype, placeholderDatatype)
}

// IsPlaceholder reports whether Placeholder made the term.
func IsPlaceholder(t logic.Term) bool { return strings.HasPrefix(t.Datatype, placeholderDatatype) }

// Parameters returns the spelling of a placeholder's value in a type, unless it is no value of that.
type Parameters func(placeholder logic.Term, as Type) (spelling string, isValue bool)

// ReadText returns the spelling of the value that text stands for in a kind, as a quoted constant would.
func ReadText(text string, kind Kind) (spelling string, isValue bool) {
	if kind == Text {
		return text, true
	}
	return Spell(logic.Typed(text, ""), kind)
}

// placeholder returns a parameter's value as one of a type, or NULL if it is none.
func (c *Constants) placeholder(t logic.Term, ofType Type) *sqltree.Expr {
	ofType = Unmodified(ofType)
	if c.passed != nil {
		return c.parameter(Argument{t, ofType})
	}
	if c.Parameters != nil {
		if spelling, isValue := c.Parameters(t, ofType); isValue {
			return c.Typed(logic.Typed(spelling, ""), ofType)
		}
	}
	return Null(c.Engine, ofType)
}

// Argument is what a statement is passed for one of its parameters.
type Argument struct {
	// term is a constant in the type's own spelling, or a placeholder.
	term   logic.Term
	ofType Type
}

// For returns the argument as a driver takes it: a string, bytes or nil.
func (a Argument) For(engine Engine, parameters Parameters) any {
	if !IsPlaceholder(a.term) {
		return a.term.Text
	}
	spelling, isValue := parameters(a.term, a.ofType)
	kind := a.ofType.Kind
	switch {
	case !isValue:
		return nil
	case engine == Postgres && kind.IsNumber():
		return strings.Replace(spelling, infinity, "Infinity", 1)
	case engine == Postgres:
		return spelling
	case kind.IsNumber() && spelling == "NaN": // a cast would make 0 of it
		return nil
	case kind.IsNumber():
		return strings.Replace(spelling, infinity, "9e999", 1)
	case kind == Boolean && spelling == "true":
		return "1"
	case kind == Boolean:
		return "0"
	case kind == Binary:
		bytes, _ := hex.DecodeString(strings.TrimPrefix(spelling, `\x`)) // Spell wrote it
		return bytes
	}
	return spelling
}
