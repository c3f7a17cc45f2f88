package sparql

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/logic"
)

// relation is solutions: the rows of an input, and the terms in them. Without a scan there is one row.
type relation struct {
	input plan.Input
	scans int
	vars  bindings
	// unique is set if no two rows have the same terms.
	unique bool
	// solved is set if the one scan is of a goal's table.
	solved *solved
}

// where returns the solutions that meet the conditions.
func (r relation) where(conditions ...*sql.Expr) relation {
	r.input = plan.Where(r.input, conditions...)
	return r
}

// selecting returns the solutions with just these variables.
func (r relation) selecting(names set) relation {
	r.unique, r.vars = r.unique && names.covers(r.vars.names()), maps.Clone(r.vars)
	maps.DeleteFunc(r.vars, func(name string, _ term) bool { return !names[name] })
	return r
}

func (b bindings) names() set { return setOf(slices.Collect(maps.Keys(b))) }

func (b bindings) has(name string) bool { return !b.get(name).isUnbound() }

// relation compiles a node. In the result each variable's text is a column, so that it turns NULL
// on the missing side of an outer join.
func (c *compiler) relation(n node) relation {
	if c.tooLong {
		return relation{vars: bindings{}}
	}
	switch n := n.(type) {
	case *matched:
		return c.agreeing(c.pattern(n))
	case *table:
		return c.agreeing(c.stored(c.listed(n)))
	case *selection:
		return c.agreeing(c.subquery(n))
	case *grouped:
		return c.group(c.relation(n.inner), n)
	case *union:
		return c.union(lists.Map(n.branches, c.relation))
	case *join:
		r := c.relation(n.operands[0])
		for _, operand := range n.operands[1:] {
			r = c.join(plan.Inner, r, c.relation(operand), nil)
		}
		return r
	case *modified:
		return c.modify(c.relation(n.inner), n.modifier)
	}
	return relation{vars: bindings{}, unique: true}
}

func (c *compiler) modify(r relation, m modifier) relation {
	switch m.kind {
	case filtering:
		return r.where(c.conditions(m.conditions, r.vars)...)
	case binding:
		return c.agreeing(c.extend(r, m.bind))
	case optional:
		return c.optional(r, m)
	case minus:
		return c.minus(r, c.relation(m.pattern))
	case marking:
		return c.mark(r, m)
	case exists:
		r.input = c.exists(plan.Semi, r, m)
	case notExists:
		r.input = c.exists(plan.Anti, r, m)
	}
	return r
}

// pattern reads the solutions of a basic graph pattern.
func (c *compiler) pattern(m *matched) relation {
	solved := c.solved[m.goal]
	solved.once = solved.once || c.correlated > 0
	scan := &plan.Scan{Table: solved.table, Alias: fmt.Sprint("p", m.goal+1)}
	vars := bindings{}
	for i, name := range m.variables {
		v := newTerm(scan.Column(2*i).SQL, scan.Column(2*i+1).SQL, solved.types(i)).alwaysBound()
		if j := slices.Index(solved.numbers, i); j >= 0 {
			v.stored = scan.Column(2*len(m.variables) + j).SQL
		}
		if slices.Contains(solved.plain, i) && v.may(either(isNumber, isMoment)) {
			c.plainValues[name] = true
		}
		vars[name] = v
	}
	return relation{input: scan, scans: 1, vars: vars, unique: true, solved: solved}
}

// listed is VALUES.
func (c *compiler) listed(t *table) relation {
	r := relation{vars: bindings{}}
	if len(t.values.Rows) == 0 {
		return r.where(sql.False)
	}
	rows := make([][]*sql.Expr, len(t.values.Rows))
	addColumn := func(i int, cell func(logic.Term) string) *sql.Expr {
		for j, row := range t.values.Rows {
			e := sql.Null
			if !row[i].IsVar() {
				e = sql.Text(cell(row[i]))
			}
			rows[j] = append(rows[j], c.spend(e))
		}
		return sql.Column("listed", fmt.Sprint("column", len(rows[0])))
	}
	for i, name := range t.values.Vars {
		types := set{}
		for _, row := range t.values.Rows {
			if !row[i].IsVar() {
				types[termtype.Of(row[i])] = true
			}
		}
		v := newTerm(addColumn(i, func(t logic.Term) string { return t.Text }), nil, types.sorted())
		if len(types) > 1 {
			v.kind = addColumn(i, termtype.Of)
		}
		r.vars[name] = v.totalIf(t.certain[name])
	}
	if len(t.values.Vars) == 0 {
		rows = slices.Repeat([][]*sql.Expr{{sql.Int(1)}}, len(rows))
	}
	r.input, r.scans = &plan.Scan{Query: &plan.Values{Rows: rows}, Alias: "listed"}, 1
	return r
}

// extend is BIND.
func (c *compiler) extend(r relation, b syntax.Bind) relation {
	r.vars = maps.Clone(r.vars)
	r.vars[b.Var] = c.expr(b.Expr, r.vars)
	if name, ok := b.Expr.Var(); ok && !c.substituted.has(name) && !c.parameters.has(name) {
		return r
	}
	return c.stored(r)
}

func (c *compiler) union(branches []relation) relation {
	types := map[string][]string{}
	for _, branch := range branches {
		for name, v := range branch.vars {
			types[name] = append(types[name], v.types...)
		}
	}
	shapes := bindings{}
	for name := range types {
		isPartial := slices.ContainsFunc(branches, func(r relation) bool { return !r.vars[name].total })
		shapes[name] = term{types: lists.SortedDistinct(types[name]), total: !isPartial}
	}
	names := slices.Sorted(maps.Keys(shapes))
	s := c.newStep()
	queries := lists.Map(branches, func(branch relation) plan.Query {
		s.columns = nil
		for _, name := range names {
			s.bindAs(name, branch.vars.get(name), shapes[name])
		}
		return s.project(branch)
	})
	return s.store(&plan.Union{Queries: queries})
}
