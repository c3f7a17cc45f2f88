package sparqlsql

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// maxSQL bounds the SQL of a query, in bytes. An operand is written more than once where its type
// varies, so deep nesting can multiply it.
const maxSQL = 16 << 20

// ErrTooLong is the one error of Plan.SQL that is the query's fault.
var ErrTooLong = fmt.Errorf("the SQL would be longer than the limit of %d bytes; name inner expressions with BIND", maxSQL)

// compiler writes one statement as a chain of common table expressions. Nested subqueries would
// soon overflow the parser of SQLite 3.40.
type compiler struct {
	Engine
	plan   *Plan
	solved []Solved
	// met counts the patterns compiled so far.
	met int

	steps       []string
	projections int
	defined     set
	// columns holds the SQL name of each variable.
	columns map[string]string
	// shared is the depth of calls of share.
	shared  int
	spent   int
	tooLong bool
}

// affords reports whether there is room for more SQL. Once there is not, the statement is discarded.
func (c *compiler) affords(size int) bool {
	c.tooLong = c.tooLong || c.spent+size > maxSQL
	return !c.tooLong
}

// spend counts SQL that will be part of the statement.
func (c *compiler) spend(sql string) string {
	if !c.affords(len(sql)) {
		return null
	}
	c.spent += len(sql)
	return sql
}

// define adds a common table expression. One that is fenced is computed once; otherwise the engines
// would copy its expressions into each place that reads them.
func (c *compiler) define(name string, fenced bool, body string) {
	as := " AS ("
	if fenced {
		as = " AS MATERIALIZED ("
	}
	c.steps = append(c.steps, name+as+"\n    "+body+"\n  )")
}

// column returns a name for a variable that needs no quoting and is unlike any other.
func (c *compiler) column(variable string) string {
	if name, ok := c.columns[variable]; ok {
		return name
	}
	stem := strings.Map(func(r rune) rune {
		if r >= 'a' && r <= 'z' {
			return r
		}
		return -1
	}, strings.ToLower(variable))
	const longest = 30
	c.columns[variable] = fmt.Sprintf("%s_%d", stem[:min(len(stem), longest)], len(c.columns)+1)
	return c.columns[variable]
}

// relation is the FROM and WHERE of a SELECT that is yet to be written.
type relation struct {
	from   string
	tables int
	where  []string
	vars   bindings
}

// body returns the text of a SELECT of the columns.
func (r relation) body(keyword string, columns []string) string {
	if len(columns) == 0 {
		columns = []string{"1 AS present"}
	}
	text := keyword + " " + strings.Join(columns, ",\n      ")
	if r.from != "" {
		text += "\n    FROM " + r.from
	}
	if condition := and(r.where...); condition != yes {
		text += "\n    WHERE " + condition
	}
	return text
}

// projection collects the columns of a step, and says how the next step reads them.
type projection struct {
	*compiler
	name    string
	list    []string
	outputs bindings
}

// project starts a step.
func (c *compiler) project() *projection {
	c.projections++
	return &projection{compiler: c, name: fmt.Sprintf("sparql_%d", c.projections), outputs: bindings{}}
}

// add adds a column, and returns the SQL that reads it.
func (p *projection) add(column, sql string) string {
	p.list = append(p.list, p.spend(sql)+" AS "+column)
	return p.name + "." + column
}

// keep adds a column whose name does not matter.
func (p *projection) keep(sql string) string { return p.add(fmt.Sprintf("c%d", len(p.list)+1), sql) }

// bind adds the columns of a variable: its text and, if it has several, its type. Equal terms have
// equal columns, and so do two unbound ones.
func (p *projection) bind(variable string, v value) { p.bindAs(variable, v, v) }

// bindAs is bind for a value that shares its columns with others, which shape describes.
func (p *projection) bindAs(variable string, v, shape value) {
	column := p.column(variable)
	out := p.term(p.add(column, asText(v.text)), null, shape.types)
	if len(shape.types) > 1 {
		out.kind = p.add(column+"_type", asText(strict(v.kind, v)))
	}
	out.total = shape.total && len(shape.types) > 0
	p.outputs[variable] = out
}

func (p *projection) bindAll(vars bindings) *projection {
	for _, name := range slices.Sorted(maps.Keys(vars)) {
		p.bind(name, vars[name])
	}
	return p
}

// asText gives NULL a type, which PostgreSQL needs in a column.
func asText(sql string) string {
	if sql == null {
		return cast(null, "text")
	}
	return sql
}

// from ends the step as a fenced SELECT from r, followed by any more clauses.
func (p *projection) from(r relation, clauses string) relation {
	return p.end(true, r.body("SELECT", p.list)+clauses)
}

func (p *projection) end(fenced bool, body string) relation {
	p.define(p.name, fenced, body)
	return relation{from: p.name, tables: 1, vars: p.outputs}
}

// stored returns r as one table, in which each variable is a column.
func (c *compiler) stored(r relation) relation { return c.project().bindAll(r.vars).from(r, "") }
