package sparqlsql

import (
	"maps"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
)

// grouping compiles aggregates in two steps. The first has a row for each solution, with the
// columns that the aggregates read; the second has a row for each group.
type grouping struct {
	*compiler
	vars         bindings
	rows, groups *projection
	// keys are the columns of a solution that say which group it is in.
	keys []string
	// order is how the first step is sorted, for SQLite's group_concat has no ORDER BY.
	order []string
}

// group returns a relation that binds the keys of GROUP BY and the variables of the aggregates.
func (c *compiler) group(r relation) relation {
	q := c.plan.query
	compared := set{}
	for _, key := range q.GroupBy {
		if key.Expr != nil {
			r = c.extend(r, key)
		}
		compared[key.Var] = true
	}
	for _, a := range q.Aggregates {
		if a.Arg != nil {
			r = c.extend(r, sparql.Bind{Var: a.Var, Expr: a.Arg})
			compared[a.Var] = compared[a.Var] || a.Distinct
		}
	}
	r = c.unify(r, compared)
	g := grouping{compiler: c, vars: r.vars, rows: c.project(), groups: c.project()}
	var by []string
	for _, key := range q.GroupBy {
		if _, repeated := g.rows.outputs[key.Var]; repeated {
			continue
		}
		g.keys = append(g.keys, columnsOf(r.vars.get(key.Var))...)
		g.rows.bind(key.Var, r.vars.get(key.Var))
		g.groups.bind(key.Var, g.rows.outputs[key.Var])
		by = append(by, g.rows.name+"."+c.column(key.Var))
		if v := g.rows.outputs[key.Var]; len(v.types) > 1 {
			by = append(by, v.kind)
		}
	}
	results := bindings{}
	for _, a := range q.Aggregates {
		results[a.Var] = g.aggregate(a)
	}
	g.groups.keep("count(*)") // Makes one group of all rows, even if no aggregate needs a column.
	grouped := g.groups.from(g.rows.from(r, clause("\n    ORDER BY ", g.order)), clause("\n    GROUP BY ", by))
	maps.Copy(grouped.vars, results)
	return c.stored(grouped)
}

// columnsOf returns the columns that tell the terms of a stored value apart.
func columnsOf(v value) []string {
	switch len(v.types) {
	case 0:
		return nil
	case 1:
		return []string{v.text}
	}
	return []string{v.text, strict(v.kind, v)}
}

func clause(keyword string, members []string) string {
	if len(members) == 0 {
		return ""
	}
	return keyword + strings.Join(members, ", ")
}

// over returns the window of a solution's group, narrowed by more columns and sorted.
func (g *grouping) over(more, order []string) string {
	return " OVER (" + strings.TrimSpace(clause("PARTITION BY ", slices.Concat(g.keys, more))+clause(" ORDER BY ", order)) + ")"
}

// counted returns the condition that a solution counts: always, or for DISTINCT if it is the first
// with these columns.
func (g *grouping) counted(a sparql.Aggregate, columns []string) string {
	if !a.Distinct {
		return yes
	}
	return infix("row_number()"+g.over(columns, nil), "=", "1")
}

// fold applies an SQL aggregate to a column of the first step, and returns a column of the second.
func (g *grouping) fold(function, sql string) string {
	return g.groups.keep(call(function, g.rows.keep(sql)))
}

func (g *grouping) aggregate(a sparql.Aggregate) value {
	v := g.vars.get(a.Var)
	switch a.Op {
	case "COUNT":
		count := g.whole(g.count(a, v))
		count.total = true
		return count
	case "SUM", "AVG":
		return g.sum(a, v)
	case "GROUP_CONCAT":
		return g.concatenation(a, v)
	}
	return g.extreme(v, a.Op == "MAX")
}

func (g *grouping) count(a sparql.Aggregate, v value) string {
	switch {
	case a.Arg == nil:
		var columns []string
		for _, name := range g.plan.root.summary().possible.sorted() {
			if !strings.HasPrefix(name, blankPrefix) {
				columns = append(columns, columnsOf(g.vars.get(name))...)
			}
		}
		return g.fold("count", when(g.counted(a, columns), "1"))
	case !a.Distinct:
		return g.fold("count", asText(v.text))
	case len(v.types) > 1:
		v.text = infix(v.kind+" || '>'", "||", v.text)
	}
	return g.groups.keep("count(DISTINCT " + g.rows.keep(asText(v.text)) + ")")
}

// usable returns the condition that no solution of the group fails to give the input that an
// aggregate needs. One in which the argument lacks a variable is skipped, not a failure.
func (g *grouping) usable(a sparql.Aggregate, v value, input string) string {
	var all []string
	for _, name := range variablesOf(a.Arg).sorted() {
		all = append(all, g.vars.get(name).bound())
	}
	failed := when(and(or(v.bound(), and(all...)), infix(asText(input), "IS", null)), "1")
	if failed == null {
		return yes
	}
	return infix(g.fold("count", failed), "=", "0")
}

// sum is SUM or AVG. Both are the integer 0 for a group with no value.
func (g *grouping) sum(a sparql.Aggregate, v value) value {
	n := g.number(v)
	usable := g.usable(a, v, n.sql)
	if n.sql == null {
		return g.whole(when(usable, "0"))
	}
	addend := g.rows.keep(when(g.counted(a, columnsOf(v)), n.sql))
	total := number{sql: g.groups.keep(call("sum", addend)), rank: n.rank, ranks: n.ranks, scale: "0", computed: true}
	if len(n.ranks) > 1 {
		total.rank = g.fold("max", strict(n.rank, v))
	}
	if n.scale != "0" && !g.Postgres {
		total.scale = g.fold("max", n.scale)
	}
	count := g.groups.keep(call("count", addend))
	if a.Op == "AVG" {
		total.sql = g.settled(total)
		total = g.arithmetic("/", total, ranked(count, integer))
	}
	return g.first(option{not(usable), unbound()}, option{infix(count, "=", "0"), g.whole("0")}, option{yes, g.numeric(total)})
}

// extreme returns the first or last bound term in the order of ORDER BY.
func (g *grouping) extreme(v value, last bool) value {
	function := "min"
	if last {
		function = "max"
	}
	switch {
	case v.text == null:
		return v
	case len(v.types) == 1 && !v.may(hasValue):
		return g.typed(g.groups.keep(call(function, g.byCodePoint(g.rows.keep(v.text)))), v.types[0])
	}
	order := []string{infix(v.text, "IS", null)}
	for _, key := range slices.Concat(g.sortKeys(v), g.spelling(v)) {
		order = append(order, key+direction(last))
	}
	window, kind := g.over(nil, order), null
	if len(v.types) > 1 {
		kind = g.fold(function, call("first_value", v.kind)+window)
	}
	return g.term(g.fold(function, call("first_value", v.text)+window), kind, v.types)
}

func (g *grouping) concatenation(a sparql.Aggregate, v value) value {
	s := g.str(v)
	usable := g.usable(a, v, s.text)
	part := g.rows.keep(asText(when(g.counted(a, columnsOf(v)), s.text)))
	separator := g.Quote(a.Separator)
	joined := call("string_agg", part, separator+" ORDER BY "+g.byCodePoint(part))
	if !g.Postgres {
		joined = call("group_concat", part, separator)
		if s.text != null {
			g.order = append(g.order, g.byCodePoint(s.text))
		}
	}
	return g.typed(when(usable, coalesce(g.groups.keep(joined), "''")), termtype.String)
}
