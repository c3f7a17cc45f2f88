package sqlgen

import (
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/released"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// The product uses none of the names here. They stay for programs that were written against them.

// ViolationsView is the name of the view of violated constraints.
//
// Deprecated: The name is "violations", and stays so.
const ViolationsView = plan.ViolationsView

// Step is a statement or a loop.
//
// Deprecated: Use the root package.
type Step struct {
	Statement
	Loop *Loop
}

// Loop runs First as round 0, and then Round for as long as the query While has a row.
//
// Deprecated: Use the root package.
type Loop struct {
	While        string
	First, Round []Statement
	// Late runs once, before round LateRound.
	Late      []Statement
	LateRound int
}

// Result is a table or view for users to read.
//
// Deprecated: Use the root package.
type Result = plan.Result

// Selection is the rows of one predicate, to be read under the given column names.
//
// Deprecated: Use the root package.
type Selection = plan.Selection

// Named is a selection under a name.
//
// Deprecated: Use the root package.
type Named = plan.NamedSelection

// Order says in what order rows are read, and how many.
//
// Deprecated: Use the root package.
type Order = plan.Order

// File is the rows of a CSV file under the name of its table.
//
// Deprecated: Use Options.Data in the root package.
type File = plan.File

// Plan says how to fill result tables.
//
// Deprecated: Use Reasoner.Materialize in the root package.
type Plan struct {
	Target  string
	Results []Result
	New     map[string]bool
	Single  bool
}

// Reading is a query for some rows, and the types of their terms.
//
// Deprecated: Use the root package.
type Reading struct {
	SQL       string
	TermTypes []string
}

// Cite returns a constraint as messages name it: its place, label and text.
//
// Deprecated: Use Violation.String in the root package.
func Cite(constraint *logic.Rule) string { return wording.Cite(constraint) }

// Numbered returns the column names c1 to cn.
//
// Deprecated: Use the root package.
func Numbered(n int) []string { return plan.Numbered(n) }

// TermType returns the type of the terms in a column.
//
// Deprecated: Use the root package, whose answers are terms.
func TermType(shape *datalog.Shape, t value.Type) string { return plan.TermType(shape, t) }

// DuplicateTest returns a PostgreSQL query with a row for each relation, in order. It is true only if
// no two of the relation's rows are equal.
//
// Deprecated: Use the root package.
func DuplicateTest(relations []*released.Relation) string {
	tests := &plan.Union{}
	for i, r := range relations {
		columns := lists.Map(r.Values, func(v released.Value) int { return v.Columns[0] })
		test := plan.DuplicateTest(&plan.Table{Kind: plan.Stored, Columns: r.Table.Columns, Source: released.Source(r.Table)}, columns)
		test.Columns = append(test.Columns, plan.Column{Value: sqltree.Int(i), Name: "n"})
		tests.Queries = append(tests.Queries, test)
	}
	return Query(Postgres(), &plan.Sort{Query: tests, By: []plan.SortKey{{Value: sqltree.Column("", "n")}}})
}
