package value

import (
	"time"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// ReadStored returns a value of a SQLite column in its one spelling. SQLite holds what it is given,
// whatever the column's type: what is no value of that stays as it is.
func ReadStored(e Expr) *sqltree.Expr {
	return SQLite.Let("_stored", e.SQL, func(x *sqltree.Expr) *sqltree.Expr {
		switch e.Type.Kind {
		case Boolean:
			return booleans{}.read(Expr{SQL: x})
		case Date:
			// A small number is more likely a year, or 20241231, than a second in the early 1970s.
			isCount := sqltree.Or(sqltree.Test("{0} NOT BETWEEN -1e8 AND 1e8", x), sqltree.Test("{0} % 86400 = 0", x))
			day := sqltree.Form("rtrim(replace({0} || '$', ' 00:00:00$', ''), '$')", storedInstant(x, isCount))
			return sqltree.Form("CASE WHEN {0} GLOB '????-??-??' THEN {0}\n  ELSE coalesce({1}, {0})\nEND", x, day)
		case Timestamp:
			return sqltree.Form("CASE WHEN {0} = datetime({0}, '+0 days') THEN {0}\n  ELSE coalesce({1}, {0})\nEND", x, storedInstant(x, sqltree.True))
		case Time:
			return sqltree.Form("CASE WHEN {0} GLOB '[0-2][0-9]:[0-5][0-9]' THEN {0} || ':00'"+
				" WHEN {0} GLOB '??:??:??.*' THEN rtrim(rtrim({0}, '0'), '.') ELSE {0} END", x)
		case UUID:
			const hyphenated = "printf('%.8s-%.4s-%.4s-%.4s-%s', {1}, substr({1}, 9), substr({1}, 13), substr({1}, 17), substr({1}, 21))"
			return sqltree.Form("CASE WHEN typeof({0}) = 'blob' AND length({0}) = 16 THEN "+hyphenated+
				" WHEN {0} LIKE '________-____-____-____-____________' THEN lower({0}) ELSE {0} END", x, sqltree.Form("lower(hex({0}))", x))
		}
		return x
	})
}

// storedInstant reads text, or a number. That is a Julian day if it is one of the years 1 to 9999, and
// else a count since 1970: of seconds, or if those would pass the year 9999, of milliseconds.
func storedInstant(x, isCount *sqltree.Expr) *sqltree.Expr {
	day := sqltree.Case(
		sqltree.When(sqltree.Test("{0} BETWEEN 1721425.5 AND 5373484.5", x), x),
		sqltree.When(isCount, sqltree.Operation("{0} / iif(abs({0} + 0.0) < 253402300800, 86400.0, 86400000.0) + 2440587.5", x)))
	number := sqltree.Form("rtrim(rtrim(strftime('%Y-%m-%d %H:%M:%f', {0}), '0'), '.')", day)
	return sqltree.Form("CASE typeof({0})\n  WHEN 'text' THEN {1}\n  WHEN 'blob' THEN NULL\n  ELSE {2}\nEND", x, sqliteInstant(x), number)
}

// MayBeStored returns a condition that an index on a SQLite column can serve, and that holds wherever
// ReadStored gives the constant. A zone moves a moment by less than a day, and numbers sort before text.
func (c *Constants) MayBeStored(column Expr, constant logic.Term) *sqltree.Expr {
	if IsPlaceholder(constant) {
		return mayBeStoredAs(column, c.Untyped(constant, column.Type))
	}
	if column.Type.Kind == Boolean {
		return mayBeStoredBoolean(column.SQL, constant)
	}
	m, ok := parseMoment(constant.Text)
	if year := m.utc.Year(); !ok || !column.Type.Kind.IsMoment() || year <= 1 || year >= 9999 {
		return sqltree.True
	}
	day := func(days int) *sqltree.Expr { return sqltree.Text(m.utc.AddDate(0, 0, days).Format(time.DateOnly)) }
	return sqltree.Or(sqltree.Test("{0} BETWEEN {1} AND {2}", column.SQL, day(-2), day(2)), sqltree.Test("{0} < ''", column.SQL))
}

// mayBeStoredAs is MayBeStored for a value that only SQL knows.
func mayBeStoredAs(column Expr, given *sqltree.Expr) *sqltree.Expr {
	if !column.Type.Kind.IsMoment() {
		return sqltree.True
	}
	const around = "{0} BETWEEN coalesce(date({1}, '-2 days'), '') AND coalesce(date({1}, '+2 days'), ':')"
	return sqltree.Or(sqltree.Test(around, column.SQL, given), sqltree.Test("{0} < ''", column.SQL))
}

// MomentText is the type of a SQLite column that has none declared, and holds only dates and instants,
// as max(created) does. It is text, but beside a moment it is read as one.
var MomentText = Type{Kind: Text, spellsMoments: true}

// MayBeStoredWithin is MayBeStored for the moments that compare so with one on a given day.
func MayBeStoredWithin(column *sqltree.Expr, symbol string, day *sqltree.Expr) *sqltree.Expr {
	first := sqltree.Form("coalesce(date({0}, '-2 days'), '')", day)
	last := sqltree.Form("coalesce(date({0}, '+3 days'), 'z')", day)
	isNoText := sqltree.Test("{0} < ''", column)
	switch symbol {
	case "<", "<=":
		return sqltree.Compare(column, "<", last)
	case ">", ">=":
		return sqltree.Or(sqltree.Compare(column, ">=", first), isNoText)
	}
	return sqltree.Or(sqltree.Test("{0} BETWEEN {1} AND {2}", column, first, last), isNoText)
}
