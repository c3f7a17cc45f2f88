package expr

import (
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
)

// Integers are computed in 64 bits, of which one is the sign.
const (
	integerBits = 63
	narrowBits  = 31
)

func (w *Writer) plus(args []operand) operand {
	if len(args) == 1 {
		return w.number(args[0])
	}
	a, b := args[0], args[1]
	switch {
	case a.kind().IsMoment() && isSQLInterval(b):
		return w.failf(noDuration, b)
	case a.kind().IsMoment(), isAmountOfTime(b):
		return w.shifted(a, "+", b)
	case b.kind().IsMoment(), isAmountOfTime(a):
		return w.shifted(b, "+", a)
	}
	return w.arithmetic(a, "+", b)
}

func (w *Writer) minus(args []operand) operand {
	if len(args) == 1 {
		return w.negated(w.number(args[0]))
	}
	a, b := args[0], args[1]
	isSpelledMoment := b.isText() && !isAmountOfTime(b) && !w.spellsNumber(b)
	switch {
	case a.kind().IsMoment() && isSQLInterval(b):
		return w.failf(noDuration, b)
	case b.kind().IsMoment(), a.kind().IsMoment() && isSpelledMoment:
		return w.daysBetween(w.meet(a, b))
	case a.kind().IsMoment(), isAmountOfTime(b):
		return w.shifted(a, "-", b)
	}
	return w.arithmetic(a, "-", b)
}

func (w *Writer) spellsNumber(o operand) bool {
	if o.constant == nil {
		return false
	}
	_, isNumber := w.readNumber(*o.constant)
	return isNumber
}

func (w *Writer) multiply(a, b operand) operand { return w.arithmetic(a, "*", b) }

// divide never gives an integer: 1 / 2 is 0.5.
func (w *Writer) divide(a, b operand) operand {
	w.mayLack = w.mayLack || !isNonZero(b)
	return w.arithmetic(a, "/", b)
}

func isNonZero(o operand) bool { return o.constant != nil && value.SpellNumber(*o.constant) != "0" }

// quotient divides, and drops the fraction.
func (w *Writer) quotient(a, b operand) operand {
	a, b = w.number(a), w.number(b)
	if !a.kind().IsInteger() || !b.kind().IsInteger() {
		return w.toInteger(w.divide(a, b))
	}
	return w.checked(sql.Infix("/", w.wide(a), w.divisor(b)), w.bitsOf(a)+1)
}

// remainder has the sign of a.
func (w *Writer) remainder(a, b operand) operand {
	a, b = w.number(a), w.number(b)
	if !a.kind().IsInteger() || !b.kind().IsInteger() {
		return w.arithmetic(a, "-", w.multiply(b, w.quotient(a, b)))
	}
	result := typed(sql.Infix("%", w.wide(a), w.divisor(b)), value.BigInt)
	result.bits = w.bitsOf(b)
	return result
}

func (w *Writer) divisor(o operand) *sql.Expr {
	if isNonZero(o) {
		return o.SQL
	}
	w.mayLack = true
	return sql.Form("nullif({0}, 0)", o.SQL)
}

// number returns an operand that must be a number.
func (w *Writer) number(o operand) operand {
	switch {
	case o.kind().IsNumber():
		return o
	case o.isQuoted():
		return w.mustRead(*o.constant, value.Decimal)
	case o.isText() && w.Typing != Strict:
		return w.toDecimal(o)
	case o.isText():
		w.failf("%s is no number: convert it, with decimal(), or if it spells a date, with date()", o)
	default:
		w.failf("%s is no number", o)
	}
	return typed(sql.Null, value.BigInt)
}

// integer returns an operand that must be a whole number.
func (w *Writer) integer(o operand) operand {
	if o.isText() && o.constant == nil && w.Typing != Strict {
		return w.toInteger(o)
	}
	o = w.number(o)
	if !o.kind().IsInteger() {
		w.failf("%s may not be a whole number: convert it, with integer()", o)
	}
	return o
}

func (w *Writer) arithmetic(a operand, symbol string, b operand) operand {
	a, b = w.number(a), w.number(b)
	switch {
	case w.err != nil:
		return a
	case a.kind().IsInteger() && b.kind().IsInteger() && symbol != "/":
		return w.ofIntegers(a, symbol, b)
	}
	return w.settled(w.Arithmetic(w.asNumber(a), symbol, w.asNumber(b)))
}

// ofIntegers is written as by hand. It cannot overflow if the operands are narrow enough.
func (w *Writer) ofIntegers(a operand, symbol string, b operand) operand {
	bits := max(w.bitsOf(a), w.bitsOf(b)) + 1
	if symbol == "*" {
		bits = w.bitsOf(a) + w.bitsOf(b) + 1
	}
	left, right := a.uncheckedSQL(), b.uncheckedSQL()
	if w.isPostgres() && !isWide(b) {
		left = w.wide(a)
	}
	return w.checked(sql.Infix(symbol, left, right), bits)
}

func (o operand) uncheckedSQL() *sql.Expr {
	if o.unchecked != nil {
		return o.unchecked
	}
	return o.SQL
}

// isWide reports whether PostgreSQL takes an integer for a bigint. It does not so take a small constant.
func isWide(o operand) bool { return o.kind() == value.BigInt && o.constant == nil }

// wide returns an integer in a type that has all 64 bits.
func (w *Writer) wide(o operand) *sql.Expr {
	if !w.isPostgres() || isWide(o) {
		return o.SQL
	}
	return sql.Cast(o.SQL, "bigint")
}

func (w *Writer) bitsOf(o operand) int {
	switch {
	case o.bits != 0:
		return o.bits
	case o.kind() != value.BigInt && w.isPostgres(): // in SQLite, any column can hold any integer
		return narrowBits
	}
	return integerBits
}

// checked returns the result of integer arithmetic. Where PostgreSQL reports an overflow, SQLite goes
// on with a double, and so gives one in the end.
func (w *Writer) checked(result *sql.Expr, bits int) operand {
	o := typed(result, value.BigInt)
	o.bits, o.unchecked = min(bits, integerBits), result
	if bits <= integerBits {
		return o
	}
	w.mayFail = true
	if !w.isPostgres() {
		abort := w.overflow("an integer needs more than 64 bits")
		o.SQL = sql.Case(sql.When(sql.Test("typeof({0}) = 'real'", result), abort), sql.Else(result))
	}
	return o
}

// overflow aborts a SQLite statement.
func (w *Writer) overflow(cause string) *sql.Expr {
	message := "overflow: " + cause
	if w.Place != "" {
		message = w.Place + ": " + message
	}
	return value.SQLite.Abort(message, nil)
}

// asNumber returns an operand for arithmetic that is not on integers alone.
func (w *Writer) asNumber(o operand) xsd.Number {
	switch {
	case o.unsettled != nil:
		return *o.unsettled
	case o.kind().IsInteger():
		return xsd.Ranked(o.SQL, value.IntegerRank)
	case o.constant != nil && o.kind() == value.Decimal:
		n := xsd.Ranked(o.SQL, value.DecimalRank)
		n.Scale = w.Places(sql.Text(value.SpellNumber(*o.constant)))
		return n
	}
	return w.Operand(w.kept(o).Expr)
}

// settled returns the result of such arithmetic. Only a float has a range that data comes near.
func (w *Writer) settled(n xsd.Number) operand {
	o := operand{Expr: value.Expr{SQL: n.SQL, Type: value.Type{Kind: value.Decimal}}, unsettled: &n}
	switch {
	case n.Ranks[0] >= value.FloatRank:
		o.Expr, w.mayFail = w.Result(n), true
	case !w.isPostgres() || n.Scale == nil:
		o.SQL = w.Settled(n)
	}
	return o
}

func (w *Writer) negated(o operand) operand {
	if o.kind().IsInteger() {
		negative := o.uncheckedSQL()
		if w.isPostgres() {
			negative = w.wide(o)
		}
		return w.checked(sql.Form("(-{0})", negative), w.bitsOf(o)+1)
	}
	return w.settled(w.Unary("-", w.asNumber(o)))
}

func (w *Writer) abs(o operand) operand {
	o = w.number(o)
	if !o.kind().IsInteger() {
		return w.settled(w.Unary("ABS", w.asNumber(o)))
	}
	result := typed(sql.Call("abs", w.wide(o)), value.BigInt)
	result.bits = min(w.bitsOf(o)+1, integerBits)
	w.mayFail = w.mayFail || w.bitsOf(o) == integerBits // both engines report it for the least integer
	return result
}

// rounding is round, ceil or floor, which keep the type.
func rounding(operator string) writer {
	return unary(func(w *Writer, o operand) operand {
		o = w.number(o)
		if o.kind().IsInteger() {
			return o
		}
		rounded := w.Unary(operator, w.withoutError(o))
		if rounded.Ranks[0] == value.DecimalRank {
			return typed(rounded.SQL, value.Decimal)
		}
		return typed(w.Engine.Cast(value.Expr{SQL: rounded.SQL, Type: value.Type{Kind: value.Decimal}}, value.Type{Kind: value.Double}), value.Double)
	})
}

// withoutError is asNumber for a number whose rounding errors must be gone.
func (w *Writer) withoutError(o operand) xsd.Number {
	if o.kind().IsFloat() {
		return w.Operand(w.kept(o).Expr)
	}
	return xsd.Ranked(o.SQL, value.DecimalRank)
}
