package sparql

import (
	"maps"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
)

// statement compiles the whole query.
func (c *compiler) statement() plan.Query {
	var r relation
	top := c.root
	if c.Graph() {
		top = &selection{variables: tripleColumns(), limit: syntax.NoLimit, distinct: true}
		r = c.construct(c.subquery(c.root), c.template)
	} else {
		r = c.solutions(top)
	}
	r, order := c.arrange(r, top)
	answers := c.newStep()
	for _, variable := range top.variables {
		v := r.vars.get(variable)
		answers.add(c.nameOf(variable), v.text)
		answers.add(c.nameOf(variable)+"_type", strict(v.kind, v))
	}
	return &plan.With{Definitions: slices.Concat(c.lookups, c.definitions), Query: sliced(sorted(answers.project(r), order), top)}
}

// solutions compiles what a selection reads. A parameter that it selects is bound in each.
func (c *compiler) solutions(n *selection) relation {
	r := c.relation(n.inner)
	for _, name := range n.variables {
		if c.parameters.has(name) && !r.vars[name].total {
			r = c.extend(r, syntax.Bind{Var: name, Expr: variableExpr(name)})
		}
	}
	return r
}

// subquery compiles a selection whose order matters only to its slice.
func (c *compiler) subquery(n *selection) relation {
	defer func(outside bindings) { c.substituted = outside }(c.substituted)
	c.substituted = nil
	if !n.slices() {
		unsorted := *n
		unsorted.order = nil
		r, _ := c.arrange(c.solutions(n), &unsorted)
		return r
	}
	r, order := c.arrange(c.solutions(n), n)
	s := c.newStep()
	s.bindAll(r.vars)
	if n.perGraph == "" {
		return s.store(sliced(sorted(s.project(r), order), n))
	}
	place := s.keep(sql.Over(sql.Call("row_number"), r.vars.get(n.perGraph).columns(), order))
	afterOffset := sql.Infix("-", place, sql.Number(strconv.FormatInt(n.offset, 10)))
	r = s.store(s.project(r)).where(sql.Compare(afterOffset, ">", sql.Int(0)))
	if n.limit != syntax.NoLimit {
		r = r.where(sql.Compare(afterOffset, "<=", sql.Number(strconv.FormatInt(n.limit, 10))))
	}
	return r
}

func sorted(p *plan.Project, order []sql.SortKey) plan.Query {
	if len(order) == 0 {
		return p
	}
	return &plan.Sort{Query: p, By: order}
}

// sliced applies LIMIT and OFFSET.
func sliced(rows plan.Query, n *selection) plan.Query {
	switch {
	case n.limit != syntax.NoLimit:
		return &plan.Limit{Query: rows, Count: n.limit, Offset: n.offset}
	case n.offset > 0:
		return &plan.Limit{Query: rows, Count: plan.NoLimit, Offset: n.offset}
	}
	return rows
}

// arrange returns the selected variables, without repeats if it is distinct, and how to sort them.
func (c *compiler) arrange(r relation, n *selection) (relation, []sql.SortKey) {
	selected := setOf(n.variables)
	if n.distinct {
		r = c.unify(r, selected)
	}
	s := c.newStep()
	for _, variable := range n.variables {
		s.bind(variable, r.vars.get(variable))
	}
	var order []sql.SortKey
	sortsByOthers := false
	for _, key := range n.order {
		sortsByOthers = sortsByOthers || !selected.covers(variablesOf(key.Expr))
		values := lists.Map(c.sortValues(c.expr(key.Expr, r.vars)), s.keep)
		order = append(order, sortKeys(values, key.Descending)...)
	}
	if len(n.order) > 0 || n.slices() && !c.options.W3C {
		for _, variable := range n.variables {
			order = append(order, sortKeys(c.spelling(s.outputs[variable]), false)...)
		}
	}
	var rows plan.Query = s.project(r)
	isUnique := r.selecting(selected).unique
	needsOneRow := len(n.variables) == 0 && n.limit == 1 && n.offset == 0
	dropsRepeats := n.distinct && !isUnique && !needsOneRow
	if dropsRepeats {
		rows = &plan.Distinct{Query: rows}
	}
	r = s.end(plan.Definition{Query: rows})
	if dropsRepeats && sortsByOthers {
		r, order = c.firstOfEach(r, order)
	}
	r.unique = isUnique || dropsRepeats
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
		if v := vars.get(name); v.mayUnify() {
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
	r.vars, r.unique = vars, false
	return c.stored(r)
}
