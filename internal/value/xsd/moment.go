package xsd

import (
	"regexp"
	"strings"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// momentPattern matches a day of the calendar, perhaps with a time, perhaps with a zone. Data is
// read more freely than XML Schema allows, since databases write a space before the time.
var momentPattern = regexp.MustCompile(`^(` +
	`[0-9]{4}-((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)|` +
	`([0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)-02-29)` +
	`([T ](([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]{1,30})?|24:00:00))?` +
	`(Z|[-+](0[0-9]|1[0-4]):[0-5][0-9])?$`)

// IsMoment reports whether text spells a dateTime, or without a time, a date.
func IsMoment(text string, withTime bool) bool {
	isValid := momentPattern.MatchString(text) && !strings.HasPrefix(text, "0000") && !strings.Contains(text, " ")
	return isValid && strings.Contains(text, "T") == withTime
}

// stamp returns a date or dateTime in the form 2008-04-02T00:00:00, followed by any fraction of a
// second and any zone.
func (f *Functions) stamp(text *sql.Expr) *sql.Expr {
	switch constant, _ := text.Literal(); {
	case IsMoment(constant, true):
		return text
	case IsMoment(constant, false):
		return sql.Text(constant[:10] + "T00:00:00" + constant[10:])
	}
	return f.let(text, func(t *sql.Expr) *sql.Expr {
		day := sql.Form("substr({0}, 1, 10)", t)
		clock := sql.Form("CASE WHEN substr({0}, 11, 1) IN ('T', ' ') THEN substr({0}, 12) ELSE '00:00:00' || substr({0}, 11) END", t)
		stamp := sql.Infix("||", day, sql.Text("T"), clock)
		hasYear := sql.Compare(t, ">=", f.Engine.ByCodePoint(sql.Text("0001")))
		if f.isPostgres() {
			return sql.If(sql.And(sql.Compare(t, "~", sql.Text(momentPattern.String())), hasYear), stamp)
		}
		// The date functions return NULL for a bad field, but carry 30 February over into March.
		return f.let(stamp, func(s *sql.Expr) *sql.Expr {
			isDay := sql.Test("date({0}, '+0 days') = {0}", day)
			hasForm := sql.Test("{0} GLOB '????-??-??T??:??:??*'", s)
			return sql.If(sql.And(isDay, hasYear, hasForm, sql.IsNotNull(sql.Call("unixepoch", s))), s)
		})
	})
}

// Instant returns the place in time of a date or dateTime. A date is its first instant; no zone means UTC.
func (f *Functions) Instant(text *sql.Expr) *sql.Expr {
	return f.let(f.stamp(text), func(s *sql.Expr) *sql.Expr {
		if f.isPostgres() {
			return sql.Form("CAST({0} || CASE WHEN {1} = '' THEN 'Z' ELSE '' END AS timestamptz)", s, zone(s))
		}
		// SQLite's own reading of the fraction stops at milliseconds.
		return sql.Operation("unixepoch(substr({0}, 1, 19) || {1}) + CAST('0' || substr({0}, 20) AS real)", s, zone(s))
	})
}

func zone(stamp *sql.Expr) *sql.Expr { return sql.Form("ltrim(substr({0}, 20), '.0123456789')", stamp) }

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
	stamp := f.stamp(text)
	if stamp == sql.Null {
		return sql.Null
	}
	return sql.Cast(sql.Call("substr", stamp, sql.Int(field.start), sql.Int(field.length)), "integer")
}

// Seconds returns those of a date or dateTime, with their fraction.
func (f *Functions) Seconds(text *sql.Expr) Number {
	seconds := f.let(f.stamp(text), func(s *sql.Expr) *sql.Expr {
		return sql.Form("CAST(substr({0}, 18, length({0}) - 17 - length({1})) AS numeric)", s, zone(s))
	})
	n := Ranked(seconds, Decimal)
	n.Scale = nil
	return n
}
