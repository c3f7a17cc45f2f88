package value

import (
	"encoding/json"
	"strings"
	"unique"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Definition is what PostgreSQL's catalog says of a type that no family here knows.
type Definition struct {
	// Name is the type without a length or a scale, as the session spells it. Qualified is the same
	// for any session.
	Name, Qualified string
	// Operators is the schema of the type's = and <, as an identifier. It is empty for pg_catalog.
	Operators string
	// AsText is set where the values are held as their text, and are equal only if that is.
	AsText bool
	// Ordered is set if the type has an order.
	Ordered bool
	// HasLongHash is set if the type has a hash of 64 bits, as well as one of 32.
	HasLongHash bool
	// Enum and Composite say what sort of type it is.
	Enum, Composite bool
	// Setting names a setting of the session that changes the text of a value, if any does.
	Setting string
}

// Defined returns the type with that definition. The name may add a length or a scale.
func Defined(d Definition, name string) Type {
	if d.AsText {
		return Type{Kind: Text, defined: unique.Make(d)}
	}
	return Type{Kind: Other, Name: name, defined: unique.Make(d)}
}

// IsDefined reports whether only the database can tell which constants are values of the type.
func IsDefined(t Type) bool { return t.defined != unique.Handle[Definition]{} }

// DefinitionOf returns that of a type, which is zero unless it IsDefined.
func DefinitionOf(t Type) Definition {
	if !IsDefined(t) {
		return Definition{}
	}
	return t.defined.Value()
}

// Unmodified returns a defined type without its length or scale, which would cut a constant short.
func Unmodified(t Type) Type {
	d := DefinitionOf(t)
	return Defined(d, d.Name)
}

// HasOwnEquality reports whether two values of a defined type may be equal though their text is not.
func HasOwnEquality(t Type) bool { return t.Kind == Other && IsDefined(t) && !DefinitionOf(t).Enum }

// commonDefined is Common where a type is defined. A cidr is an inet; no other two such types meet.
func commonDefined(a, b Type) Type {
	switch first, second := DefinitionOf(a), DefinitionOf(b); {
	case first == second, first.Qualified == "inet" && second.Qualified == "cidr":
		return Unmodified(a)
	case first.Qualified == "cidr" && second.Qualified == "inet":
		return b
	}
	return TextType
}

// definedDatatype starts the datatype of a constant that the database has read. The definition
// follows, so that the constant has its type wherever a pass puts it. No IRI has a space.
const definedDatatype = "defined "

// ReadAs returns what makes constants of a defined type, from text that the database has accepted as one.
func ReadAs(t Type) func(text string) logic.Term {
	definition, _ := json.Marshal(DefinitionOf(t)) // it has only strings and booleans
	datatype := definedDatatype + string(definition)
	return func(text string) logic.Term { return logic.Typed(text, datatype) }
}

// IsRead reports whether ReadAs made the constant.
func IsRead(constant logic.Term) bool { return strings.HasPrefix(constant.Datatype, definedDatatype) }

// typeOfRead returns the type of a constant that IsRead.
func typeOfRead(constant logic.Term) Type {
	var d Definition
	_ = json.Unmarshal([]byte(constant.Datatype[len(definedDatatype):]), &d) // ReadAs wrote it
	return Defined(d, d.Name)
}

// Reading is what the database makes of a constant, as a value of a defined type.
type Reading struct {
	// Spelling is the value's own text.
	Spelling string
	// First is the Spelling of the first constant that is equal to this one.
	First string
}
