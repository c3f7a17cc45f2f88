// Package plan lies between Datalog and SQL. It has the relational operators, and makes every
// physical choice: the order of joins, the indexes, the form of each recursion, and the shards.
// Package sqlgen prints a plan, and decides nothing.
package plan

import (
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Operator is a Query or an Input.
type Operator interface{ operands() []Operator }

// Query gives rows whose columns are known by position: *Project, *Aggregate, *Values, *Union,
// *Distinct, *Sort, *Limit, *With, *Fixpoint or *Verbatim.
type Query interface {
	Operator
	isQuery()
}

// Input gives the combinations of rows that a Project or an Aggregate reads: *Scan, *Join or *Filter.
// Expressions name its columns by the aliases of its scans.
type Input interface {
	Operator
	isInput()
}

// Scan reads a table, or else a subquery.
type Scan struct {
	Table *Table
	Query Query
	Alias string
	// Rows estimates those of the table. It is 0 where that is left to the database.
	Rows float64
}

// Column returns the ith column of the scan's table.
func (s *Scan) Column(i int) value.Expr {
	column := s.Table.Columns[i]
	return value.Expr{SQL: sqltree.Column(s.Alias, column.Name), Type: column.Type}
}

// JoinKind says what a join does with a row on its left.
type JoinKind uint8

const (
	// Inner pairs it with each match.
	Inner JoinKind = iota
	// Left does so too, or else with NULLs.
	Left
	// Semi keeps it if it has a match.
	Semi
	// Anti keeps it if it has none.
	Anti
	// Mark keeps it, and says whether it has any in a column after those of the Project above.
	Mark
	// Full is Left, and also pairs each row on the right that has no match with NULLs. Neither side may be a Filter.
	Full
)

// Join matches rows that agree on the keys and meet the conditions. Its right side has one scan.
type Join struct {
	Kind        JoinKind
	Left, Right Input
	Keys        []Key
	Conditions  []*sqltree.Expr
	// As names the column of a Mark.
	As string
	// Fixed holds SQLite to reading the left side first.
	Fixed bool
	// BuildsSet has a semi-join or an anti-join collect the keys on its right once, rather than look each one up.
	BuildsSet bool
	// Rows estimates the result. It is 0 where that is left to the database.
	Rows float64
}

// Key is a value on each side of a join.
type Key struct {
	Left, Right *sqltree.Expr
	// Type is that of both sides. It is needed only if it has an equality of its own.
	Type value.Type
}

// Condition returns the test that the two sides are equal.
func (k Key) Condition() *sqltree.Expr { return value.Equal(k.Right, k.Left, k.Type) }

// Filter keeps the rows that meet all the conditions.
type Filter struct {
	Input      Input
	Conditions []*sqltree.Expr
}

// Column is a value that a query gives. It need not have a name.
type Column = sqltree.Output

// Project computes columns from each row of its input, or with none, one row. Without columns it
// passes on those of the input.
type Project struct {
	// About says where it comes from, such as which rules, a line each.
	About   []string
	Input   Input
	Columns []Column
}

// Aggregate gives a row for each group, or without GroupBy, one for all.
type Aggregate struct {
	// About is as in a Project.
	About           []string
	Input           Input
	GroupBy, Having []*sqltree.Expr
	Columns         []Column
}

// Values lists its rows, at least one. The columns are called column1, column2, and so on.
type Values struct{ Rows [][]*sqltree.Expr }

// Union gives the rows of all its queries, repeats included. They name their columns alike.
type Union struct{ Queries []Query }

// Distinct gives each row once.
type Distinct struct{ Query Query }

// Sort orders the rows of a Project or an Aggregate.
type Sort struct {
	Query Query
	By    []SortKey
}

// SortKey is a value to sort by.
type SortKey = sqltree.SortKey

// Limit skips Offset rows, and then gives at most Count.
type Limit struct {
	Query         Query
	Count, Offset int64
}

// NoLimit is the Count that gives all rows. Even so, neither engine merges the query into the one that reads it.
const NoLimit = -1

// With computes tables that last as long as its query. Each may read those before it.
type With struct {
	Definitions []Definition
	Query       Query
}

// Definition gives a Named table its rows.
type Definition struct {
	Table *Table
	Query Query
	// Once has it computed once. The database may otherwise copy it into the place that reads it.
	Once bool
}

// Fixpoint gives the least set of rows that holds those of Start and is closed under Steps. It is
// the query of a Definition.
type Fixpoint struct {
	Start, Steps []Query
	// Previous is the table that the steps read. It has the rows that the last round found, and may
	// be the defined table itself.
	Previous *Table
	// Rounds is set where a step reads Previous twice, and so needs all rows there. It names the
	// table that carries them from round to round, which is slow.
	Rounds string
}

// Verbatim is the user's own SELECT.
type Verbatim struct{ SQL string }

func (*Scan) isInput()   {}
func (*Join) isInput()   {}
func (*Filter) isInput() {}

func (*Project) isQuery()   {}
func (*Aggregate) isQuery() {}
func (*Values) isQuery()    {}
func (*Union) isQuery()     {}
func (*Distinct) isQuery()  {}
func (*Sort) isQuery()      {}
func (*Limit) isQuery()     {}
func (*With) isQuery()      {}
func (*Fixpoint) isQuery()  {}
func (*Verbatim) isQuery()  {}
