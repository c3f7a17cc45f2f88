package expr

import (
	"math/bits"
	"strconv"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// constant returns one in the type that it has by itself.
func (w *Writer) constant(t logic.Term) operand {
	switch rank := value.RankOf(t.Datatype); {
	case value.IsNumber(t) && rank >= value.FloatRank && value.Fits(t, value.Double):
		return w.literal(t, value.Double)
	case value.IsNumber(t) && rank == value.IntegerRank && value.Fits(t, value.BigInt):
		return w.literal(t, value.BigInt)
	case value.IsNumber(t):
		return w.literal(t, value.Decimal)
	case t.Datatype == logic.XSD+"boolean":
		return w.mustRead(t, value.Boolean)
	case t.Datatype == logic.XSD+"date":
		return w.mustRead(t, value.Date)
	case value.IsMomentDatatype(t.Datatype):
		return w.mustRead(t, value.Timestamp)
	}
	return w.literal(t, value.Text)
}

// literal returns a constant as a value of a kind that holds it.
func (w *Writer) literal(t logic.Term, kind value.Kind) operand {
	constants := value.Constants{Engine: w.Engine}
	o := typed(constants.Untyped(t, value.Type{Kind: kind}), kind)
	o.constant = &t
	if kind.IsInteger() {
		n, _ := strconv.ParseInt(value.SpellNumber(t), 10, 64) // the kind holds it
		o.bits = max(1, bits.Len64(uint64(max(n, -n))))
	}
	return o
}

// read returns a constant as a value of a kind, or of a wider one of its family, if it is one.
func (w *Writer) read(t logic.Term, kind value.Kind) (operand, bool) {
	if kind.IsNumber() {
		return w.readNumber(t)
	}
	if kind == value.Text {
		return w.literal(logic.Typed(t.Text, ""), kind), true
	}
	spelled, isValue := value.Spell(t, kind)
	if !isValue && kind == value.Date {
		return w.read(t, value.Timestamp)
	}
	if !isValue {
		return operand{}, false
	}
	if kind == value.Boolean {
		return w.literal(value.BooleanTerm(spelled == "true"), kind), true
	}
	return w.literal(logic.Typed(spelled, ""), kind), true
}

func (w *Writer) readNumber(t logic.Term) (operand, bool) {
	if value.IsNumber(t) {
		return w.constant(t), true
	}
	for _, rank := range []value.Rank{value.IntegerRank, value.DecimalRank, value.DoubleRank} {
		if rank.Has(t.Text) {
			return w.constant(logic.Typed(t.Text, rank.Datatype())), true
		}
	}
	return operand{}, false
}

// mustRead is read for a constant that makes the expression wrong unless it is such a value.
func (w *Writer) mustRead(t logic.Term, kind value.Kind) operand {
	o, isValue := w.read(t, kind)
	if !isValue {
		return w.failf("%s is no value of type %s", t, value.Type{Kind: kind}.Label())
	}
	return o
}

// readAs returns a constant as a value of the type that it meets.
func (w *Writer) readAs(t logic.Term, as value.Type) operand {
	if !value.IsDefined(as) {
		return w.mustRead(t, as.Kind)
	}
	own := value.Expr{SQL: sql.Text(t.Text), Type: value.Unmodified(as)}
	if as.Kind == value.Other { // the database reads it, and refuses the statement if it is no such value
		own.SQL = w.Engine.Cast(own, own.Type)
	}
	return operand{Expr: own}
}

// isText reports whether an operand is text that has no order or equality of its own.
func (o operand) isText() bool { return o.kind() == value.Text && !value.IsDefined(o.Type) }

// isQuoted reports whether an operand is a constant that says nothing of its type.
func (o operand) isQuoted() bool { return o.constant != nil && o.kind() == value.Text }
