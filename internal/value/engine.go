package value

import (
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Expr is an SQL expression and the type of its values.
type Expr struct {
	SQL  *sqltree.Expr
	Type Type
}

// TextType is the usual type of text.
var TextType = Type{Kind: Text}

// Engine is a kind of database. The SQL for a value is written for one.
type Engine uint8

// The engines: SQLite 3.38 and later, and PostgreSQL 13 and later.
const (
	SQLite Engine = iota + 1
	Postgres
)

// family is the types whose values compare with each other. Each has a file, with the SQL of both engines.
type family interface {
	// holding returns the family's kinds that can hold a constant, and the one that it has by itself, if any.
	holding(constant logic.Term) (kinds kindSet, own Kind)
	// common returns the narrowest type that holds the values of two of its types, or else text.
	common(a, b Type) Type
	// literal returns a constant that the type holds, for a place that gives it the type.
	literal(engine Engine, constant logic.Term, t Type) *sqltree.Expr
	// text returns a value as text, so that equal values have equal text, alike on both engines.
	text(engine Engine, e Expr) *sqltree.Expr
	// lexical returns a value's lexical form in RDF.
	lexical(engine Engine, e Expr) *sqltree.Expr
	// cast converts a value to one of its types: from another of them, or from text that spells one.
	cast(engine Engine, e Expr, to Type) *sqltree.Expr
}

var families = []family{numbers{}, booleans{}, times{}, identifiers{}, binaries{}, texts{}}

func familyOf(k Kind) family {
	switch {
	case k.IsNumber() || k == Tag:
		return numbers{}
	case k == Boolean:
		return booleans{}
	case k.IsMoment() || k == Time:
		return times{}
	case k == UUID:
		return identifiers{}
	case k == Binary:
		return binaries{}
	case k == Other:
		return others{}
	}
	return texts{}
}

// Text returns a value as text, so that equal values have equal text, alike on both engines.
func (engine Engine) Text(e Expr) *sqltree.Expr { return familyOf(e.Type.Kind).text(engine, e) }

// Lexical returns a value's lexical form in RDF.
func (engine Engine) Lexical(e Expr) *sqltree.Expr { return familyOf(e.Type.Kind).lexical(engine, e) }

// Cast converts a value to a type of its own family, or text to the type that it spells.
func (engine Engine) Cast(e Expr, to Type) *sqltree.Expr {
	return familyOf(to.Kind).cast(engine, e, to)
}

// plainCast leaves the conversion to the database. In SQLite a value keeps its own type in any column.
func (engine Engine) plainCast(e Expr, to Type) *sqltree.Expr {
	if engine == SQLite {
		return e.SQL
	}
	return sqltree.Cast(e.SQL, engine.TypeName(to))
}

// printed returns a value as the database prints it.
func (engine Engine) printed(e *sqltree.Expr) *sqltree.Expr {
	return sqltree.Cast(e, engine.TypeName(TextType))
}

// Null returns the NULL of a type.
func Null(engine Engine, t Type) *sqltree.Expr { return engine.Cast(Expr{sqltree.Null, t}, t) }

// Convert returns a value as one of the given type.
func Convert(engine Engine, e Expr, to Type) *sqltree.Expr {
	if to.Kind == Text && e.Type.Kind != Text {
		e = Expr{engine.Text(e), TextType}
	}
	if engine.TypeName(e.Type) == engine.TypeName(to) {
		return e.SQL
	}
	return engine.Cast(e, to)
}

// NeedsConversion reports whether a value of one type must be converted to be compared with one of
// the other. No index on it can then be used.
func NeedsConversion(own, other Type) bool {
	common := Common(own, other)
	isExact := common.Kind.IsNumber() && !own.Kind.IsFloat()
	return own.Kind != common.Kind && !isExact
}

// Comparable returns both values in forms that = and < can compare, and changes neither if they can already.
func Comparable(engine Engine, a, b Expr) (left, right *sqltree.Expr) {
	if engine == Postgres && a.Type.Kind.IsMoment() && b.Type.Kind.IsMoment() {
		return comparableMoments(a, b)
	}
	if engine == SQLite && a.Type.Kind.IsNumber() && b.Type.Kind.IsNumber() { // it compares any two exactly
		return a.SQL, b.SQL
	}
	form := func(own, other Expr) *sqltree.Expr {
		if NeedsConversion(own.Type, other.Type) {
			return Convert(engine, own, Common(a.Type, b.Type))
		}
		return own.SQL
	}
	return form(a, b), form(b, a)
}
