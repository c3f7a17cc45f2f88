package sparqlsql

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/logic"
)

// SQLite allows 64 tables in a join and 500 terms in a compound SELECT.
const (
	maxTables   = 60
	maxBranches = 400
)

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
		return c.table(n.values, n.certain)
	case *union:
		branches := make([]relation, len(n.branches))
		for i, branch := range n.branches {
			branches[i] = c.relation(branch)
		}
		return c.union(branches)
	case *join:
		r := c.relation(n.operands[0])
		for _, operand := range n.operands[1:] {
			r = c.join(r, c.relation(operand), false, nil)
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
		return c.join(r, c.relation(m.optional), true, m.conditions)
	case m.bind != nil:
		return c.extend(r, *m.bind)
	}
	r.where = slices.Concat(r.where, c.conditions(m.conditions, r.vars))
	return r
}

func (c *compiler) pattern() relation {
	solved, pattern := c.solved[c.met], c.plan.patterns[c.met]
	c.met++
	alias := fmt.Sprintf("p%d", c.met)
	r := relation{from: solved.Table + " AS " + alias, tables: 1, vars: bindings{}}
	for i, column := range solved.Columns {
		v := c.term(alias+"."+column.Value, alias+"."+column.Type, column.Types)
		v.total = len(v.types) > 0
		r.vars[pattern.Answer[i].Text] = v
	}
	return r
}

func (c *compiler) table(values sparql.Values, certain set) relation {
	rows := make([][]string, len(values.Rows))
	source := relation{vars: bindings{}}
	width := 0
	column := func(cell func(logic.Term) string, i int) string {
		for j, row := range values.Rows {
			sql := null
			if !row[i].IsVar() {
				sql = c.Quote(cell(row[i]))
			}
			rows[j] = append(rows[j], sql)
		}
		width++
		return fmt.Sprintf("listed.column%d", width)
	}
	for i, name := range values.Vars {
		types := set{}
		for _, row := range values.Rows {
			if !row[i].IsVar() {
				types[termtype.Of(row[i])] = true
			}
		}
		text, kind := column(func(t logic.Term) string { return t.Text }, i), null
		if len(types) > 1 {
			kind = column(termtype.Of, i)
		}
		v := c.term(text, kind, types.sorted())
		v.total = certain[name] && len(types) > 0
		source.vars[name] = v
	}
	lines := make([]string, len(rows))
	for j, row := range rows {
		if width == 0 {
			row = []string{"1"}
		}
		lines[j] = c.spend(call("", row...))
	}
	if len(rows) == 0 {
		source.where = []string{no}
	} else {
		source.from = "(VALUES\n      " + strings.Join(lines, ",\n      ") + ") AS listed"
	}
	return c.stored(source)
}

func (c *compiler) extend(r relation, b sparql.Bind) relation {
	r.vars = maps.Clone(r.vars)
	r.vars[b.Var] = c.expr(b.Expr, r.vars)
	if _, renames := b.Expr.Var(); renames {
		return r
	}
	return c.stored(r)
}

func (c *compiler) union(branches []relation) relation {
	if n := len(branches); n > maxBranches {
		return c.union([]relation{c.union(branches[:n/2]), c.union(branches[n/2:])})
	}
	shapes := bindings{}
	for _, branch := range branches {
		for name, v := range branch.vars {
			types := slices.Concat(shapes[name].types, v.types)
			slices.Sort(types)
			shapes[name] = value{types: slices.Compact(types)}
		}
	}
	names := slices.Sorted(maps.Keys(shapes))
	for _, name := range names {
		shape := shapes[name]
		shape.total = !slices.ContainsFunc(branches, func(r relation) bool { return !r.vars[name].total })
		shapes[name] = shape
	}
	p := c.project()
	bodies := make([]string, len(branches))
	for i, branch := range branches {
		p.list = nil
		for _, name := range names {
			p.bindAs(name, branch.vars.get(name), shapes[name])
		}
		bodies[i] = branch.body("SELECT", p.list)
	}
	return p.end(true, strings.Join(bodies, "\n    UNION ALL\n    "))
}

// join pairs compatible solutions: those that agree on each variable that both bind. An outer join
// takes the conditions of its OPTIONAL.
func (c *compiler) join(left, right relation, outer bool, conditions []*sparql.Expr) relation {
	if left.tables == 0 || left.tables >= maxTables {
		left = c.stored(left)
	}
	if right.tables != 1 {
		right = c.stored(right)
	}
	on := slices.Clone(right.where)
	matched, result := maps.Clone(left.vars), maps.Clone(left.vars)
	computed := false
	for _, name := range slices.Sorted(maps.Keys(right.vars)) {
		a, b := left.vars.get(name), right.vars[name]
		on = append(on, or(not(a.bound()), not(b.bound()), c.identical(a, b)))
		matched[name] = c.reconcile(a, b)
		b.total = b.total && !outer
		v := c.reconcile(a, b)
		result[name] = v
		computed = computed || (v.text != a.text || v.kind != a.kind) && (v.text != b.text || v.kind != b.kind)
	}
	keyword := "JOIN "
	if outer {
		keyword = "LEFT JOIN "
	}
	on = append(on, c.conditions(conditions, matched)...)
	left.from += "\n    " + keyword + right.from + " ON " + and(on...)
	left.tables++
	left.vars = result
	if computed {
		return c.stored(left)
	}
	return left
}

// reconcile returns the value of a variable in two compatible solutions. A term with a kind wins
// over plain text.
func (c *compiler) reconcile(a, b value) value {
	switch {
	case a.text == null || b.total && !b.may(isPlain) && (!a.total || a.may(isPlain)):
		return b
	case b.text == null || a.total && (!a.may(isPlain) || b.always(isPlain)):
		return a
	}
	v := c.first(option{and(b.bound(), or(not(a.bound()), c.is(a, isPlain))), b}, option{yes, a})
	v.total = a.total || b.total
	return v
}
