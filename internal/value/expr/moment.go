package expr

import (
	"fmt"
	"strconv"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
)

// Moments are computed in UTC, so every day has 24 hours. In SQLite they are text: 2024-12-31, or
// 2024-12-31 23:59:59 and any fraction, which is set aside since SQLite's functions would round it.

// Clock returns the time as a timestamp: in PostgreSQL that at which the transaction began, and in
// SQLite that of the statement.
func Clock(engine value.Engine) *sql.Expr {
	if engine == value.Postgres {
		return sql.Form("timezone('UTC', now())")
	}
	return sql.Form("rtrim(rtrim(strftime('%Y-%m-%d %H:%M:%f', 'now'), '0'), '.')")
}

func (w *Writer) now([]operand) operand {
	now := typed(w.Now, value.Timestamp)
	if w.Now == nil {
		now.SQL = Clock(w.Engine)
	}
	now.isPresent = true
	return now
}

func (w *Writer) today([]operand) operand {
	today := w.toDate(w.now(nil))
	if w.Now == nil && !w.isPostgres() {
		today.SQL = sql.Form("date('now')")
	}
	today.isPresent = true
	return today
}

// moment returns a date as it is, and anything else as an instant.
func (w *Writer) moment(o operand) operand {
	if o.isQuoted() {
		o = w.mustRead(*o.constant, value.Date)
	}
	if o.kind() == value.Date {
		return operand{Expr: w.kept(o).Expr}
	}
	return w.instant(o)
}

// field is a function that gives a whole number within a moment.
func field(name string, within xsd.Field) writer {
	return unary(func(w *Writer, o operand) operand {
		if o.kind() != value.Date || within.IsOfTime() {
			o = w.instant(o)
		}
		w.mayLack = true // the infinities have none
		return w.smallInteger(w.Engine.Let("_moment", w.kept(o).SQL, func(m *sql.Expr) *sql.Expr {
			if w.isPostgres() {
				return sql.If(sql.Call("isfinite", m), sql.Form("CAST(extract("+name+" FROM {0}) AS integer)", m))
			}
			return sql.If(isSQLiteMoment(m), within.Of(m))
		}))
	})
}

func isSQLiteMoment(m *sql.Expr) *sql.Expr { return sql.Test("{0} GLOB '????-??-??*'", m) }

func (w *Writer) seconds(o operand) operand {
	w.mayLack = true
	if w.isPostgres() {
		return typed(sql.Form("trim_scale(CAST(extract(second FROM {0}) AS numeric))", w.instant(o).SQL), value.Decimal)
	}
	return typed(sql.Form("CAST(nullif(substr({0}, 18), '') AS NUMERIC)", w.instant(o).SQL), value.Decimal)
}

// shifted adds a duration or whole days to a moment, or takes them away.
func (w *Writer) shifted(m operand, symbol string, by operand) operand {
	isPresent := m.isPresent
	m = w.moment(m)
	switch {
	case isInterval(by):
		w.mayFail = true
		return typed(sql.Infix(symbol, w.instant(m).SQL, by.SQL), value.Timestamp)
	case !isAmountOfTime(by):
		by = w.integer(by)
	}
	if w.err != nil {
		return m
	}
	if by.constant == nil {
		w.mayFail = true
		return w.byDays(m, symbol, by.SQL)
	}
	d, isDuration := parseDuration(by.constant.Text)
	if !isDuration {
		const most = 3_000_000
		days, _ := strconv.Atoi(value.SpellNumber(*by.constant)) // it is a bigint
		if days < -most || days > most {
			return w.failf("%s days are more than the calendar has", by)
		}
		d.seconds = days * secondsInDay
	}
	if symbol == "-" {
		d = d.negated()
	}
	// SQLite's calendar ends with the year 9999, which data does reach. PostgreSQL's is far longer.
	const monthsInMillennium, secondsInMillennium = 12_000, 365_000 * secondsInDay
	staysWithin := isPresent && max(d.months, -d.months) < monthsInMillennium && max(d.seconds, -d.seconds) < secondsInMillennium
	w.mayFail = w.mayFail || !w.isPostgres() && !staysWithin
	if d.seconds%secondsInDay != 0 {
		m = w.instant(m)
	}
	if w.isPostgres() {
		return postgresShifted(m, d)
	}
	m.isPresent = staysWithin
	return w.sqliteShifted(m, func(whole *sql.Expr) []*sql.Expr { return sqliteModifiers(whole, d) })
}

func (w *Writer) byDays(m operand, symbol string, days *sql.Expr) operand {
	switch {
	case !w.isPostgres():
		if symbol == "-" {
			days = sql.Form("(-{0})", days)
		}
		w.mayLack = true
		shifted := w.sqliteShifted(m, func(*sql.Expr) []*sql.Expr { return []*sql.Expr{sql.Operation("{0} || ' days'", days)} })
		shifted.SQL = sql.If(sql.IsNotNull(days), shifted.SQL)
		return shifted
	case m.kind() == value.Date:
		return typed(sql.Infix(symbol, m.SQL, sql.Cast(days, "integer")), value.Date)
	}
	return typed(sql.Infix(symbol, m.SQL, sql.Operation("{0} * interval '1 day'", days)), value.Timestamp)
}

func postgresShifted(m operand, d duration) operand {
	symbol := "+"
	if d.months < 0 || d.seconds < 0 {
		symbol, d = "-", d.negated()
	}
	days := d.seconds / secondsInDay
	if m.kind() == value.Date && d.months == 0 {
		return typed(sql.Infix(symbol, m.SQL, sql.Int(days)), value.Date)
	}
	amount := fmt.Sprint(days, " days")
	if d.months != 0 {
		amount = fmt.Sprint(d.months, " months ", amount)
	}
	if rest := d.seconds % secondsInDay; rest != 0 {
		amount = fmt.Sprint(amount, " ", rest, " seconds")
	}
	shifted := sql.Infix(symbol, m.SQL, sql.Cast(sql.Text(amount), "interval"))
	if m.kind() == value.Date {
		shifted = sql.Cast(shifted, "date")
	}
	return typed(shifted, m.kind())
}

// sqliteModifiers returns those that add a duration. SQLite would carry 31 February over into March,
// where XML Schema and PostgreSQL stop at the end of the month.
func sqliteModifiers(whole *sql.Expr, d duration) []*sql.Expr {
	var modifiers []*sql.Expr
	if d.months != 0 {
		months := sql.Text(fmt.Sprintf("%+d months", d.months))
		back := sql.Operation("iif(strftime('%d', {0}, {1}) = strftime('%d', {0}), 0, -strftime('%d', {0}, {1})) || ' days'", whole, months)
		modifiers = append(modifiers, months, back)
	}
	if d.seconds%secondsInDay != 0 {
		return append(modifiers, sql.Text(fmt.Sprintf("%+d seconds", d.seconds)))
	}
	return append(modifiers, sql.Text(fmt.Sprintf("%+d days", d.seconds/secondsInDay)))
}

// sqliteShifted applies modifiers to a moment. The infinities stay as they are.
func (w *Writer) sqliteShifted(m operand, modifiers func(whole *sql.Expr) []*sql.Expr) operand {
	shifted := w.Engine.Let("_moment", m.SQL, func(x *sql.Expr) *sql.Expr {
		function, whole := "date", x
		if m.kind() != value.Date {
			function, whole = "datetime", sql.Form("substr({0}, 1, 19)", x)
		}
		result := sql.Call(function, append([]*sql.Expr{whole}, modifiers(whole)...)...)
		if m.kind() != value.Date {
			result = sql.Operation("{0} || substr({1}, 20)", result, x)
		}
		if m.isPresent {
			return result
		}
		beyond := sql.Case(
			sql.When(sql.IsNotNull(sql.Call(function, whole)), w.overflow("a date lies beyond the year 9999")),
			sql.When(sql.Test("{0} IN ('infinity', '-infinity')", x), x))
		return sql.Coalesce(result, beyond)
	})
	w.mayLack = true
	return typed(shifted, m.kind())
}

// daysBetween is a - b. Between instants, days have a fraction.
func (w *Writer) daysBetween(a, b operand) operand {
	a, b = w.moment(a), w.moment(b)
	w.mayLack = true
	w.mayFail = w.mayFail || w.isPostgres() // for an infinity
	if a.kind() == value.Date && b.kind() == value.Date {
		if w.isPostgres() {
			return w.smallInteger(sql.Infix("-", a.SQL, b.SQL))
		}
		return w.smallInteger(sql.Form("CAST(julianday({0}) - julianday({1}) AS INTEGER)", a.SQL, b.SQL))
	}
	later, earlier := w.instant(a).SQL, w.instant(b).SQL
	seconds := sql.Form("CAST(extract(epoch FROM {0} - {1}) AS numeric)", later, earlier)
	if !w.isPostgres() {
		seconds = sql.Form("(SELECT round(unixepoch(substr(_a, 1, 19)) - unixepoch(substr(_b, 1, 19))"+
			" + (substr(_a, 20) - substr(_b, 20)), 6) FROM (SELECT {0} AS _a, {1} AS _b))", later, earlier)
	}
	return w.settled(w.Arithmetic(xsd.Ranked(seconds, value.DecimalRank), "/", xsd.Ranked(sql.Int(secondsInDay), value.IntegerRank)))
}
