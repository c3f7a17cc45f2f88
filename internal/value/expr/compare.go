package expr

import (
	"slices"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

func comparison(symbol string) writer {
	return binary(func(w *Writer, a, b operand) operand {
		compare := w.order
		if symbol == "=" || symbol == "!=" {
			compare = w.equality
		}
		exact := compare(a, symbol, b)
		if w.isPostgres() || !a.kind().IsNumber() || !b.kind().IsNumber() || !isRounded(a) && !isRounded(b) {
			return typed(exact, value.Boolean)
		}
		// To round is slow in SQLite, and matters only between numbers that are close.
		a, b = unrounded(a), unrounded(b)
		areApart := sql.Test("{0} NOT BETWEEN -1 AND 1", sql.Infix("-", a.SQL, b.SQL))
		return typed(sql.Case(sql.When(areApart, compare(a, symbol, b)), sql.Else(exact)), value.Boolean)
	})
}

func isRounded(o operand) bool { return o.kind() == value.Decimal && o.unsettled != nil }

func unrounded(o operand) operand {
	if isRounded(o) {
		o.SQL = o.unsettled.SQL
	}
	return o
}

// equality holds where a join would match, except that text beside a moment is read as one.
func (w *Writer) equality(a operand, symbol string, b operand) *sql.Expr {
	a, b = w.meet(a, b)
	if a.kind() == value.Boolean && b.SQL == sql.True && symbol == "=" {
		return a.SQL
	}
	if value.NeverEqual(a.Type, b.Type) && w.Typing == Strict {
		return w.incomparable(a, b)
	}
	left, right := w.comparable(a, b)
	switch common := value.Common(a.Type, b.Type); {
	case symbol == "=":
		return value.Equal(left, right, common)
	case common.Kind == value.Other:
		return sql.Not(value.Equal(left, right, common))
	}
	return sql.Compare(left, "<>", right)
}

func (w *Writer) order(a operand, symbol string, b operand) *sql.Expr {
	isNumberAndText := a.kind().IsNumber() && b.isText() && !b.isQuoted() || b.kind().IsNumber() && a.isText() && !a.isQuoted()
	if isNumberAndText && w.Typing == Strict { // as text, 9 would be above 100
		return w.failf("%s and %s have no order: convert one, with decimal() or str()", a, b).SQL
	}
	if a.isText() && b.isText() && a.constant == nil && b.constant == nil && w.Typing == Unseen {
		return w.failf("the order of two columns depends on their types: give --db, or convert one, with decimal() or datetime()").SQL
	}
	a, b = w.meet(a, b)
	common := value.Common(a.Type, b.Type)
	switch {
	case value.NeverEqual(a.Type, b.Type):
		return w.incomparable(a, b)
	case !value.IsOrdered(common):
		return w.failf("the values of type %s have no order", value.DefinitionOf(common).Name).SQL
	}
	left, right := w.comparable(a, b)
	switch {
	case value.IsDefined(common):
		return value.CompareDefined(left, symbol, right, common)
	case common.Kind == value.Text && w.isPostgres():
		return sql.Compare(w.Engine.ByCodePoint(left), symbol, w.Engine.ByCodePoint(right))
	}
	return sql.Compare(left, symbol, right)
}

func (w *Writer) differs(a, b operand) operand {
	if a.constant != nil {
		a, b = b, a
	}
	a = w.kept(a)
	common := value.Common(a.Type, b.Type)
	if b.constant == nil {
		left, right := value.Comparable(w.Engine, a.Expr, b.Expr)
		return typed(sql.Not(value.Equal(left, right, common)), value.Boolean)
	}
	constant := *b.constant
	if spelled, isValue := value.Spell(constant, a.kind()); isValue && a.kind().IsSpelled() {
		constant = value.ReadAs(a.Type)(spelled)
	}
	constants := value.Constants{Engine: w.Engine}
	return typed(sql.Not(sql.Equal(constants.Comparable(a.Expr, constant))), value.Boolean)
}

func (w *Writer) resource(operand) operand { return typed(sql.False, value.Boolean) }

func (w *Writer) precedes(a, b operand) operand {
	a, b = w.kept(a), w.kept(b)
	common := value.Common(a.Type, b.Type)
	left, right := value.Comparable(w.Engine, a.Expr, b.Expr)
	if common.Kind == value.Text {
		left, right = w.Engine.ByCodePoint(left), w.Engine.ByCodePoint(right)
	}
	return typed(value.AnyOrder(value.Expr{SQL: left, Type: common}, value.Expr{SQL: right, Type: common}), value.Boolean)
}

func (w *Writer) incomparable(a, b operand) *sql.Expr {
	return w.failf("%s can never be compared with %s", a, b).SQL
}

// meet reads each of two operands as the type of the other, where it has none of its own.
func (w *Writer) meet(a, b operand) (first, second operand) {
	a = w.beside(a, b)
	return a, w.beside(b, a)
}

func (w *Writer) beside(o, other operand) operand {
	isNumberForLooseText := o.kind().IsNumber() && w.Typing != Strict
	switch {
	case o.constant != nil && other.kind().IsNumber() && isDuration(*o.constant):
		return w.inDays(*o.constant)
	case o.isText() && o.constant == nil && other.kind().IsMoment():
		return w.instant(o)
	case o.isText() && o.constant == nil && other.kind().IsNumber() && w.Typing != Strict:
		return w.toDecimal(o)
	case o.constant == nil, other.isQuoted():
		return o
	case other.isText() && (o.kind().IsMoment() || isNumberForLooseText):
		return o
	case other.kind() == value.Other && !value.IsDefined(other.Type): // SQLite compares it as it is stored
		o.Type = other.Type
		return o
	case other.constant != nil && !o.isQuoted():
		return o
	}
	return w.readAs(*o.constant, other.Type)
}

// comparable returns two operands in forms that = and < compare. A constant gives way to a column, so
// that an index on that serves.
func (w *Writer) comparable(a, b operand) (left, right *sql.Expr) {
	if a.constant != nil && b.constant == nil {
		right, left = w.comparable(b, a)
		return left, right
	}
	if b.constant != nil && a.kind().IsFloat() && value.Fits(*b.constant, a.kind()) {
		constants := value.Constants{Engine: w.Engine}
		return constants.Comparable(a.Expr, *b.constant)
	}
	if b.constant != nil && a.kind() != b.kind() && b.kind().IsMoment() {
		b = w.kept(b)
	}
	if a.constant != nil && a.kind() != value.Text && !a.kind().IsNumber() {
		a = w.kept(a)
	}
	return value.Comparable(w.Engine, a.Expr, b.Expr)
}

// truth returns an operand that must be a condition.
func (w *Writer) truth(o operand) operand {
	if o.kind() != value.Boolean {
		return w.failf("%s is neither true nor false: compare it with something", o)
	}
	return o
}

// choose is if(condition, then, else).
func (w *Writer) choose(args []operand) operand {
	condition := w.truth(args[0]).SQL
	options, common := w.united(args[1:])
	chosen := sql.Form("CASE {0} WHEN TRUE THEN {1} WHEN FALSE THEN {2} END", condition, options[0], options[1])
	return operand{Expr: value.Expr{SQL: chosen, Type: common}}
}

func (w *Writer) coalesce(args []operand) operand {
	options, common := w.united(args)
	return operand{Expr: value.Expr{SQL: sql.Coalesce(options...), Type: common}}
}

// united returns operands in the narrowest type that holds them all.
func (w *Writer) united(args []operand) (options []*sql.Expr, common value.Type) {
	for _, o := range args {
		if !o.isQuoted() {
			common = value.Common(common, value.Unmodified(o.Type))
		}
	}
	args = slices.Clone(args)
	for i, o := range args {
		if o.isQuoted() && common.Kind.IsSpelled() {
			if read, isValue := w.read(*o.constant, common.Kind); isValue {
				args[i] = read
			}
		}
		common = value.Common(common, value.Unmodified(args[i].Type))
	}
	for _, o := range args {
		options = append(options, value.Convert(w.Engine, w.kept(o).Expr, common))
	}
	return options, common
}

// mirrored has the comparison that says the same with its sides exchanged.
var mirrored = map[string]string{"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}

// Bound returns how a comparison relates an argument, taken as its left side, to a limit that has none.
func Bound(e *logic.Expression) (symbol string, limit *logic.Expression, isBound bool) {
	switch {
	case mirrored[e.Operator] == "":
	case e.Operands[0].Argument > 0 && !hasArgument(e.Operands[1]):
		return e.Operator, e.Operands[1], true
	case e.Operands[1].Argument > 0 && !hasArgument(e.Operands[0]):
		return mirrored[e.Operator], e.Operands[0], true
	}
	return "", nil, false
}

func hasArgument(e *logic.Expression) bool {
	return e.Argument > 0 || slices.ContainsFunc(e.Operands, hasArgument)
}
