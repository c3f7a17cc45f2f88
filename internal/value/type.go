// Package value owns the types of values: how they compare, convert and are spelled, in Go and in the
// SQL of both engines.
package value

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Kind is a family of SQL types whose values compare without conversion.
type Kind uint8

// The kinds. The exact numbers come in order of width, and then the floats.
const (
	Unknown Kind = iota
	SmallInt
	Integer
	BigInt
	Decimal
	Real
	Double
	Text
	Boolean
	Date
	Timestamp
	TimestampTZ
	Time
	UUID
	Binary
	// Other types compare only with types of the same name.
	Other
	// Tag numbers the predicates in a packed relation.
	Tag
)

// IsNumber reports whether k is a kind of number.
func (k Kind) IsNumber() bool { return SmallInt <= k && k <= Double }

// IsFloat reports whether k is a kind of floating-point number.
func (k Kind) IsFloat() bool { return k == Real || k == Double }

// IsInteger reports whether k is a kind of whole number.
func (k Kind) IsInteger() bool { return SmallInt <= k && k <= BigInt }

// Datatype returns the local name of the XML Schema datatype that R2RML gives to values of the kind.
func Datatype(k Kind) string {
	switch k {
	case SmallInt, Integer, BigInt:
		return "integer"
	case Decimal:
		return "decimal"
	case Real, Double:
		return "double"
	case Boolean:
		return "boolean"
	case Date:
		return "date"
	case Timestamp, TimestampTZ:
		return "dateTime"
	case Time:
		return "time"
	case Binary:
		return "hexBinary"
	}
	return "string"
}

// Type is the type of a column.
type Type struct {
	Kind Kind
	// Name is the type as the database spells it. It is empty for the kind's usual type.
	Name string
	// fits is not 0 while only constants have reached a column. It has a bit for each kind that can
	// hold them all, so that they take the type of the first source that they meet.
	fits uint32
}

// Settled returns the type that a column has once nothing more can reach it.
func (t Type) Settled() Type {
	if t.Kind == Unknown {
		t.Kind = Text
	}
	t.fits = 0
	return t
}

// Common returns the narrowest type that holds the values of both. Where no other does, text does.
func Common(a, b Type) Type {
	switch {
	case a == b || b.Kind == Unknown:
		return a
	case a.Kind == Unknown:
		return b
	case a.fits != 0 && b.fits != 0:
		return Type{Kind: Common(Type{Kind: a.Kind}, Type{Kind: b.Kind}).Kind, fits: a.fits & b.fits}
	case a.fits != 0:
		return Common(b, a)
	case b.fits&(1<<a.Kind) != 0:
		if strings.Contains(a.Name, "(") { // a length or a scale might cut a constant short
			a.Name = ""
		}
		return a
	case a.Kind == b.Kind && a.Kind != Other:
		return Type{Kind: a.Kind}
	case a.Kind.IsNumber() && b.Kind.IsNumber():
		switch narrow, wide := min(a.Kind, b.Kind), max(a.Kind, b.Kind); {
		case wide < Real:
			return Type{Kind: wide}
		case narrow == BigInt || narrow == Decimal: // a float would round them
			return Type{Kind: Decimal}
		}
		return Type{Kind: Double}
	}
	return Type{Kind: Text}
}

var (
	wholeNumber   = regexp.MustCompile(`^(0|-?[1-9][0-9]*)$`)
	decimalNumber = regexp.MustCompile(`^-?(0|[1-9][0-9]*)\.[0-9]+$`)
	anyNumber     = regexp.MustCompile(`^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?$`)
	uuid          = regexp.MustCompile(`^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)
)

// IsNumber reports whether the constant was written as a number, rather than as text that looks like one.
func IsNumber(t logic.Term) bool {
	switch strings.TrimPrefix(t.Datatype, logic.XSD) {
	case "integer", "decimal", "double", "float", "int", "long", "short", "nonNegativeInteger", "positiveInteger":
		return anyNumber.MatchString(t.Text)
	}
	return false
}

// IsWholeNumber reports whether the text is what a whole number prints as.
func IsWholeNumber(text string) bool { return wholeNumber.MatchString(text) }

// IsDecimalNumber reports whether the text is digits on both sides of a point.
func IsDecimalNumber(text string) bool { return decimalNumber.MatchString(text) }

// Fits reports whether the constant is a value of the kind. Text is one only if it is what the
// value prints as: 007 is no number.
func Fits(t logic.Term, k Kind) bool { return k == Tag || TypeOf(t).fits&(1<<k) != 0 }

// TypeOf returns the type of a constant, which is open to any other that can hold it.
func TypeOf(t logic.Term) Type {
	const fractions = 1<<Decimal | 1<<Real | 1<<Double
	found := Type{Kind: Text, fits: 1 << Text}
	text := t.Text
	switch {
	case text == "true" || text == "false":
		found.fits |= 1 << Boolean
		if t.Datatype == logic.XSD+"boolean" {
			found.Kind = Boolean
		}
	case len(text) == 36 && uuid.MatchString(text):
		found.fits |= 1 << UUID
	case text == "" || text[0] > '9':
	case wholeNumber.MatchString(text):
		found.fits |= fractions
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			found.fits |= 1<<BigInt | bitIf(n == int64(int32(n)), Integer) | bitIf(n == int64(int16(n)), SmallInt)
			if IsNumber(t) {
				found.Kind = BigInt
			}
		}
	case decimalNumber.MatchString(text) || IsNumber(t):
		found.fits |= fractions
		// A float would change a number of more digits, or one with zeros at its end.
		if IsNumber(t) && len(text) <= 16 && decimalNumber.MatchString(text) &&
			(!strings.HasSuffix(text, "0") || strings.HasSuffix(text, ".0")) {
			found.Kind = Decimal
		}
	default:
		found.fits |= bitIf(isTime(time.DateOnly, text), Date) | bitIf(isTime(time.DateTime, text), Timestamp)
	}
	if found.fits&fractions != 0 {
		if f, err := strconv.ParseFloat(text, 64); err != nil || f != 0 && math.Abs(math.Log10(math.Abs(f))) > 37 {
			found.fits &^= 1<<Real | 1<<Double
		}
	}
	return found
}

func bitIf(condition bool, k Kind) uint32 {
	if condition {
		return 1 << k
	}
	return 0
}

func isTime(layout, text string) bool {
	parsed, err := time.Parse(layout, text)
	return err == nil && parsed.Year() > 0 && len(text) == len(layout)
}
