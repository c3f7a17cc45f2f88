package sparql

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/plan"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// minus keeps the solutions for which the right has none that is compatible, and shares a variable.
func (c *compiler) minus(left, right relation) relation {
	p := c.pair(plan.Anti, left, right)
	var overlaps []*sql.Expr
	for _, name := range p.right.names().sorted() {
		if !strings.HasPrefix(name, blankPrefix) {
			overlaps = append(overlaps, sql.And(left.vars.get(name).bound(), p.right[name].bound()))
		}
	}
	left.input = c.probe(p, sql.Or(overlaps...))
	return left
}

// mark binds a variable to whether a pattern exists.
func (c *compiler) mark(r relation, m modifier) relation {
	if c.xsd.Engine == value.Postgres {
		return c.markByJoin(r, m)
	}
	j := c.exists(plan.Mark, r, m)
	j.As = c.nameOf(m.bind.Var)
	s := c.newStep()
	s.bindAll(r.vars)
	s.outputs[m.bind.Var] = boolean(sql.Column(s.table.Name, j.As)).alwaysBound()
	r.input = j
	return s.store(s.project(r))
}

// markByJoin finds the solutions that have a match with a semi-join. Outside WHERE, PostgreSQL would run
// the subquery for each row. SQLite cannot do this often, since it copies a definition for each mention.
func (c *compiler) markByJoin(r relation, m modifier) relation {
	r, rowNumber := c.numbered(r)
	matching := relation{input: c.exists(plan.Semi, r, m), scans: 1, vars: bindings{rowNumber: r.vars[rowNumber]}}
	p := c.pair(plan.Left, r, c.stored(matching))
	r = r.selecting(r.vars.names().without(rowNumber))
	r.input, r.vars[m.bind.Var] = p.on(), boolean(sql.IsNotNull(p.right[rowNumber].text)).alwaysBound()
	return c.stored(r)
}

// exists returns the join that tests whether a pattern has a solution, once the terms of a solution of r
// are substituted in it. If that is the same as to have a compatible solution, it is solved once for all.
func (c *compiler) exists(kind plan.JoinKind, r relation, m modifier) *plan.Join {
	given := bindings{}
	for name := range m.reads {
		if v := c.variable(name, r.vars); r.vars.has(name) || c.substituted.has(name) {
			given[name] = v
		}
	}
	defer func(outside bindings) { c.substituted = outside }(c.substituted)
	pattern, filter := m.pattern, modifier{}
	if top, ok := pattern.(*modified); ok && top.kind == filtering {
		pattern, filter = top.inner, top.modifier
	}
	if isIndependent(pattern, given.names()) {
		c.substituted = nil
		j := c.pair(kind, relation{input: r.input, vars: given}, c.relation(pattern))
		return c.probe(j, c.conditions(filter.conditions, j.matched)...)
	}

	outside := c.definitions
	c.substituted, c.definitions = given, nil
	c.correlated++
	found := c.relation(m.pattern)
	var rows plan.Query = &plan.Project{Input: found.input, Columns: orPresent(nil)}
	if c.definitions != nil {
		rows = &plan.With{Definitions: c.definitions, Query: rows}
	}
	c.correlated--
	c.definitions = outside
	return &plan.Join{Kind: kind, Left: r.input, Right: &plan.Scan{Query: rows, Alias: "found"}}
}

// probe completes a join that only tests for a match.
func (c *compiler) probe(p pairing, conditions ...*sql.Expr) *plan.Join {
	j := p.on(conditions...)
	j.BuildsSet = c.xsd.Engine == value.SQLite && len(j.Keys) > 0 && len(j.Conditions) == 0
	return j
}

// isIndependent reports whether n has the same solutions if some variables are substituted in it, as it has
// compatible ones otherwise. That is so unless a part looks at one of them where it may not have bound it itself.
func isIndependent(n node, substituted set) bool {
	dependsOn := func(part node) bool { return !isIndependent(part, substituted) }
	switch n := n.(type) {
	case *join:
		return !slices.ContainsFunc(n.operands, dependsOn)
	case *union:
		return !slices.ContainsFunc(n.branches, dependsOn)
	case *modified:
		touched := merged(n.reads, n.binds())
		patternDepends := (n.kind == optional || n.kind == minus) && dependsOn(n.pattern)
		return n.inner.summary().certain.covers(touched.within(substituted)) && !dependsOn(n.inner) && !patternDepends
	}
	return true
}

// agreeing keeps the solutions that are compatible with what EXISTS substitutes.
func (c *compiler) agreeing(r relation) relation {
	for _, name := range r.vars.names().within(c.substituted.names()).sorted() {
		r = r.where(c.compatible(name, r.vars[name], c.substituted[name]))
	}
	return r
}
