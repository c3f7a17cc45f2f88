package value

import (
	"regexp"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// validMoment matches a day of the calendar, perhaps with a time, perhaps with a zone. Go and
// PostgreSQL both read it.
var validMoment = regexp.MustCompile(`^(` +
	`[0-9]{4}-((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)|` +
	`([0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)-02-29)` +
	`([T ](([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9]([.][0-9]{1,30})?)?|24:00:00))?` +
	`( ?(Z|UTC|[-+](0[0-9]|1[0-4])(:?[0-5][0-9])?))?$`)

// Instant returns the moment that text spells, in a form that = and < compare, or else NULL. It reads
// the years 1 to 9999, and the infinities.
func (engine Engine) Instant(text *sqltree.Expr) *sqltree.Expr {
	if constant, isConstant := text.Literal(); isConstant {
		m, ok := parseMoment(constant)
		switch {
		case !ok || m.infinity == "" && !hasStamp(constant):
			return sqltree.Null
		case engine == Postgres:
			return sqltree.Cast(sqltree.Text(m.text(TimestampTZ)), "timestamptz")
		}
		return sqltree.Text(m.text(Timestamp))
	}
	return engine.Let("_text", text, func(t *sqltree.Expr) *sqltree.Expr {
		isInfinite := sqltree.Test("{0} IN ('infinity', '-infinity')", t)
		if engine == SQLite {
			return sqltree.Case(sqltree.When(isInfinite, t), sqltree.Else(sqliteInstant(t)))
		}
		zoned := engine.Let("_stamp", engine.Stamp(t), func(stamp *sqltree.Expr) *sqltree.Expr {
			return sqltree.Operation("{0} || CASE WHEN {1} = '' THEN 'Z' ELSE '' END", stamp, zoneOf(stamp))
		})
		return sqltree.Cast(sqltree.Case(sqltree.When(isInfinite, t), sqltree.Else(zoned)), "timestamptz")
	})
}

func hasStamp(text string) bool { return validMoment.MatchString(text) && text >= "0001" }

// Stamp returns the date or instant that text spells, in its own zone, or else NULL. The form is
// 2008-04-02 00:00:00, followed by any fraction of a second and any zone.
func (engine Engine) Stamp(text *sqltree.Expr) *sqltree.Expr {
	if constant, isConstant := text.Literal(); isConstant && !hasStamp(constant) {
		return sqltree.Null
	}
	return engine.Let("_text", text, func(t *sqltree.Expr) *sqltree.Expr {
		if engine == SQLite {
			return sqltree.If(sqltree.IsNotNull(sqliteInstant(t)), uncheckedStamp(t))
		}
		isValid := sqltree.Compare(t, "~", sqltree.Text(validMoment.String()))
		return sqltree.If(sqltree.And(isValid, sqltree.Test("{0} NOT LIKE '0000%'", t)), uncheckedStamp(t))
	})
}

func uncheckedStamp(text *sqltree.Expr) *sqltree.Expr {
	return sqltree.Operation("substr({0}, 1, 10) || ' ' || CASE"+
		" WHEN substr({0}, 11, 1) || substr({0}, 14, 1) NOT IN ('T:', ' :') THEN '00:00:00' || substr({0}, 11)"+
		" WHEN substr({0}, 17, 1) = ':' THEN substr({0}, 12)"+
		" ELSE substr({0}, 12, 5) || ':00' || substr({0}, 17) END", text)
}

func zoneOf(stamp *sqltree.Expr) *sqltree.Expr {
	return sqltree.Form("ltrim(substr({0}, 20), '.0123456789')", stamp)
}

// ZoneOf returns the zone of a stamp as XML Schema spells it: Z, +02:00, or nothing.
func (engine Engine) ZoneOf(stamp *sqltree.Expr) *sqltree.Expr {
	if stamp == sqltree.Null {
		return stamp
	}
	return engine.Let("_zone", sqltree.Call("ltrim", zoneOf(stamp)), func(zone *sqltree.Expr) *sqltree.Expr {
		return sqltree.Form("CASE WHEN {0} IN ('', 'Z', 'UTC') THEN replace({0}, 'UTC', 'Z')"+
			" ELSE substr({0}, 1, 3) || ':' || substr(replace({0}, ':', '') || '00', 4, 2) END", zone)
	})
}

// SecondsOf returns the text of a stamp's seconds, with their fraction.
func (engine Engine) SecondsOf(stamp *sqltree.Expr) *sqltree.Expr {
	return engine.Let("_stamp", stamp, func(s *sqltree.Expr) *sqltree.Expr {
		return sqltree.Form("substr({0}, 18, length({0}) - 17 - length({1}))", s, zoneOf(s))
	})
}

// sqliteInstant returns the text of a timestamp, or NULL. SQLite's own functions would round a fraction
// to milliseconds, carry 30 February over into March, and refuse the zones +02 and +0200.
func sqliteInstant(text *sqltree.Expr) *sqltree.Expr {
	const (
		isValid = "date(substr(_s, 1, 10), '+0 days') = substr(_s, 1, 10) AND _s >= '0001' AND substr(_s, 20) NOT GLOB '[0-9]*'"
		offset  = "CASE WHEN ltrim(_z) GLOB '[+-][0-9][0-9]*' THEN substr(ltrim(_z), 1, 3) || ':' ||" +
			" substr(replace(ltrim(_z), ':', '') || '00', 4, 2) ELSE replace(_z, 'UTC', 'Z') END"
		fraction = "rtrim(rtrim(substr(_s, 20, length(_s) - 19 - length(_z)), '0'), '.')"
	)
	return sqltree.Form("(SELECT datetime(substr(_s, 1, 19) || "+offset+", '+0 days') || "+fraction+
		" FROM (SELECT _s, {0} AS _z FROM (SELECT {1} AS _s)) WHERE "+isValid+")", zoneOf(sqltree.Column("", "_s")), uncheckedStamp(text))
}
