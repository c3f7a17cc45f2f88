package expr

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/logic"
)

// function is an operator or a function of the language. docs/rules.md lists them all.
type function struct {
	// least and most bound the number of its operands.
	least, most int
	write       func(w *Writer, args []operand) operand
	// takes, unless Unknown, is the kind that its operands usually have. Otherwise that is text.
	takes    value.Kind
	compares bool
	// skipsOperands is set if it can have a value though an operand has none.
	skipsOperands bool
	readsClock    bool
}

const many = math.MaxInt

// The functions that rewritten rules call, and users need not.
const (
	// Lexical gives the lexical form of a value in RDF.
	Lexical = "lexical"
	// Differs holds of any two values that a join would not equate.
	Differs = "differs"
	// Identical holds of two literals that have one value in OWL.
	Identical = "identical"
	// Precedes is a strict order on the values of any one type.
	Precedes = "precedes"
	// Invented gives a text that no other operands give.
	Invented = "invented"
)

var functions = map[string]function{
	"<": comparison("<"), "<=": comparison("<="), ">": comparison(">"), ">=": comparison(">="),
	"=": comparison("="), "!=": comparison("!="),

	"+":     binary((*Writer).add).of(value.Decimal),
	"-":     {least: 1, most: 2, write: (*Writer).minus, takes: value.Decimal},
	"*":     binary((*Writer).multiply).of(value.Decimal),
	"/":     binary((*Writer).divide).of(value.Decimal),
	"div":   binary((*Writer).quotient).of(value.Decimal),
	"mod":   binary((*Writer).remainder).of(value.Decimal),
	"abs":   unary((*Writer).abs).of(value.Decimal),
	"round": rounding("ROUND").of(value.Decimal),
	"ceil":  rounding("CEIL").of(value.Decimal),
	"floor": rounding("FLOOR").of(value.Decimal),

	"if":       {least: 3, most: 3, write: (*Writer).choose, skipsOperands: true},
	"coalesce": {least: 1, most: many, write: (*Writer).coalesce, skipsOperands: true},

	"strlen":         unary((*Writer).length),
	"ucase":          letterCase(xsd.Upper),
	"lcase":          letterCase(xsd.Lower),
	"substr":         {least: 2, most: 3, write: (*Writer).substring},
	"concat":         {least: 1, most: many, write: (*Writer).concat},
	"contains":       search((*xsd.Functions).Contains),
	"strstarts":      search((*xsd.Functions).StartsWith),
	"strends":        search((*xsd.Functions).EndsWith),
	"strbefore":      cut((*xsd.Functions).Before),
	"strafter":       cut((*xsd.Functions).After),
	"regex":          {least: 2, most: 3, write: (*Writer).regex},
	"replace":        {least: 3, most: 4, write: (*Writer).replace},
	"encode_for_uri": unary((*Writer).percentEncoded),

	"now":     {write: (*Writer).now, readsClock: true},
	"today":   {write: (*Writer).today, readsClock: true},
	"year":    field("year", xsd.Year).of(value.Timestamp),
	"month":   field("month", xsd.Month).of(value.Timestamp),
	"day":     field("day", xsd.Day).of(value.Timestamp),
	"hours":   field("hour", xsd.Hours).of(value.Timestamp),
	"minutes": field("minute", xsd.Minutes).of(value.Timestamp),
	"seconds": unary((*Writer).seconds).of(value.Timestamp),

	"str":      unary((*Writer).toText),
	"boolean":  unary((*Writer).toBoolean),
	"integer":  unary((*Writer).toInteger),
	"decimal":  unary((*Writer).toDecimal),
	"double":   unary((*Writer).toDouble),
	"date":     unary((*Writer).toDate),
	"datetime": unary((*Writer).instant),

	Lexical:   unary((*Writer).lexical),
	Differs:   binary((*Writer).differs),
	Identical: comparison("="),
	Precedes:  binary((*Writer).precedes),
	Invented:  {least: 1, most: many, write: (*Writer).invented},
}

// ofRanges has the test of a data range, which write does itself, and the functions that only it can hold.
var ofRanges = map[string]function{
	datarange.Within:             {least: 2, most: 2},
	string(datarange.Restricted): partOfRange, string(datarange.OneOf): partOfRange, string(datarange.Complement): partOfRange,
	string(datarange.Intersection): partOfRange, string(datarange.Union): partOfRange,
}

// casts has the function that converts to each datatype.
var casts = map[string]string{
	logic.XSD + "string": "str", logic.XSD + "boolean": "boolean", logic.XSD + "integer": "integer",
	logic.XSD + "decimal": "decimal", logic.XSD + "float": "double", logic.XSD + "double": "double",
	logic.XSD + "date": "date", logic.XSD + "dateTime": "datetime",
}

func unary(write func(*Writer, operand) operand) function {
	return function{least: 1, most: 1, write: func(w *Writer, args []operand) operand { return write(w, args[0]) }}
}

func binary(write func(w *Writer, a, b operand) operand) function {
	return function{least: 2, most: 2, write: func(w *Writer, args []operand) operand { return write(w, args[0], args[1]) }}
}

func (f function) of(kind value.Kind) function {
	f.takes = kind
	return f
}

func lookUp(name string) (function, bool) {
	if cast, isCast := casts[name]; isCast {
		name = cast
	}
	f, isKnown := functions[name]
	if !isKnown {
		f, isKnown = ofRanges[name]
	}
	return f, isKnown
}

func find(name string, operands int) (function, error) {
	f, isKnown := lookUp(name)
	if !isKnown {
		return function{}, fmt.Errorf("there is no function %s", name)
	}
	if operands < f.least || operands > f.most {
		return function{}, fmt.Errorf("the number of arguments of %s is %s, not %d", name, f.arity(), operands)
	}
	return f, nil
}

func (f function) arity() string {
	switch least := strconv.Itoa(f.least); f.most {
	case f.least:
		return least
	case many:
		return least + " or more"
	default:
		return least + " or " + strconv.Itoa(f.most)
	}
}

// IsFunction reports whether there is one of that name. A cast can be named by its datatype.
func IsFunction(name string) bool {
	_, isKnown := lookUp(name)
	return isKnown
}

// CheckCall returns an error unless a function takes so many operands.
func CheckCall(name string, operands int) error {
	_, err := find(name, operands)
	return err
}

// Names lists the functions that users call by a word.
func Names() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(functions)), func(name string) bool {
		return strings.Trim(name, "abcdefghijklmnopqrstuvwxyz_") != "" || name == Lexical || name == Differs || name == Identical || name == Precedes || name == Invented
	})
}

// StandsAlone reports whether a call is a whole condition in the rules that we write. In DLGP it is followed by = true.
func StandsAlone(e *logic.Expression) bool {
	return e.Operator == Differs || e.Operator == Identical || datarange.IsTest(e)
}
