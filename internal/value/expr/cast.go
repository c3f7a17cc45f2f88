package expr

import (
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// A cast gives no value for text that spells none of the type.

func (w *Writer) toText(o operand) operand { return typed(w.text(o), value.Text) }

func (w *Writer) lexical(o operand) operand {
	return typed(w.Engine.Lexical(w.kept(o).Expr), value.Text)
}

func (w *Writer) toBoolean(o operand) operand {
	switch {
	case o.kind() == value.Boolean:
		return o
	case o.kind().IsNumber():
		return typed(sql.Test("{0} <> 0", o.SQL), value.Boolean)
	case o.kind() != value.Text:
		return w.failf("%s cannot be converted to a boolean", o)
	}
	w.mayLack = true
	return typed(w.ParseBoolean(o.SQL), value.Boolean)
}

// toInteger drops a fraction.
func (w *Writer) toInteger(o operand) operand {
	if o.kind().IsInteger() {
		return o
	}
	whole := w.Truncated(w.withoutError(w.toNumber(o)))
	if w.isPostgres() {
		whole = sql.Cast(whole, "bigint")
	}
	return w.checked(whole, integerBits+1)
}

func (w *Writer) toDecimal(o operand) operand { return w.converted(w.toNumber(o), value.Decimal) }

func (w *Writer) toDouble(o operand) operand {
	o = w.toNumber(o)
	w.mayFail = w.mayFail || o.kind() == value.Decimal
	return w.converted(o, value.Double)
}

func (w *Writer) converted(o operand, kind value.Kind) operand {
	if o.kind() == kind || w.err != nil {
		return o
	}
	return typed(value.Convert(w.Engine, w.kept(o).Expr, value.Type{Kind: kind}), kind)
}

// toNumber returns a number of any type.
func (w *Writer) toNumber(o operand) operand {
	switch {
	case o.kind().IsNumber():
		return o
	case o.kind() == value.Boolean:
		return w.smallInteger(sql.Cast(o.SQL, "integer"))
	case o.isQuoted():
		return w.mustRead(*o.constant, value.Decimal)
	case o.kind() != value.Text && o.kind() != value.Other:
		w.failf("%s cannot be converted to a number", o)
		return typed(sql.Null, value.Decimal)
	}
	w.mayLack = true
	return typed(w.ParseNumber(w.text(o), value.DoubleRank), value.Decimal)
}

// toDate gives the day of an instant in UTC.
func (w *Writer) toDate(o operand) operand {
	if o.kind() == value.Date {
		return o
	}
	instant := w.instant(o).SQL
	if w.isPostgres() {
		return typed(sql.Cast(instant, "date"), value.Date)
	}
	return typed(sql.Form("substr({0}, 1, 10)", instant), value.Date)
}

// instant returns a moment as a timestamp in UTC.
func (w *Writer) instant(o operand) operand {
	timestamp := value.Type{Kind: value.Timestamp}
	switch {
	case o.isQuoted():
		return typed(w.kept(w.mustRead(*o.constant, value.Timestamp)).SQL, value.Timestamp)
	case o.kind() == value.TimestampTZ && w.isPostgres():
		return typed(sql.Form("timezone('UTC', {0})", w.kept(o).SQL), value.Timestamp)
	case o.kind().IsMoment():
		return typed(value.Convert(w.Engine, w.kept(o).Expr, timestamp), value.Timestamp)
	case o.kind() != value.Text:
		return w.failf("%s is no date or instant", o)
	}
	w.mayLack = true
	if w.isPostgres() {
		return typed(sql.Form("timezone('UTC', CAST({0} AS timestamptz))", w.Engine.Instant(o.SQL)), value.Timestamp)
	}
	return typed(w.Engine.Instant(o.SQL), value.Timestamp)
}
