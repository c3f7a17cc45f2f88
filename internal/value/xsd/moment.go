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

// Zone returns that of a date or dateTime as XML Schema spells it. It is empty if there is none.
func (f *Functions) Zone(text *sql.Expr) *sql.Expr { return f.Engine.ZoneOf(f.Engine.Stamp(text)) }

// Offset returns the zone of a date or dateTime as a duration, such as -PT5H30M.
func (f *Functions) Offset(text *sql.Expr) *sql.Expr {
	return f.let(f.Zone(text), func(zone *sql.Expr) *sql.Expr {
		part := func(start int, unit string) *sql.Expr {
			return sql.Form("coalesce(nullif(ltrim(substr({0}, {1}, 2), '0'), '') || {2}, '')", zone, sql.Int(start), sql.Text(unit))
		}
		sign := sql.Form("ltrim(substr({0}, 1, 1), '+')", zone)
		return sql.Case(
			sql.When(sql.Test("{0} IN ('Z', '+00:00', '-00:00')", zone), sql.Text("PT0S")),
			sql.When(sql.Test("{0} <> ''", zone), sql.Infix("||", sign, sql.Text("PT"), part(2, "H"), part(5, "M"))))
	})
}

// DateTime returns the lexical form of the xsd:dateTime that text spells. That of a date is its first instant.
func (f *Functions) DateTime(text *sql.Expr) *sql.Expr {
	return f.let(f.Engine.Stamp(text), func(stamp *sql.Expr) *sql.Expr {
		return sql.Operation("substr({0}, 1, 10) || 'T' || substr({0}, 12, 6) || {1} || {2}", stamp, f.Engine.SecondsOf(stamp), f.Engine.ZoneOf(stamp))
	})
}

// Date returns the lexical form of the xsd:date of the day that text spells, in its own zone.
func (f *Functions) Date(text *sql.Expr) *sql.Expr {
	return f.let(f.Engine.Stamp(text), func(stamp *sql.Expr) *sql.Expr {
		return sql.Operation("substr({0}, 1, 10) || {1}", stamp, f.Engine.ZoneOf(stamp))
	})
}

// DatesAreOrdered tests whether XML Schema orders two dates. One without a zone may lie in any, and so
// has no place beside one with a zone that starts within 14 hours of it.
func (f *Functions) DatesAreOrdered(a, b *sql.Expr) *sql.Expr {
	return f.letBoth(a, b, func(a, b *sql.Expr) *sql.Expr {
		seconds := func(date *sql.Expr) *sql.Expr {
			return strictly(f.pick("extract(epoch FROM {0})", "unixepoch({0})"), f.Engine.Instant(date))
		}
		areAlike := sql.Test("(length({0}) > 10) = (length({1}) > 10)", a, b)
		return sql.Or(areAlike, sql.Test("abs({0} - {1}) > 14 * 3600", seconds(a), seconds(b)))
	})
}
