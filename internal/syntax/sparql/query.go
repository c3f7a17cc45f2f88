// Package sparql reads the queries of SPARQL 1.1. It refuses SERVICE and updates by name.
package sparql

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// NoLimit is the Limit of a query that has none.
const NoLimit = -1

// Form says what a query returns.
type Form int

// The forms of a query.
const (
	Select Form = iota
	Ask
	Construct
	Describe
)

// Query is a query that obeys SPARQL's rules of scope.
type Query struct {
	// File is the text into which offsets point.
	File     *source.File
	Position logic.Position
	// Base is the IRI of BASE, or empty.
	Base string
	// Prefixes maps each prefix, without its colon, to its namespace.
	Prefixes map[string]string
	// Parameters are the variables that have one value, given when the query runs.
	Parameters []string
	// Invalid is the first place where the text breaks the grammar, and yet has one plain meaning.
	Invalid error
	Form    Form
	Dataset Dataset
	// Template holds the triples of CONSTRUCT. Its blank nodes are new for each solution.
	Template []Triple
	// Described holds the IRIs and variables of DESCRIBE, with * spelled out.
	Described []logic.Term
	// Selection selects the variables of Template or Described, where the form is not SELECT.
	Selection
}

// Dataset holds the IRIs of FROM and of FROM NAMED, each once.
type Dataset struct{ Default, Named []string }

// Selection is a pattern with its modifiers: the body of a query, or a subquery.
type Selection struct {
	// Distinct is set by REDUCED too.
	Distinct bool
	// Select has SELECT * spelled out.
	Select []Bind
	// Where includes a VALUES clause that follows it, unless the selection groups.
	Where   *Group
	GroupBy []Bind
	// Aggregates holds each aggregate of Select, Having and OrderBy, where its Var stands for it.
	Aggregates []Aggregate
	Having     []*Expr
	// Trailing is the VALUES clause of a selection that groups. It joins the groups that HAVING keeps.
	Trailing      *Values
	OrderBy       []Order
	Limit, Offset int64
}

// Groups reports whether there is one row for each group, not for each solution.
func (s *Selection) Groups() bool { return len(s.GroupBy)+len(s.Aggregates)+len(s.Having) > 0 }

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

// Element is a part of a group: Triple, PathPattern, *Group, Union, Optional, Minus, Graph, Bind,
// Values or *Selection.
type Element interface{ element() }

// Group is what stands between braces. Its filters apply to all of it.
type Group struct {
	Elements []Element
	Filters  []*Expr
}

// Triple is a triple pattern. Collections, and the path operators / ^ and |, are spelled out as triples
// over blank nodes, and as unions.
type Triple struct{ Subject, Predicate, Object logic.Term }

// PathPattern is a path that cannot be spelled out as triples: a Repeat or a Negated.
type PathPattern struct {
	Subject logic.Term
	Path    Path
	Object  logic.Term
}

// Union holds two or more alternatives.
type Union []*Group

// Optional extends the solutions of the elements before it, where it can.
type Optional struct{ Group *Group }

// Minus removes from the solutions of the elements before it those that agree with one of its own.
type Minus struct{ Group *Group }

// Graph matches a group in the named graph that an IRI or a variable names.
type Graph struct {
	Name  logic.Term
	Group *Group
}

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

func (Triple) element()      {}
func (PathPattern) element() {}
func (Minus) element()       {}
func (Graph) element()       {}
func (*Selection) element()  {}
func (*Group) element()      {}
func (Union) element()       {}
func (Optional) element()    {}
func (Bind) element()        {}
func (Values) element()      {}

// Op is an operator, the name of a function in upper case, or the IRI of a cast or another function.
// "+" and "-" take one or two arguments; "&&" and "||" take two or more; "IN" takes a value and then
// its candidates. NOT IN and NOT EXISTS are "!" of "IN" and of "EXISTS".
type Op string

// IsIRI reports whether a function is named by one.
func (op Op) IsIRI() bool { return strings.Contains(string(op), ":") }

// Expr is a variable or constant if Op is empty, and otherwise a call.
type Expr struct {
	Op   Op
	Args []*Expr
	Term logic.Term
	// Pattern is the group of EXISTS.
	Pattern *Group
	Offset  int
}

// Walk visits e and every expression inside it, but for those in the pattern of EXISTS. A nil e holds none.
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
