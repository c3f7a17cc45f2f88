package sparql

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
)

// grouping compiles aggregates in two steps. The first has a row for each solution, with the
// columns that the aggregates read; the second has a row for each group.
type grouping struct {
	*compiler
	// scope holds the variables of a solution.
	scope        set
	vars         bindings
	rows, groups *step
	// keys are the columns of a solution that say which group it is in.
	keys []*sql.Expr
	// order is how the first step is sorted, for SQLite's group_concat has no ORDER BY.
	order []sql.SortKey
}

// group returns a relation that binds the keys of GROUP BY and the variables of the aggregates.
func (c *compiler) group(r relation, n *grouped) relation {
	compared := set{}
	for _, key := range n.keys {
		compared[key.Var] = true
	}
	for _, a := range n.aggregates {
		if a.Arg != nil {
			r = c.extend(r, syntax.Bind{Var: a.Var, Expr: a.Arg})
		}
		if a.Arg != nil && a.Distinct {
			compared[a.Var] = true
		}
	}
	r = c.unify(r, compared)
	g := grouping{compiler: c, scope: n.inner.summary().possible, vars: r.vars, rows: c.newStep(), groups: c.newStep()}
	var by []*sql.Expr
	for _, key := range n.keys {
		if _, repeated := g.rows.outputs[key.Var]; !repeated {
			g.keys = append(g.keys, r.vars.get(key.Var).columns()...)
			by = append(by, g.rows.bind(key.Var, r.vars.get(key.Var))...)
			g.groups.bind(key.Var, g.rows.outputs[key.Var])
		}
	}
	for _, a := range n.aggregates {
		g.groups.outputs[a.Var] = g.aggregate(a)
	}
	g.groups.keep(sql.Form("count(*)")) // makes one group of all rows, even if no aggregate needs a column
	rows := g.rows.end(plan.Definition{Query: sorted(g.rows.project(r), g.order), Once: c.xsd.Engine == value.SQLite})
	return c.stored(g.groups.store(&plan.Aggregate{Input: rows.input, Columns: g.groups.columns, GroupBy: by}))
}

// counted returns e where a solution counts: always, or for DISTINCT if it is the first of its group
// with these columns.
func (g *grouping) counted(e *sql.Expr, a syntax.Aggregate, columns []*sql.Expr) *sql.Expr {
	if !a.Distinct {
		return e
	}
	place := sql.Over(sql.Call("row_number"), slices.Concat(g.keys, columns), nil)
	return sql.If(sql.Test("{0} = 1", place), e)
}

// fold applies an SQL aggregate to a column of the first step, and returns a column of the second.
func (g *grouping) fold(function string, e *sql.Expr) *sql.Expr {
	return g.groups.keep(sql.Call(function, g.rows.keep(e)))
}

func (g *grouping) aggregate(a syntax.Aggregate) term {
	v := g.vars.get(a.Var)
	switch a.Op {
	case "COUNT":
		return g.whole(g.count(a, v)).alwaysBound()
	case "SUM", "AVG":
		return g.sum(a, v)
	case "GROUP_CONCAT":
		return g.concatenation(a, v)
	case "MIN", "MAX":
		found := g.extreme(strings.ToLower(string(a.Op)), v)
		if g.xsd.Standard {
			return first(option{g.usable(a, v, v.text), found})
		}
		return found
	}
	return g.extreme("min", v)
}

func (g *grouping) count(a syntax.Aggregate, v term) *sql.Expr {
	switch {
	case a.Arg == nil:
		var columns []*sql.Expr
		for _, name := range g.scope.sorted() {
			if !strings.HasPrefix(name, blankPrefix) {
				columns = append(columns, g.vars.get(name).columns()...)
			}
		}
		return g.fold("count", g.counted(sql.Int(1), a, columns))
	case !a.Distinct:
		return g.fold("count", v.text)
	case len(v.types) > 1:
		v.text = sql.Infix("||", v.kind, sql.Text(">"), v.text)
	}
	return g.groups.keep(sql.Form("count(DISTINCT {0})", g.rows.keep(v.text)))
}

// usable returns the condition that no solution of the group fails to give the input that an
// aggregate needs. One in which the argument lacks a variable is skipped, but for the standard.
func (g *grouping) usable(a syntax.Aggregate, v term, input *sql.Expr) *sql.Expr {
	allBound := sql.And(lists.Map(variablesOf(a.Arg).sorted(), func(name string) *sql.Expr { return g.vars.get(name).bound() })...)
	fails := sql.IsNull(asText(input))
	if !g.xsd.Standard {
		fails = sql.And(sql.Or(v.bound(), allBound), fails)
	}
	if fails == sql.False || v.total && input == v.text {
		return sql.True
	}
	return sql.Test("{0} = 0", g.fold("count", sql.If(fails, sql.Int(1))))
}

// sum is SUM or AVG. Both are the integer 0 for a group with no value.
func (g *grouping) sum(a syntax.Aggregate, v term) term {
	n := g.number(v)
	usable := g.usable(a, v, n.SQL)
	if n.SQL == sql.Null {
		return g.whole(sql.If(usable, sql.Int(0)))
	}
	addend := g.rows.keep(g.counted(n.SQL, a, v.columns()))
	total := xsd.Mixed(g.groups.keep(sql.Call("sum", addend)), nil, n.Ranks)
	total.Computed = true
	if len(n.Ranks) > 1 {
		total.Rank = g.fold("max", strict(n.Rank, v))
	}
	if slices.Contains(n.Ranks, value.DecimalRank) && g.xsd.Engine == value.SQLite {
		total.Scale = g.fold("max", n.Scale)
	}
	count := g.groups.keep(sql.Call("count", addend))
	if a.Op == "AVG" {
		total.SQL = g.xsd.Settled(total)
		total = g.xsd.Arithmetic(total, "/", xsd.Ranked(count, value.IntegerRank))
	}
	isEmpty := sql.Test("{0} = 0", count)
	return first(option{sql.Not(usable), unbound}, option{isEmpty, g.whole(sql.Int(0))}, option{sql.True, g.numeric(total)})
}

// extreme returns the first bound term in the order of ORDER BY if the function is min, or the last if it is max.
func (g *grouping) extreme(function string, v term) term {
	switch {
	case v.isUnbound():
		return v
	case len(v.types) == 1 && !v.may(hasValue):
		return typed(g.groups.keep(sql.Call(function, g.xsd.Engine.ByCodePoint(g.rows.keep(v.text)))), v.types[0])
	}
	order := []sql.SortKey{{Value: sql.IsNull(v.text)}}
	order = append(order, sortKeys(slices.Concat(g.sortValues(v), g.spelling(v)), function == "max")...)
	ofFirst := func(e *sql.Expr) *sql.Expr {
		return g.fold(function, sql.Over(sql.Call("first_value", e), g.keys, order))
	}
	found := newTerm(ofFirst(v.text), nil, v.types)
	if len(v.types) > 1 {
		found.kind = ofFirst(v.kind)
	}
	return found
}

func (g *grouping) concatenation(a syntax.Aggregate, v term) term {
	s := str(v)
	usable := g.usable(a, v, s.text)
	part := g.rows.keep(g.counted(s.text, a, v.columns()))
	joined := sql.Form("string_agg({0}, {1} ORDER BY {2})", part, sql.Text(a.Separator), g.xsd.Engine.ByCodePoint(part))
	if g.xsd.Engine == value.SQLite {
		joined = sql.Call("group_concat", part, sql.Text(a.Separator))
		if !s.isUnbound() {
			g.order = append(g.order, sql.SortKey{Value: g.xsd.Engine.ByCodePoint(s.text)})
		}
	}
	return typed(sql.If(usable, sql.Coalesce(g.groups.keep(joined), sql.Text(""))), termtype.String)
}
