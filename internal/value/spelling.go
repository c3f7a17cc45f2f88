package value

import "github.com/rewritesql/rewrite-sql/internal/sqltree"

// HasSpellings reports whether a column of the type can hold equal values that the database prints
// differently, as it does 1.0 and 1.00, 0 and -0, or two cases of a citext.
func (engine Engine) HasSpellings(t Type) bool {
	if engine == SQLite { // an affinity stores equal numbers alike
		return engine.TypeName(t) == ""
	}
	switch t.Kind {
	case SmallInt, Integer, BigInt, Tag, Text, Boolean, Date, Timestamp, TimestampTZ, Time, UUID, Binary:
		return false
	}
	return true
}

// SameSpelling tests whether two equal values of one PostgreSQL type are stored alike.
func SameSpelling(a, b *sqltree.Expr) *sqltree.Expr {
	return sqltree.Form("record_image_eq(ROW({0}), ROW({1}))", a, b)
}

// Spelling returns what tells two equal values of SQLite apart, as 1 and 1.0.
func Spelling(e *sqltree.Expr) *sqltree.Expr { return sqltree.Call("typeof", e) }

// SpellingText returns a text that is the same for two equal values only if they are printed alike.
func (engine Engine) SpellingText(e *sqltree.Expr) *sqltree.Expr {
	if engine == SQLite {
		return Spelling(e)
	}
	return sqltree.Cast(e, "text")
}
