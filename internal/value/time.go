package value

import (
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// times is dates, instants and times of day. Dates and instants are moments, which compare with each
// other. SQLite holds each as its text, which for the years 1 to 9999 is ordered as the values are.
type times struct{}

// IsMoment reports whether k is a kind of date or instant.
func (k Kind) IsMoment() bool { return Date <= k && k <= TimestampTZ }

// holding takes a constant that has not been read only in the kind's own spelling. It may be part of an
// IRI, which is its text.
func (times) holding(constant logic.Term) (kinds kindSet, own Kind) {
	if m, ok := parseMoment(constant.Text); ok {
		for kind := Date; kind <= TimestampTZ; kind++ {
			kinds |= setIf(m.text(kind) == constant.Text || readKind(constant).IsMoment() && m.isOf(kind), kind)
		}
		return kinds, Unknown
	}
	return setIf(isSpelling(constant, Time), Time), Unknown
}

func (times) common(a, b Type) Type {
	if a.Kind.IsMoment() != b.Kind.IsMoment() {
		return TextType
	}
	return Type{Kind: max(a.Kind, b.Kind)}
}

func (times) literal(_ Engine, constant logic.Term, t Type) *sqltree.Expr {
	spelled, _ := Spell(constant, t.Kind) // the type holds it
	return sqltree.Text(spelled)
}

func (t times) text(engine Engine, e Expr) *sqltree.Expr {
	switch kind := e.Type.Kind; {
	case engine == SQLite || kind == Time:
		return engine.printed(e.SQL)
	case kind == Date:
		return isoText(e.SQL)
	case kind == Timestamp:
		return sqltree.Form("replace({0}, 'T', ' ')", isoText(e.SQL))
	}
	return sqltree.Call("regexp_replace", t.text(engine, withoutZone(e)), sqltree.Text(":[0-9]{2}:[0-9.]+"), sqltree.Text(`\&+00`))
}

// isoText prints a date or a timestamp in PostgreSQL, where a cast would follow the reader's DateStyle.
func isoText(e *sqltree.Expr) *sqltree.Expr { return sqltree.Operation("to_json({0}) #>> '{}'", e) }

func (t times) lexical(engine Engine, e Expr) *sqltree.Expr {
	switch kind := e.Type.Kind; {
	case engine == SQLite && kind == Timestamp:
		return sqltree.Form("replace({0}, ' ', 'T')", e.SQL)
	case engine == SQLite || kind == Time:
		return t.text(engine, e)
	case kind == TimestampTZ:
		return sqltree.Operation("{0} || CASE WHEN isfinite({1}) THEN 'Z' ELSE '' END", t.lexical(engine, withoutZone(e)), e.SQL)
	}
	const beforeChrist = "to_char(extract(year FROM {0}) + 1, 'FM0000') || rtrim(substr({1}, 5), ' BC')"
	return sqltree.Form("CASE WHEN {0} < '0001-01-01' AND isfinite({0}) THEN "+beforeChrist+" ELSE {1} END", e.SQL, isoText(e.SQL))
}

func (times) cast(engine Engine, e Expr, to Type) *sqltree.Expr {
	switch from := e.Type.Kind; {
	case engine == SQLite && e.Type == MomentText:
		return ReadStored(Expr{e.SQL, to})
	case engine == SQLite && from == Date && to.Kind == Timestamp:
		return engine.Let("_day", e.SQL, func(day *sqltree.Expr) *sqltree.Expr {
			return sqltree.Form("CASE WHEN {0} GLOB '????-??-??' THEN {0} || ' 00:00:00' ELSE {0} END", day)
		})
	case engine == Postgres && from.IsMoment() && from != TimestampTZ && to.Kind == TimestampTZ:
		return sqltree.Form("timezone('UTC', {0})", Convert(engine, e, Type{Kind: Timestamp}))
	}
	return engine.plainCast(e, to)
}

// withoutZone returns a PostgreSQL instant as a timestamp in UTC. A cast would take the reader's zone.
func withoutZone(e Expr) Expr {
	return Expr{sqltree.Form("timezone('UTC', {0})", e.SQL), Type{Kind: Timestamp}}
}

// comparableMoments is Comparable for two of PostgreSQL's. It leaves the first as it is, for its index.
// A date and a timestamp compare as they are, whatever the session's zone.
func comparableMoments(a, b Expr) (left, right *sqltree.Expr) {
	switch firstHasZone, secondHasZone := a.Type.Kind == TimestampTZ, b.Type.Kind == TimestampTZ; {
	case firstHasZone && !secondHasZone:
		return a.SQL, Postgres.Cast(b, Type{Kind: TimestampTZ})
	case secondHasZone && !firstHasZone:
		return a.SQL, withoutZone(b).SQL
	}
	return a.SQL, b.SQL
}
