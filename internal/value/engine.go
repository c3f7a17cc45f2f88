package value

import "github.com/rewritesql/rewrite-sql/internal/sqltree"

// Expr is an SQL expression and the type of its values.
type Expr struct {
	SQL  *sqltree.Expr
	Type Type
}

// TextType is the usual type of text.
var TextType = Type{Kind: Text}

// Engine writes the SQL for values in which PostgreSQL and SQLite differ.
type Engine interface {
	// TypeName returns the type of a column that holds values of t.
	TypeName(t Type) string
	// Text returns a value as text, so that equal values have equal text, alike on both engines.
	Text(e Expr) *sqltree.Expr
	// Lexical returns a value's lexical form in RDF.
	Lexical(e Expr) *sqltree.Expr
	// PercentEncoded returns text as it stands in an IRI template.
	PercentEncoded(text *sqltree.Expr) *sqltree.Expr
	// IsAbsolute tests whether text starts with the scheme of an IRI.
	IsAbsolute(text *sqltree.Expr) *sqltree.Expr
	// Cast converts a value to a type other than text.
	Cast(e Expr, to Type) *sqltree.Expr
	// Recollated sets aside the collation of a column.
	Recollated(column *sqltree.Expr) *sqltree.Expr

	// bytes returns a literal for bytes, which are given as \x and hexadecimal digits.
	bytes(text string) *sqltree.Expr
	parameter(n int, t Type) *sqltree.Expr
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

// Comparable returns both values in forms that = can compare, and changes neither if it can already.
func Comparable(engine Engine, a, b Expr) (left, right *sqltree.Expr) {
	form := func(own, other Expr) *sqltree.Expr {
		if NeedsConversion(own.Type, other.Type) {
			return Convert(engine, own, Common(a.Type, b.Type))
		}
		return own.SQL
	}
	return form(a, b), form(b, a)
}
