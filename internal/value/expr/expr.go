// Package expr gives the expressions of conditions their types, and writes their SQL for both engines.
//
// One function does both for each operator, so a type is found by writing the SQL and dropping it.
// No type depends on the engine. NULL is no value, as after a division by zero.
package expr

import (
	"fmt"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Typing says what text may stand for.
type Typing uint8

const (
	// Strict text is no number.
	Strict Typing = iota
	// Loose text is read as a number where it meets one, as RDF literals and quoted facts are.
	Loose
	// Unseen text comes from columns whose types are not known, since there is no database to ask.
	Unseen
)

// Writer writes one expression at a time. It is not safe for concurrent use.
type Writer struct {
	xsd.Functions
	Typing Typing
	// Place says where the expression was written, for the message of an overflow.
	Place string
	// Now, if set, is the timestamp that now() gives. Otherwise the database's clock is read.
	Now *sql.Expr

	// err is the first failure.
	err error
	// mayFail is set once SQL has been written that an overflow can abort, and mayLack once SQL has
	// been written that can give no value.
	mayFail, mayLack bool
}

// Result is an expression that has been written.
type Result struct {
	value.Expr
	// MayFail is set if an overflow can abort the statement.
	MayFail bool
	// MayLack is set if it can be NULL though no argument is.
	MayLack bool
}

// Input is an argument of an expression.
type Input struct {
	value.Expr
	// As is the type that the expression was checked with. A pass may have changed which column is read.
	As value.Type
}

// operand is a part of an expression.
type operand struct {
	value.Expr
	// constant is set for one that was written. It can still be read as another type.
	constant *logic.Term
	// isPresent is set for the present moment, which lies well within the calendar.
	isPresent bool
	// bits, unless 0, is how many an integer needs beside its sign.
	bits int
	// unchecked is the SQL of integer arithmetic without its test for an overflow, and unsettled other
	// arithmetic with its rounding errors. Further arithmetic goes on from these.
	unchecked *sql.Expr
	unsettled *xsd.Number
}

func typed(e *sql.Expr, kind value.Kind) operand {
	return operand{Expr: value.Expr{SQL: e, Type: value.Type{Kind: kind}}}
}

func (o operand) kind() value.Kind { return o.Type.Kind }

// String names the operand in a message.
func (o operand) String() string {
	if o.constant != nil {
		return o.constant.String()
	}
	if d := value.DefinitionOf(o.Type); d.Name != "" {
		return "a value of type " + d.Name
	}
	if o.kind() == value.Other {
		return "a value of type " + o.Type.Label()
	}
	return "a value of type " + value.Type{Kind: o.kind()}.Label()
}

// Value writes an expression whose value is kept.
func (w *Writer) Value(e *logic.Expression, inputs []Input) (Result, error) {
	return w.result(func() operand { return w.kept(w.write(e, inputs)) })
}

// Test writes a condition.
func (w *Writer) Test(e *logic.Expression, inputs []Input) (Result, error) {
	return w.result(func() operand { return w.truth(w.write(e, inputs)) })
}

func (w *Writer) result(write func() operand) (Result, error) {
	w.err, w.mayFail, w.mayLack = nil, false, false
	o := write()
	if w.err != nil {
		return Result{Expr: value.Expr{SQL: sql.Null}}, w.err
	}
	if o.SQL == sql.Null { // PostgreSQL could not tell its type
		o.SQL, w.mayLack = value.Null(w.Engine, o.Type), true
	}
	return Result{Expr: o.Expr, MayFail: w.mayFail, MayLack: w.mayLack}, nil
}

// mostSQL bounds the SQL of an expression, which doubles wherever a function repeats its argument.
const mostSQL = 1 << 20

func (w *Writer) write(e *logic.Expression, inputs []Input) operand {
	switch {
	case e.Argument > 0:
		return w.input(inputs[e.Argument-1])
	case e.Operator == "":
		return w.constant(e.Constant)
	case datarange.IsTest(e):
		return w.within(e, inputs)
	}
	args := make([]operand, len(e.Operands))
	for i, next := range e.Operands {
		args[i] = w.write(next, inputs)
	}
	if err := CheckCall(e.Operator, len(args)); err != nil {
		return w.failf("%w", err)
	}
	if w.err != nil {
		return args[0]
	}
	result := w.call(e.Operator, args)
	if result.SQL == sql.Null {
		result.SQL, w.mayLack = sql.Cast(sql.Null, sqlType(w.Engine, result.Type)), true
	}
	if result.SQL.Size() > mostSQL {
		return w.failf("the expression is nested too deeply: compute a part of it in a rule of its own")
	}
	return result
}

// sqlType returns a name that a cast takes. SQLite has none for a decimal.
func sqlType(engine value.Engine, t value.Type) string {
	if name := engine.TypeName(t); name != "" {
		return name
	}
	return "NUMERIC"
}

// failf notes that the expression is wrong whatever the data. What it returns is never used.
func (w *Writer) failf(format string, args ...any) operand {
	if w.err == nil {
		w.err = fmt.Errorf(format, args...)
	}
	return typed(sql.Null, value.Text)
}

// input returns an argument in the type that it was checked with. No conversion can fail, since the
// database may try it on rows that a join then drops.
func (w *Writer) input(in Input) operand {
	own := operand{Expr: in.Expr}
	switch from, to := own.kind(), in.As.Kind; {
	case from == to && (to != value.Text || value.IsDefined(in.Type) == value.IsDefined(in.As)):
		return own
	case to == value.Text:
		return operand{Expr: value.Expr{SQL: w.text(own), Type: in.As}}
	case from.IsNumber() && to.IsInteger(), from.IsMoment() && from > to:
		return own
	case from == value.Text && to.IsNumber():
		own = w.toDecimal(own)
		return w.input(Input{own.Expr, in.As})
	case from == value.Text && to == value.Date:
		return w.toDate(own)
	case from == value.Text && to.IsMoment():
		return w.instant(own)
	}
	return operand{Expr: value.Expr{SQL: value.Convert(w.Engine, in.Expr, in.As), Type: in.As}}
}

// kept returns an operand as a column holds it.
func (w *Writer) kept(o operand) operand {
	switch {
	case o.constant != nil:
		constants := value.Constants{Engine: w.Engine}
		o.SQL = constants.Typed(*o.constant, o.Type)
	case o.kind() == value.Decimal && o.unsettled != nil && w.isPostgres():
		o.SQL = sql.Call("trim_scale", o.SQL)
	case o.kind() == value.Decimal && o.unsettled != nil:
		o.Expr = w.Result(*o.unsettled)
	}
	return o
}

func (w *Writer) isPostgres() bool { return w.Engine == value.Postgres }
