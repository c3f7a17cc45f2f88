// Package datarange is the algebra of OWL's data ranges: which values a range has, and how some
// ranges together cut up all values.
//
// A range is written as an expression, so that a condition can carry it:
//
//	intersection(restricted(integer, minInclusive, 18), complement(oneof(20, 21)))
package datarange

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Op is a constructor of ranges, and the function that writes it.
type Op string

// The constructors. A datatype alone is written as its name.
const (
	Restricted   Op = "restricted" // a datatype, then a facet and its value in turn
	OneOf        Op = "oneof"
	Intersection Op = "intersection"
	Union        Op = "union"
	Complement   Op = "complement"
)

// Range is a set of data values. It never changes.
type Range struct {
	Op   Op
	Args []*Range
	// Values are those of OneOf, and Facets those of Restricted.
	Values []Value
	Facets *Facets

	written *logic.Expression
}

// Write returns the expression of a constructor.
func Write(op Op, operands ...*logic.Expression) *logic.Expression {
	return &logic.Expression{Operator: string(op), Operands: operands}
}

// Name returns the expression for a datatype or a facet. XML Schema's go by their local names.
func Name(iri string) *logic.Expression {
	return &logic.Expression{Constant: logic.Name(strings.TrimPrefix(iri, logic.XSD))}
}

func iriOf(name *logic.Expression) string {
	if strings.Contains(name.Constant.Text, ":") {
		return name.Constant.Text
	}
	return logic.XSD + name.Constant.Text
}

// Parse reads a range. The error says what cannot be tested.
func Parse(e *logic.Expression) (*Range, error) {
	r := &Range{Op: Op(e.Operator), written: e}
	var err error
	switch {
	case r.Op == "":
		r.Op = Restricted
		r.Facets, err = facetsOf(e, nil)
	case r.Op == Restricted && len(e.Operands)%2 == 1:
		r.Facets, err = facetsOf(e.Operands[0], e.Operands[1:])
	case r.Op == OneOf:
		r.Values, err = readAll(e.Operands, func(leaf *logic.Expression) (Value, error) { return ValueOf(leaf.Constant) })
	case r.Op == Intersection, r.Op == Union, r.Op == Complement && len(e.Operands) == 1:
		r.Args, err = readAll(e.Operands, Parse)
	default:
		err = fmt.Errorf("%s with %d arguments is no data range", e.Operator, len(e.Operands))
	}
	return r, err
}

func readAll[T any](operands []*logic.Expression, read func(*logic.Expression) (T, error)) ([]T, error) {
	results := make([]T, len(operands))
	for i, operand := range operands {
		var err error
		if results[i], err = read(operand); err != nil {
			return nil, err
		}
	}
	return results, nil
}

// Only returns the range of one value.
func Only(v Value) *Range {
	return &Range{Op: OneOf, Values: []Value{v}, written: Write(OneOf, &logic.Expression{Constant: v.Literal})}
}

// Combine returns the Intersection or the Union of some ranges. The intersection of none has every value.
func Combine(op Op, ranges ...*Range) *Range {
	if len(ranges) == 1 {
		return ranges[0]
	}
	combined := &Range{Op: op, Args: ranges, written: Write(op)}
	for _, r := range ranges {
		combined.written.Operands = append(combined.written.Operands, r.written)
	}
	return combined
}

// Complement returns the range of all other data values.
func (r *Range) Complement() *Range {
	if r.Op == Complement {
		return r.Args[0]
	}
	return &Range{Op: Complement, Args: []*Range{r}, written: Write(Complement, r.written)}
}

// Contains reports whether the range has a value.
func (r *Range) Contains(v Value) bool {
	switch r.Op {
	case Restricted:
		return r.Facets.contains(v)
	case OneOf:
		return slices.ContainsFunc(r.Values, v.equal)
	case Intersection:
		return !slices.ContainsFunc(r.Args, func(arg *Range) bool { return !arg.Contains(v) })
	case Union:
		return slices.ContainsFunc(r.Args, func(arg *Range) bool { return arg.Contains(v) })
	default:
		return !r.Args[0].Contains(v)
	}
}

// Within is the function that tests a value, its first operand, against a range, its second.
const Within = "within"

// Test returns the condition that a term is in the range.
func (r *Range) Test(t logic.Term) logic.Atom {
	return logic.Condition(&logic.Expression{Operator: Within, Operands: []*logic.Expression{{Argument: 1}, r.written}}, t)
}

// IsTest reports whether a condition is one that Test makes.
func IsTest(e *logic.Expression) bool { return e != nil && e.Operator == Within }

// String returns the condition of the range, for any value. Ranges that are written alike have the same.
func (r *Range) String() string { return r.Test(logic.Term{}).Predicate.Name }
