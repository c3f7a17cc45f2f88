package value

import (
	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// boundKinds has the kind of the bounds of each range of time. A cast of one would follow the reader's settings.
var boundKinds = map[string]Kind{"daterange": Date, "tsrange": Timestamp, "tstzrange": TimestampTZ}

// rangeText spells a range in PostgreSQL, with its bounds spelled as they are alone. One with a space is quoted.
func rangeText(e *sqltree.Expr, bounds Kind) *sqltree.Expr {
	bound := func(function string) *sqltree.Expr {
		text := Postgres.Text(Expr{sqltree.Call(function, e), Type{Kind: bounds}})
		return sqltree.Form(`coalesce(regexp_replace({0}, '^.* .*$', {1}), '')`, text, sqltree.Text(`"\&"`))
	}
	return sqltree.Form("CASE WHEN isempty({0}) THEN 'empty' WHEN {0} IS NOT NULL THEN "+
		"CASE WHEN lower_inc({0}) THEN '[' ELSE '(' END || {1} || ',' || {2} || CASE WHEN upper_inc({0}) THEN ']' ELSE ')' END END",
		e, bound("lower"), bound("upper"))
}

var printedInstant = lazy.NewRegexp(`[0-9]{4,}-[0-9-]+ [0-9:.]+[+-][0-9:]+( BC)?`)

// AllInUTC applies InUTC to each instant of a range or an array that PostgreSQL has printed.
func AllInUTC(printed string) string { return printedInstant.ReplaceAllStringFunc(printed, InUTC) }

// SpellingSetting names a setting of the session that changes the Text of a type's values, if any does.
func SpellingSetting(t Type) string {
	d := DefinitionOf(t)
	if _, isRange := boundKinds[d.Qualified]; isRange || d.Qualified == "interval" {
		return ""
	}
	return d.Setting
}
