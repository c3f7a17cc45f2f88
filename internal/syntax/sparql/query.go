// Package sparql reads SPARQL 1.1 SELECT and ASK queries. What it cannot represent it refuses by
// name.
package sparql

import (
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// NoLimit is the Limit of a query that has none.
const NoLimit = -1

// Query is a SELECT or ASK query that obeys SPARQL's rules of scope.
type Query struct {
	// File is the text into which offsets point.
	File     *source.File
	Position logic.Position
	// Parameters are the variables that have one value, given when the query runs.
	Parameters []string
	Ask        bool
	Distinct   bool
	// Select has SELECT * spelled out.
	Select []Bind
	// Where includes a VALUES clause that follows the query.
	Where   *Group
	GroupBy []Bind
	// Aggregates holds each aggregate of Select, Having and OrderBy, where its Var stands for it.
	Aggregates    []Aggregate
	Having        []*Expr
	OrderBy       []Order
	Limit, Offset int64
}

// Groups reports whether the query has one row for each group, not for each solution.
func (q *Query) Groups() bool { return len(q.GroupBy)+len(q.Aggregates)+len(q.Having) > 0 }

// Order is one key of ORDER BY.
type Order struct {
	Expr       *Expr
	Descending bool
}

// Aggregate is a call of COUNT, SUM, AVG, MIN, MAX, SAMPLE or GROUP_CONCAT.
type Aggregate struct {
	// Var names the result. No query can spell it.
	Var      string
	Op       Op
	Distinct bool
	// Arg is nil for COUNT(*).
	Arg       *Expr
	Separator string
}

// Element is a part of a group: Triple, *Group, Union, Optional, Bind or Values.
type Element interface{ element() }

// Group is what stands between braces. Its filters apply to all of it.
type Group struct {
	Elements []Element
	Filters  []*Expr
}

// Triple is a triple pattern. Paths are spelled out as triples over blank nodes, and as unions.
type Triple struct{ Subject, Predicate, Object logic.Term }

// Union holds two or more alternatives.
type Union []*Group

// Optional extends the solutions of the elements before it, where it can.
type Optional struct{ Group *Group }

// Bind gives a variable the value of an expression. In SELECT and GROUP BY, a variable that stands
// alone has no Expr.
type Bind struct {
	Var    string
	Expr   *Expr
	Offset int
}

// Values is a table of constants, in which the zero Term is UNDEF.
type Values struct {
	Vars []string
	Rows [][]logic.Term
}

func (Triple) element()   {}
func (*Group) element()   {}
func (Union) element()    {}
func (Optional) element() {}
func (Bind) element()     {}
func (Values) element()   {}

// Op is an operator, the name of a function in upper case, or the datatype IRI of a cast.
// "+" and "-" take one or two arguments; "&&" and "||" take two or more; "IN" takes a value and then
// its candidates.
type Op string

// Expr is a variable or constant if Op is empty, and otherwise a call.
type Expr struct {
	Op     Op
	Args   []*Expr
	Term   logic.Term
	Offset int
}

// Walk visits e and every expression inside it. A nil e holds none.
func (e *Expr) Walk(visit func(*Expr)) {
	if e == nil {
		return
	}
	visit(e)
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
}

// Var returns the variable that e is, if it is one.
func (e *Expr) Var() (name string, ok bool) { return e.Term.Text, e.Op == "" && e.Term.IsVar() }
