// Package value owns the types of values: how they compare, convert and are spelled, in Go and in the
// SQL of both engines.
package value

import (
	"cmp"
	"strings"
	"unique"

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

// kindSet has a bit for each kind.
type kindSet uint32

func setOf(k Kind) kindSet { return 1 << k }

func setIf(condition bool, k Kind) kindSet {
	if condition {
		return setOf(k)
	}
	return 0
}

func (s kindSet) has(k Kind) bool { return s&setOf(k) != 0 }

// Type is the type of a column.
type Type struct {
	Kind Kind
	// Name is the type as the database spells it. It is empty for the kind's usual type.
	Name string
	// fits is not 0 while only constants have reached a column. It has a bit for each kind that can
	// hold them all, so that they take the type of the first source that they meet.
	fits kindSet
	// defined is set for a type that only PostgreSQL knows.
	defined unique.Handle[Definition]
	// spellsMoments is set in MomentText.
	spellsMoments bool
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
	case IsDefined(a) || IsDefined(b):
		return commonDefined(a, b)
	case a.spellsMoments && b.Kind.IsMoment(), b.spellsMoments && a.Kind.IsMoment():
		return Type{Kind: max(a.Kind, b.Kind)}
	case a.fits != 0 && b.fits != 0:
		return Type{Kind: Common(Type{Kind: a.Kind}, Type{Kind: b.Kind}).Kind, fits: a.fits & b.fits}
	case a.fits != 0:
		return Common(b, a)
	case b.fits.has(a.Kind):
		if strings.Contains(a.Name, "(") { // a length or a scale might cut a constant short
			a.Name = ""
		}
		return a
	case familyOf(a.Kind) == familyOf(b.Kind):
		return familyOf(a.Kind).common(Type{Kind: a.Kind}, Type{Kind: b.Kind})
	}
	return TextType
}

// Fits reports whether the constant is a value of the kind. Text is a number only if it is what the
// number prints as: 007 is none.
func Fits(t logic.Term, k Kind) bool {
	kinds, _ := familyOf(k).holding(t)
	return k == Tag || kinds.has(k) || IsPlaceholder(t)
}

// TypeOf returns the type of a constant, which is open to any other that can hold it.
func TypeOf(t logic.Term) Type {
	if IsPlaceholder(t) {
		return Type{}
	}
	if IsRead(t) {
		return typeOfRead(t)
	}
	found := TextType
	for _, f := range families {
		kinds, own := f.holding(t)
		found.fits |= kinds
		found.Kind = cmp.Or(own, found.Kind)
	}
	return found
}
