package xsd

import (
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Field is a whole number within a date or dateTime: where in its stamp it starts, and how long it is.
type Field struct{ start, length int }

// The fields.
var (
	Year    = Field{1, 4}
	Month   = Field{6, 2}
	Day     = Field{9, 2}
	Hours   = Field{12, 2}
	Minutes = Field{15, 2}
)

// Extract returns a field, in an integer type.
func (f *Functions) Extract(text *sql.Expr, field Field) *sql.Expr {
	stamp := f.Engine.Stamp(text)
	if stamp == sql.Null {
		return sql.Null
	}
	return field.Of(stamp)
}

// Of returns the field of a stamp, in an integer type.
func (field Field) Of(stamp *sql.Expr) *sql.Expr {
	return sql.Cast(sql.Call("substr", stamp, sql.Int(field.start), sql.Int(field.length)), "integer")
}

// IsOfTime reports whether the field lies in the time of day.
func (field Field) IsOfTime() bool { return field.start >= Hours.start }

// Seconds returns those of a date or dateTime, with their fraction.
func (f *Functions) Seconds(text *sql.Expr) Number {
	n := Ranked(strictly("CAST({0} AS numeric)", f.Engine.SecondsOf(f.Engine.Stamp(text))), value.DecimalRank)
	n.Scale = nil
	return n
}
