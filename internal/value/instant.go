package value

import (
	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// validMoment matches a day of the calendar, perhaps with a time, perhaps with a zone. Go and
// PostgreSQL both read it.
var validMoment = lazy.NewRegexp(`^(` +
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
			return unlessUsual(t, sqltree.Form("datetime({0})", t), sqltree.Case(sqltree.When(isInfinite, t), sqltree.Else(sqliteInstant(t))))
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
			return sqltree.If(sqltree.IsNotNull(unlessUsual(t, t, sqliteInstant(t))), uncheckedStamp(t))
		}
		isValid := sqltree.Compare(t, "~", sqltree.Text(validMoment.String()))
		return sqltree.If(sqltree.And(isValid, sqltree.Test("{0} NOT LIKE '0000%'", t)), uncheckedStamp(t))
	})
}

func uncheckedStamp(text *sqltree.Expr) *sqltree.Expr {
	return sqltree.Form(`CASE
  WHEN substr({0}, 11, 1) || substr({0}, 14, 1) NOT IN ('T:', ' :') THEN substr({0}, 1, 10) || ' 00:00:00' || substr({0}, 11)
  WHEN substr({0}, 17, 1) = ':' THEN substr({0}, 1, 10) || ' ' || substr({0}, 12)
  ELSE substr({0}, 1, 10) || ' ' || substr({0}, 12, 5) || ':00' || substr({0}, 17)
END`, text)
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

// unlessUsual returns one result if text is a date, or an instant in UTC with whole seconds, which SQLite can
// read itself, and quickly. For any other text it returns the other.
func unlessUsual(text, usual, otherwise *sqltree.Expr) *sqltree.Expr {
	isUsual := sqltree.Test("datetime({0}, '+0 days') IN ({0} || ' 00:00:00', replace(rtrim({0}, 'Z'), 'T', ' '))", text)
	return sqltree.Case(sqltree.When(sqltree.And(isUsual, sqltree.Test("{0} >= '0001'", text)), usual), sqltree.Else(otherwise))
}

// sqliteInstant returns the text of a timestamp, or NULL. SQLite's own functions would round a fraction
// to milliseconds, carry 30 February over into March, and refuse the zones +02 and +0200.
func sqliteInstant(text *sqltree.Expr) *sqltree.Expr {
	// Nested subqueries and calls would take more of the stack of an older SQLite's parser.
	const read = `(
  WITH _stamped AS (SELECT {1} AS _stamp),
  _parts AS (
    SELECT substr(_stamp, 1, 10) AS _day, substr(_stamp, 1, 19) AS _seconds, substr(_stamp, 20) AS _rest,
      length({0}) AS _zone_length, ltrim({0}) AS _zone, replace(ltrim({0}), ':', '') || '00' AS _offset
    FROM _stamped
  )
  SELECT datetime(_seconds || CASE WHEN _zone GLOB '[+-][0-9][0-9]*' THEN substr(_zone, 1, 3) || ':' || substr(_offset, 4, 2)
      ELSE replace(_zone, 'UTC', 'Z') END, '+0 days')
    || rtrim(rtrim(substr(_rest, 1, length(_rest) - _zone_length), '0'), '.')
  FROM _parts
  WHERE date(_day, '+0 days') = _day AND _day >= '0001' AND _rest NOT GLOB '[0-9]*'
)`
	return sqltree.Form(read, zoneOf(sqltree.Column("", "_stamp")), uncheckedStamp(text))
}
