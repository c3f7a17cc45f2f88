package expr

import (
	"fmt"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/function"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/logic"
)

// writer checks the types of a call's operands, and writes it.
type writer func(w *Writer, args []operand) operand

// byType has the functions whose SQL depends on the types of columns. All others are written as
// package function has them.
var byType = map[string]writer{
	"<": comparison("<"), "<=": comparison("<="), ">": comparison(">"), ">=": comparison(">="),
	"=": comparison("="), "!=": comparison("!="),
	"if": (*Writer).choose, "coalesce": (*Writer).coalesce,

	"+": (*Writer).plus, "-": (*Writer).minus, "*": binary((*Writer).multiply), "/": binary((*Writer).divide),
	"div": binary((*Writer).quotient), "mod": binary((*Writer).remainder),
	"abs": unary((*Writer).abs), "round": rounding("ROUND"), "ceil": rounding("CEIL"), "floor": rounding("FLOOR"),

	"now": (*Writer).now, "today": (*Writer).today,
	"year": field("year", xsd.Year), "month": field("month", xsd.Month), "day": field("day", xsd.Day),
	"hours": field("hour", xsd.Hours), "minutes": field("minute", xsd.Minutes), "seconds": unary((*Writer).seconds),

	"str": unary((*Writer).toText), "boolean": unary((*Writer).toBoolean), "integer": unary((*Writer).toInteger),
	"decimal": unary((*Writer).toDecimal), "double": unary((*Writer).toDouble),
	"date": unary((*Writer).toDate), "datetime": unary((*Writer).instant),
}

// casts has the function that converts to each datatype.
var casts = map[string]string{
	logic.XSD + "string": "str", logic.XSD + "boolean": "boolean", logic.XSD + "integer": "integer",
	logic.XSD + "decimal": "decimal", logic.XSD + "float": "double", logic.XSD + "double": "double",
	logic.XSD + "date": "date", logic.XSD + "dateTime": "datetime",
}

func unary(write func(*Writer, operand) operand) writer {
	return func(w *Writer, args []operand) operand { return write(w, args[0]) }
}

func binary(write func(w *Writer, a, b operand) operand) writer {
	return func(w *Writer, args []operand) operand { return write(w, args[0], args[1]) }
}

// nameOf returns the name that the table has for an operator, which may be the datatype of a cast.
func nameOf(operator string) string {
	if cast, isCast := casts[operator]; isCast {
		return cast
	}
	return operator
}

func find(operator string) (function.Function, bool) {
	if own, isOurs := rewriting[operator]; isOurs {
		return function.Function{In: function.Rules, Takes: make([]function.Sort, own.operands), Variadic: own.variadic}, true
	}
	return function.Find(nameOf(operator))
}

// IsFunction reports whether conditions have one of that name. A cast can be named by its datatype.
func IsFunction(name string) bool {
	f, _ := find(name)
	return f.In&function.Rules != 0
}

// IsTest reports whether conditions have a function of that name that gives true or false.
func IsTest(name string) bool {
	f, _ := find(name)
	return IsFunction(name) && f.Gives == function.Boolean
}

// sqlFunctions has, for some functions of SQL, what to write in a condition.
var sqlFunctions = map[string]string{
	"upper": "ucase", "lower": "lcase", "length": "strlen", "char_length": "strlen", "substring": "substr",
	"ceiling": "ceil", "hour": "hours", "minute": "minutes", "second": "seconds", "iif": "if",
	"starts_with": "strstarts", "regexp_replace": "replace", "regexp_like": "regex",
}

// CheckName returns an error unless conditions have a function of that name.
func CheckName(name string) error {
	switch f, isKnown := find(name); {
	case sqlFunctions[strings.ToLower(name)] != "":
		return fmt.Errorf("there is no function %s: write %s", name, sqlFunctions[strings.ToLower(name)])
	case !isKnown:
		return fmt.Errorf("there is no function %.60s", name)
	case f.Fresh:
		return fmt.Errorf("only SPARQL has the function %s: what rules derive depends on the data alone", name)
	case f.In&function.Rules == 0:
		return fmt.Errorf("only SPARQL has the function %s: a condition sees values, not RDF terms", name)
	}
	return nil
}

// CheckCall returns an error unless a function takes so many operands.
func CheckCall(name string, operands int) error {
	if err := CheckName(name); err != nil {
		return err
	}
	f, _ := find(name)
	if f.Variadic { // with no operand, the result would have no type
		f.Optional = 0
	}
	return f.CheckCount(name, operands)
}

// call writes one, which CheckCall has passed.
func (w *Writer) call(name string, args []operand) operand {
	if own, isOurs := rewriting[name]; isOurs {
		return own.write(w, args)
	}
	if write := byType[nameOf(name)]; write != nil {
		return write(w, args)
	}
	f, _ := function.Find(name)
	values := make([]function.Value, len(args))
	for i, o := range args {
		values[i] = w.operandOf(f.Sort(i), o)
	}
	if f.Check != nil {
		if err := f.Check(&w.Functions, values); err != nil {
			w.failf("%w", err)
		}
	}
	if w.err != nil {
		return args[0]
	}
	w.mayLack = w.mayLack || f.Partial
	switch result := f.Apply(&w.Functions, values).SQL; f.Gives {
	case function.Integer:
		return w.smallInteger(result)
	case function.Boolean:
		return typed(result, value.Boolean)
	default:
		return typed(result, value.Text)
	}
}

// operandOf returns an operand as one of a sort. Where that is text, any value is taken as it is spelled.
func (w *Writer) operandOf(sort function.Sort, o operand) function.Value {
	switch {
	case sort == function.Number && o.kind().IsInteger() && o.constant == nil: // a sum of them must not overflow
		return w.Whole(o.SQL)
	case sort == function.Number:
		return w.asNumber(w.number(o))
	case sort == function.Moment && o.kind().IsMoment() && o.constant == nil:
		return function.Value{SQL: w.lexical(o).SQL}
	case sort == function.Moment && o.kind() != value.Text && !o.kind().IsMoment():
		w.failf("%s is no date or instant", o)
	case sort == function.Pattern && o.constant == nil: // the engines would read it differently
		w.failf("a pattern and its flags must be constants")
	}
	return function.Value{SQL: w.text(o)}
}
