package plan

import (
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Where returns the input with a filter, if there is any condition.
func Where(input Input, conditions ...*sqltree.Expr) Input {
	if len(conditions) == 0 {
		return input
	}
	return &Filter{Input: input, Conditions: conditions}
}

// Subquery returns all the rows of a query, under an alias and in a scope of their own.
func Subquery(q Query, alias string) *Project { return &Project{Input: &Scan{Query: q, Alias: alias}} }

// fence keeps the database from merging a subquery into the query that filters, joins or groups it.
func fence(q Query) Query { return &Limit{Query: q, Count: NoLimit} }

// unnamed returns columns without names.
func unnamed(values ...*sqltree.Expr) []Column {
	return lists.Map(values, func(e *sqltree.Expr) Column { return Column{Value: e} })
}

// rowsOf returns the rows of a table. It lists the columns: with *, some versions of SQLite copy a
// table wholesale, and then leave the trigger that they were in.
func rowsOf(t *Table) *Project {
	columns := lists.Map(t.Columns, func(c catalog.Column) *sqltree.Expr { return sqltree.Column("", c.Name) })
	return &Project{Input: &Scan{Table: t}, Columns: unnamed(columns...)}
}

// branch is the rows of one rule, or of one part of a result.
type branch struct {
	*Project
	// groups is set where the columns are computed for each group of the input's rows.
	groups *groups
	// unique is set if no row can come twice.
	unique bool
	// apart is set on all branches of a union, or on none, if there is no repeat to drop.
	apart bool
	// scatters is set where the rows are better sorted before they go into a table.
	scatters bool
}

func (b branch) query() Query {
	if b.groups == nil {
		return b.Project
	}
	return &Aggregate{About: b.About, Input: b.Input, GroupBy: b.groups.by, Having: b.groups.having, Columns: b.Columns}
}

func queriesOf(branches []branch) []Query { return lists.Map(branches, branch.query) }

// bagOf returns the rows of the branches, repeats included.
func bagOf(branches []branch) Query {
	if len(branches) == 1 {
		return branches[0].query()
	}
	return &Union{Queries: queriesOf(branches)}
}

// setOf returns the rows of the branches, each once.
func setOf(branches []branch) Query {
	if branches[0].apart || len(branches) == 1 && branches[0].unique {
		return bagOf(branches)
	}
	return &Distinct{Query: bagOf(branches)}
}

// named gives the branches' columns the names of a table's.
func named(branches []branch, t *Table) []branch {
	for _, b := range branches {
		for i := range b.Columns {
			b.Columns[i].Name = t.Columns[i].Name
		}
	}
	return branches
}

// noRows returns a query with a table's types, and no row.
func (p *Planner) noRows(t *Table) branch {
	nulls := lists.Map(t.Columns, func(c catalog.Column) *sqltree.Expr { return value.Null(p.Engine, c.Type) })
	return branch{Project: &Project{Input: Where(nil, sqltree.False), Columns: unnamed(nulls...)}, unique: true}
}

// orNoRows returns the branches, or if there are none, one with no row.
func (p *Planner) orNoRows(branches []branch, t *Table) []branch {
	if len(branches) == 0 {
		return []branch{p.noRows(t)}
	}
	return branches
}

// listed returns a query for rows of constants, in which the zero Term is NULL.
func (p *Planner) listed(t *Table, rows [][]logic.Term) Query {
	if len(rows) == 0 {
		return p.noRows(t).Project
	}
	values := &Values{Rows: make([][]*sqltree.Expr, len(rows))}
	for i, row := range rows {
		cells := make([]*sqltree.Expr, len(row))
		for j, cell := range row {
			switch ofType := t.Columns[j].Type; {
			case cell == logic.Term{}:
				cells[j] = value.Null(p.Engine, ofType)
			case i == 0: // the first row settles the types
				cells[j] = p.Constants.Typed(cell, ofType)
			default:
				cells[j] = p.Constants.Untyped(cell, ofType)
			}
		}
		values.Rows[i] = orHolds(cells)
	}
	return values
}

// orHolds gives a fact without arguments the one column that SQL needs.
func orHolds(values []*sqltree.Expr) []*sqltree.Expr {
	if len(values) == 0 {
		return []*sqltree.Expr{sqltree.Int(1)}
	}
	return values
}
