// Package function is the one table of the operators and functions of SPARQL and of conditions in rules.
//
// Most have a signature and write their own SQL, which knows neither RDF terms nor the types of columns:
// each language brings its operands into the sorts of the signature, and the result back. Only a function
// that looks at how a language holds its values, as = does, is left for that language to write.
package function

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"strconv"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
)

// Language is a set of those that can call a function.
type Language uint8

// The languages.
const (
	SPARQL Language = 1 << iota
	Rules
	both = SPARQL | Rules
)

// Sort says what an operand must be, or what a result is.
type Sort uint8

// The sorts. All but Number, Integer and Boolean are text in SQL.
const (
	// Any is a value as its language holds it.
	Any Sort = iota
	// Simple is a string without a language.
	Simple
	// String may have a language. As a result it has the one that all operands of this sort share.
	String
	// Part is a String that has no language, or that of the first operand.
	Part
	// Cut is a String from beside a Part. Where that does not occur, it has no language.
	Cut
	// Pattern is a Simple string that is a regular expression, or its flags.
	Pattern
	Number
	// Integer is in an integer type of SQL.
	Integer
	// Boolean is a condition.
	Boolean
	// Moment is the lexical form of a date or dateTime, and Duration that of a dayTimeDuration.
	Moment
	Duration
	// Double is a lexical form too.
	Double
	IRI
	Blank
)

// Value is an operand or a result. Only one of the sort Number has more than its SQL.
type Value = xsd.Number

// Function is a row of the table.
type Function struct {
	In Language
	// Takes has the sort of each operand, of which the last Optional may be left out. If Variadic is
	// set, there may be any number more of the last sort.
	Takes    []Sort
	Optional int
	Variadic bool
	Gives    Sort
	// Write is nil if each language writes the function itself. No operand is sql.Null.
	Write func(f *xsd.Functions, args []Value) Value
	// Check, if set, returns an error if the operands that are constants make the call wrong on any data.
	Check func(f *xsd.Functions, args []Value) error
	// Partial is set if it can have no value though each operand has one, and Lenient if the reverse.
	Partial, Lenient bool
	// Fresh is set if each call gives another value.
	Fresh bool
}

// Find returns the function of a name in lower case, whichever language has it.
func Find(name string) (Function, bool) {
	f, isKnown := table[name]
	return f, isKnown
}

// All returns the table.
func All() iter.Seq2[string, Function] { return maps.All(table) }

// Sort returns that of the ith operand.
func (f Function) Sort(i int) Sort { return f.Takes[min(i, len(f.Takes)-1)] }

// CheckCount returns an error unless the function, called by that name, takes so many operands.
func (f Function) CheckCount(name string, operands int) error {
	least, most := len(f.Takes)-f.Optional, len(f.Takes)
	count := strconv.Itoa(least)
	if f.Variadic {
		most, count = math.MaxInt, count+" or more"
	} else if most > least {
		count += " or " + strconv.Itoa(most)
	}
	if operands < least || operands > most {
		return fmt.Errorf("the number of arguments of %s is %s, not %d", name, count, operands)
	}
	return nil
}

// Apply writes a call, which has no value if an operand has none.
func (f Function) Apply(functions *xsd.Functions, args []Value) Value {
	for _, arg := range args {
		if arg.SQL == sql.Null {
			return arg
		}
	}
	return f.Write(functions, args)
}
