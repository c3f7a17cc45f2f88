package sparql

import (
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/plan"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/logic"
)

// statement compiles the whole query.
func (c *compiler) statement() plan.Query {
	q := c.parsed
	r := c.relation(c.root)
	if q.Groups() {
		r = c.group(r)
	}
	for _, item := range q.Select {
		if item.Expr == nil && slices.Contains(q.Parameters, item.Var) && !r.vars[item.Var].total {
			item.Expr = &syntax.Expr{Term: logic.Var(item.Var)}
		}
		if item.Expr != nil {
			r = c.extend(r, item)
		}
	}
	r, order := c.arrange(r.where(c.conditions(q.Having, r.vars)...))

	answers := c.newStep()
	for _, variable := range c.Variables() {
		v := r.vars[variable]
		answers.add(c.nameOf(variable), v.text)
		answers.add(c.nameOf(variable)+"_type", strict(v.kind, v))
	}
	return &plan.With{Definitions: c.definitions, Query: c.slice(sorted(answers.project(r), order))}
}

func sorted(p *plan.Project, order []sql.SortKey) plan.Query {
	if len(order) == 0 {
		return p
	}
	return &plan.Sort{Query: p, By: order}
}

// slice applies LIMIT and OFFSET.
func (c *compiler) slice(rows plan.Query) plan.Query {
	q := c.parsed
	switch {
	case q.Form == syntax.Ask && q.Limit != 0:
		return &plan.Limit{Query: rows, Count: 1, Offset: q.Offset}
	case q.Limit != syntax.NoLimit:
		return &plan.Limit{Query: rows, Count: q.Limit, Offset: q.Offset}
	case q.Offset > 0:
		return &plan.Limit{Query: rows, Count: plan.NoLimit, Offset: q.Offset}
	}
	return rows
}

// arrange returns the selected variables without repeated rows, and how to sort them. Groups are
// different things even if their rows look alike, so only DISTINCT merges those.
func (c *compiler) arrange(r relation) (relation, []sql.SortKey) {
	q := c.parsed
	selected := setOf(c.Variables())
	isDistinct := q.Distinct || !q.Groups()
	if isDistinct {
		r = c.unify(r, selected)
	}
	s := c.newStep()
	for _, variable := range c.Variables() {
		s.bind(variable, r.vars.get(variable))
	}
	var order []sql.SortKey
	sortsByOthers := false
	for _, key := range q.OrderBy {
		reads := variablesOf(key.Expr)
		sortsByOthers = sortsByOthers || len(reads.within(selected)) < len(reads)
		values := each(c.sortValues(c.expr(key.Expr, r.vars)), s.keep)
		order = append(order, sortKeys(values, key.Descending)...)
	}
	if len(q.OrderBy) > 0 || q.Limit != syntax.NoLimit || q.Offset > 0 {
		for _, variable := range c.Variables() {
			order = append(order, sortKeys(c.spelling(s.outputs[variable]), false)...)
		}
	}
	var rows plan.Query = s.project(r)
	needsOneRow := q.Form == syntax.Ask && q.Offset == 0
	if isDistinct && !needsOneRow {
		rows = &plan.Distinct{Query: rows}
	}
	r = s.end(plan.Definition{Query: rows})
	if isDistinct && sortsByOthers {
		return c.firstOfEach(r, order)
	}
	return r, order
}

// firstOfEach removes the rows that repeat an earlier one and differ only in their sort keys.
func (c *compiler) firstOfEach(r relation, order []sql.SortKey) (relation, []sql.SortKey) {
	numbered := c.newStep()
	by := numbered.bindAll(r.vars)
	place := numbered.keep(sql.Over(sql.Call("row_number"), nil, order))
	r = numbered.store(numbered.project(r))

	firsts := c.newStep()
	firsts.bindAll(r.vars)
	place = firsts.keep(sql.Call("min", place))
	hasRows := sql.Test("count(*) > 0") // with no variable, even no rows make a group
	r = firsts.store(&plan.Aggregate{Input: r.input, Columns: firsts.columns, GroupBy: by, Having: []*sql.Expr{hasRows}})
	return r, []sql.SortKey{{Value: place}}
}

// unify gives plain text the type of a term with the same text in the same column, so that DISTINCT
// and GROUP BY see the two as one.
func (c *compiler) unify(r relation, names set) relation {
	vars, changed := maps.Clone(r.vars), false
	for name := range names {
		if v := vars.get(name); v.may(isPlain) && len(v.types) > 1 {
			plain := sql.Text(termtype.Plain)
			own := sql.Call("nullif", v.kind, plain)
			other := sql.Over(sql.Call("min", c.xsd.Engine.ByCodePoint(own)), []*sql.Expr{v.text}, nil)
			v.kind = sql.Coalesce(own, other, plain)
			vars[name], changed = v, true
		}
	}
	if !changed {
		return r
	}
	r.vars = vars
	return c.stored(r)
}
