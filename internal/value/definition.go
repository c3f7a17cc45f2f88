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
	// Members changes with the labels and fields within the type. ALTER TYPE can give a stored value another text.
	Members string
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

// Unmodified returns a type without its length or scale, which would cut a constant short.
func Unmodified(t Type) Type {
	if !IsDefined(t) {
		return Type{Kind: t.Kind}
	}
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

// readDatatype starts the datatype of a constant that has been read as a value of a kind that IsSpelled.
// A character for the kind follows.
const readDatatype = "read "

// definedDatatype starts the datatype of a constant that the database has read. The definition
// follows, so that the constant has its type wherever a pass puts it. No IRI has a space.
const definedDatatype = "defined "

// ReadsConstants reports whether a constant that meets the type must be read as one of its values first.
func ReadsConstants(t Type) bool { return IsDefined(t) || t.Kind.IsSpelled() }

// ReadAs returns what makes constants of a type that ReadsConstants, from the spellings of its values.
func ReadAs(t Type) func(text string) logic.Term {
	if !IsDefined(t) {
		datatype := readDatatype + string(rune('a'+t.Kind))
		return func(text string) logic.Term { return logic.Typed(text, datatype) }
	}
	definition, _ := json.Marshal(DefinitionOf(t)) // it has only strings and booleans
	datatype := definedDatatype + string(definition)
	return func(text string) logic.Term { return logic.Typed(text, datatype) }
}

// IsRead reports whether ReadAs made the constant.
func IsRead(constant logic.Term) bool {
	return strings.HasPrefix(constant.Datatype, definedDatatype) || readKind(constant) != Unknown
}

// readKind returns the kind that a constant was read as, if that IsSpelled.
func readKind(constant logic.Term) Kind {
	if kind, isRead := strings.CutPrefix(constant.Datatype, readDatatype); isRead && len(kind) == 1 {
		return Kind(kind[0] - 'a')
	}
	return Unknown
}

// typeOfRead returns the type of a constant that IsRead.
func typeOfRead(constant logic.Term) Type {
	if kind := readKind(constant); kind != Unknown {
		return Type{Kind: kind}
	}
	var d Definition
	_ = json.Unmarshal([]byte(constant.Datatype[len(definedDatatype):]), &d) // ReadAs wrote it
	return Defined(d, d.Name)
}

// Reading is what a constant is, as a value of a type that ReadsConstants.
type Reading struct {
	// Spelling is the value's own text.
	Spelling string
	// First is the Spelling of the first constant that is equal to this one.
	First string
}
