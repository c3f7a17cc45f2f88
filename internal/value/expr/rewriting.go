package expr

import (
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/logic"
)

// The functions that rewritten rules call, and users need not.
const (
	// Lexical gives the lexical form of a value in RDF.
	Lexical = "lexical"
	// Differs holds of any two values that a join would not equate.
	Differs = "differs"
	// Identical holds of two literals that have one value in OWL.
	Identical = "identical"
	// Resource holds of an IRI or a blank node, which only the sort of a term can tell. A plain value is neither.
	Resource = "resource"
	// Precedes is a strict order on the values of any one type.
	Precedes = "precedes"
	// Invented gives a text that no other operands give.
	Invented = "invented"
	// IRISafe gives a text as it stands in an IRI template.
	IRISafe = "iri_safe"
)

// ownFunction is one of them. It takes so many operands, or if it is variadic, at least so many.
type ownFunction struct {
	operands int
	variadic bool
	write    writer
}

var rewriting = map[string]ownFunction{
	Lexical:   {operands: 1, write: unary((*Writer).lexical)},
	Differs:   {operands: 2, write: binary((*Writer).differs)},
	Identical: {operands: 2, write: comparison("=")},
	Resource:  {operands: 1, write: unary((*Writer).resource)},
	Precedes:  {operands: 2, write: binary((*Writer).precedes)},
	Invented:  {operands: 1, variadic: true, write: (*Writer).invented},
	IRISafe:   {operands: 1, write: unary((*Writer).percentEncoded)},

	// Writer.write does the test of a data range itself, and only that can hold the others.
	datarange.Within:             {operands: 2},
	string(datarange.Restricted): partOfRange, string(datarange.OneOf): partOfRange, string(datarange.Complement): partOfRange,
	string(datarange.Intersection): partOfRange, string(datarange.Union): partOfRange,
}

// StandsAlone reports whether a call is a whole condition in the rules that we write. In DLGP it is followed by = true.
func StandsAlone(e *logic.Expression) bool {
	return e.Operator == Differs || e.Operator == Identical || datarange.IsTest(e)
}
