package sparql

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/plan"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/logic"
)

// maxScans keeps a join below SQLite's limit of 64 tables.
const maxScans = 60

// relation compiles a node. In the result each variable's text is a column, so that it turns NULL
// on the missing side of an outer join.
func (c *compiler) relation(n node) relation {
	if c.tooLong {
		return relation{vars: bindings{}}
	}
	switch n := n.(type) {
	case *basic:
		if len(n.atoms) > 0 {
			return c.pattern()
		}
	case *table:
		return c.stored(c.listed(n))
	case *union:
		return c.union(each(n.branches, c.relation))
	case *join:
		r := c.relation(n.operands[0])
		for _, operand := range n.operands[1:] {
			r = c.join(plan.Inner, r, c.relation(operand), nil)
		}
		return r
	case *modified:
		return c.modify(c.relation(n.inner), n.modifier)
	}
	return relation{vars: bindings{}}
}

func (c *compiler) modify(r relation, m modifier) relation {
	switch {
	case m.optional != nil:
		return c.join(plan.Left, r, c.relation(m.optional), m.conditions)
	case m.bind != nil:
		return c.extend(r, *m.bind)
	}
	return r.where(c.conditions(m.conditions, r.vars)...)
}

// pattern reads the solutions of the next basic graph pattern.
func (c *compiler) pattern() relation {
	solved, pattern := c.solved[c.met], c.patterns[c.met]
	c.met++
	scan := &plan.Scan{Table: solved.table, Alias: fmt.Sprint("p", c.met)}
	vars := bindings{}
	for i, variable := range pattern.Answer {
		vars[variable.Text] = newTerm(scan.Column(2*i).SQL, scan.Column(2*i+1).SQL, solved.types(i)).totalIf(true)
	}
	return relation{input: scan, scans: 1, vars: vars}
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
	if _, renames := b.Expr.Var(); renames {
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
		shapes[name] = term{types: distinct(types[name]), total: !isPartial}
	}
	names := slices.Sorted(maps.Keys(shapes))
	s := c.newStep()
	queries := each(branches, func(branch relation) plan.Query {
		s.columns = nil
		for _, name := range names {
			s.bindAs(name, branch.vars.get(name), shapes[name])
		}
		return s.project(branch)
	})
	return s.store(&plan.Union{Queries: queries})
}

// join pairs compatible solutions: those that agree on each variable that both bind. A left join
// takes the conditions of its OPTIONAL.
func (c *compiler) join(kind plan.JoinKind, left, right relation, conditions []*syntax.Expr) relation {
	if left.scans == 0 || left.scans >= maxScans {
		left = c.stored(left)
	}
	if right.scans != 1 {
		right = c.stored(right)
	}
	j := &plan.Join{Kind: kind, Left: left.input, Right: right.input}
	joined := relation{input: j, scans: left.scans + 1, vars: maps.Clone(left.vars)}
	matched := maps.Clone(left.vars)
	var on []*sql.Expr
	computes := false
	for _, name := range slices.Sorted(maps.Keys(right.vars)) {
		a, b := left.vars.get(name), right.vars[name]
		if a.total && b.total {
			j.Keys = append(j.Keys, plan.Key{Left: a.text, Right: b.text})
			on = append(on, sameType(a, b))
		} else {
			on = append(on, sql.Or(sql.Not(a.bound()), sql.Not(b.bound()), identical(a, b)))
		}
		matched[name] = reconcile(a, b)
		v := reconcile(a, b.totalIf(b.total && kind == plan.Inner))
		joined.vars[name] = v
		computes = computes || !v.isSame(a) && !v.isSame(b)
	}
	on = append(on, c.conditions(conditions, matched)...)
	j.Conditions = slices.DeleteFunc(on, func(e *sql.Expr) bool { return e == sql.True })
	if computes {
		return c.stored(joined)
	}
	return joined
}

// reconcile returns the term of a variable in two compatible solutions. A term with a kind wins
// over plain text.
func reconcile(a, b term) term {
	switch {
	case a.isUnbound() || b.total && !b.may(isPlain) && (!a.total || a.may(isPlain)):
		return b
	case b.isUnbound() || a.total && (!a.may(isPlain) || b.always(isPlain)):
		return a
	}
	takesB := sql.And(b.bound(), sql.Or(sql.Not(a.bound()), a.is(isPlain)))
	return first(option{takesB, b}, option{sql.True, a}).totalIf(a.total || b.total)
}
