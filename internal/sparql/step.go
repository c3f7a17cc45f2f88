package sparql

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
)

// maxSQL bounds the SQL of a query, in bytes. An operand is written more than once where its type
// varies, so deep nesting can multiply it.
const maxSQL = 16 << 20

var errTooLong = fmt.Errorf("the SQL would be longer than the limit of %d bytes; name inner expressions with BIND", maxSQL)

// compiler lowers one query to a chain of steps, each a definition of one With. Nested subqueries
// would soon overflow the parser of SQLite 3.40.
type compiler struct {
	*Query
	xsd    *xsd.Functions
	solved []*solved
	// parameters has the term of each.
	parameters bindings
	// substituted has the terms that the EXISTS around gives the pattern at hand.
	substituted bindings
	// plainValues holds the variables that some pattern so far reads from a plain column of numbers or dates.
	plainValues set
	// correlated counts the subqueries around that run once for each row.
	correlated int
	// steps counts those begun.
	steps       int
	definitions []plan.Definition
	// lookups are the tables of one row that functions read. They come before all steps.
	lookups []plan.Definition
	// names holds the SQL name of each variable.
	names   map[string]string
	spent   int
	tooLong bool
}

// affords reports whether there is room for more SQL. Once there is not, the plan is discarded.
func (c *compiler) affords(size int) bool {
	c.tooLong = c.tooLong || c.spent+size > maxSQL
	return !c.tooLong
}

// spend counts SQL that will be part of the statement.
func (c *compiler) spend(e *sql.Expr) *sql.Expr {
	if !c.affords(e.Size()) {
		return sql.Null
	}
	c.spent += e.Size()
	return e
}

var notLetters = lazy.NewRegexp(`[^a-z]+`)

// nameOf returns a name for a variable that needs no quoting and is unlike any other.
func (c *compiler) nameOf(variable string) string {
	if c.names[variable] == "" {
		stem := notLetters.ReplaceAllString(strings.ToLower(variable), "")
		c.names[variable] = fmt.Sprintf("%.30s_%d", stem, len(c.names)+1)
	}
	return c.names[variable]
}

// step collects the columns of a table, and says how the next step reads them.
type step struct {
	*compiler
	table   *plan.Table
	columns []plan.Column
	outputs bindings
}

func (c *compiler) newStep() *step {
	c.steps++
	return &step{compiler: c, table: &plan.Table{Name: fmt.Sprint("sparql_", c.steps)}, outputs: bindings{}}
}

// add adds a column, and returns the SQL that reads it.
func (s *step) add(name string, e *sql.Expr) *sql.Expr {
	s.columns = append(s.columns, plan.Column{Value: s.spend(asText(e)), Name: name})
	return sql.Column(s.table.Name, name)
}

// asText gives NULL a type, which PostgreSQL needs in a column.
func asText(e *sql.Expr) *sql.Expr {
	if e == sql.Null {
		return sql.Cast(e, "text")
	}
	return e
}

// keep adds a column whose name does not matter.
func (s *step) keep(e *sql.Expr) *sql.Expr { return s.add(fmt.Sprint("c", len(s.columns)+1), e) }

// bind adds the columns of a variable, and returns them: its text and, if it has several, its type.
// Equal terms have equal columns, and so do two unbound ones.
func (s *step) bind(variable string, v term) []*sql.Expr { return s.bindAs(variable, v, v) }

// bindAs is bind for a term that shares its columns with others, which shape describes.
func (s *step) bindAs(variable string, v, shape term) []*sql.Expr {
	name := s.nameOf(variable)
	columns := []*sql.Expr{s.add(name, v.text)}
	out := newTerm(columns[0], nil, shape.types).totalIf(shape.total)
	if len(shape.types) > 1 {
		out.kind = s.add(name+"_type", strict(v.kind, v))
		columns = append(columns, out.kind)
	}
	s.outputs[variable] = out
	return columns
}

func (s *step) bindAll(vars bindings) []*sql.Expr {
	var columns []*sql.Expr
	for _, name := range slices.Sorted(maps.Keys(vars)) {
		columns = append(columns, s.bind(name, vars[name])...)
	}
	return columns
}

// project returns the step's columns for each solution.
func (s *step) project(r relation) *plan.Project {
	return &plan.Project{Input: r.input, Columns: orPresent(s.columns)}
}

// orPresent gives solutions without variables the one column that SQL needs.
func orPresent(columns []plan.Column) []plan.Column {
	if len(columns) == 0 {
		return []plan.Column{{Value: sql.Int(1), Name: "present"}}
	}
	return columns
}

// store ends the step with its query. That is computed once, or the engines would copy its
// expressions into each place that reads them.
func (s *step) store(q plan.Query) relation { return s.end(plan.Definition{Query: q, Once: true}) }

func (s *step) end(d plan.Definition) relation {
	d.Table = s.table
	s.definitions = append(s.definitions, d)
	return relation{input: &plan.Scan{Table: s.table}, scans: 1, vars: s.outputs}
}

// stored returns r as one table, in which each variable is a column.
func (c *compiler) stored(r relation) relation {
	s := c.newStep()
	s.bindAll(r.vars)
	table := s.store(s.project(r))
	table.unique = r.unique
	return table
}

// numbered stores r with a new variable, whose name it returns, that has a number for each solution.
func (c *compiler) numbered(r relation) (_ relation, name string) {
	name = fmt.Sprint(blankPrefix, "row ", c.steps)
	number := sql.Cast(sql.Over(sql.Call("row_number"), nil, nil), "text")
	r.vars = maps.Clone(r.vars)
	r.vars[name] = typed(number, termtype.String).alwaysBound()
	return c.stored(r), name
}
