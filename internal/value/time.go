package value

import (
	"time"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// times is dates, instants and times of day.
type times struct{}

func (times) holding(constant logic.Term) (kinds kindSet, own Kind) {
	return setIf(isTime(time.DateOnly, constant.Text), Date) | setIf(isTime(time.DateTime, constant.Text), Timestamp), Unknown
}

func isTime(layout, text string) bool {
	if len(text) != len(layout) {
		return false
	}
	parsed, err := time.Parse(layout, text)
	return err == nil && parsed.Year() > 0
}

func (times) common(a, b Type) Type {
	if a.Kind == b.Kind {
		return Type{Kind: a.Kind}
	}
	return TextType
}

func (times) literal(_ Engine, constant logic.Term, _ Type) *sqltree.Expr {
	return sqltree.Text(constant.Text)
}

func (times) text(engine Engine, e Expr) *sqltree.Expr {
	if engine == SQLite {
		return engine.printed(e.SQL)
	}
	switch e.Type.Kind {
	case Date, Timestamp: // a cast would follow the reader's DateStyle
		return sqltree.Form("replace(to_json({0}) #>> '{}', 'T', ' ')", e.SQL)
	case TimestampTZ:
		return sqltree.Form(`regexp_replace(replace(to_json({0}) #>> '{}', 'T', ' '), {1}, E'\\1\\2')`, e.SQL, sqltree.Text("([+-][0-9]{2}):00( BC)?$"))
	}
	return engine.printed(e.SQL)
}

func (t times) lexical(engine Engine, e Expr) *sqltree.Expr {
	switch {
	case engine == Postgres && e.Type.Kind != Time:
		return sqltree.Operation("to_json({0}) #>> '{}'", e.SQL)
	case e.Type.Kind == Timestamp:
		return sqltree.Form("replace({0}, ' ', 'T')", e.SQL)
	}
	return t.text(engine, e)
}

func (times) cast(engine Engine, e Expr, to Type) *sqltree.Expr { return engine.plainCast(e, to) }
