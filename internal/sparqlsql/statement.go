package sparqlsql

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
)

// statement compiles the whole query.
func (c *compiler) statement() string {
	q := c.plan.query
	r := c.relation(c.plan.root)
	if q.Groups() {
		r = c.group(r)
	}
	selected := set{}
	for _, item := range q.Select {
		if item.Expr != nil {
			r = c.extend(r, item)
		}
		selected[item.Var] = true
	}
	r.where = slices.Concat(r.where, c.conditions(q.Having, r.vars))
	result, order := c.arrange(r, selected)

	var columns []string
	for _, item := range q.Select {
		v, name := result.vars[item.Var], c.column(item.Var)
		columns = append(columns, asText(v.text)+" AS "+name+", "+asText(strict(v.kind, v))+" AS "+name+"_type")
	}
	if len(columns) == 0 {
		columns = []string{"1 AS present"}
	}
	return fmt.Sprintf("SELECT %s\nFROM (\n  WITH %s\n  SELECT * FROM %s\n) AS %[3]s%s%s",
		strings.Join(columns, ",\n  "), strings.Join(c.steps, ",\n  "), result.from, clause("\nORDER BY ", order), c.slice())
}

// arrange returns the selected variables without repeated rows, and how to sort them. Groups are
// different things even if their rows look alike, so only DISTINCT merges those.
func (c *compiler) arrange(r relation, selected set) (result relation, order []string) {
	q := c.plan.query
	keyword := "SELECT"
	distinct := q.Distinct || !q.Groups()
	if distinct {
		r, keyword = c.unify(r, selected), "SELECT DISTINCT"
	}
	p := c.project()
	for _, item := range q.Select {
		p.bind(item.Var, r.vars.get(item.Var))
	}
	hidden := false
	for _, key := range q.OrderBy {
		reads := variablesOf(key.Expr)
		hidden = hidden || len(reads.within(selected)) < len(reads)
		for _, sql := range c.sortKeys(c.expr(key.Expr, r.vars)) {
			order = append(order, p.keep(sql)+direction(key.Descending))
		}
	}
	if q.Ask && q.Offset == 0 {
		keyword = "SELECT" // The first solution is enough.
	}
	result = p.end(false, r.body(keyword, p.list))
	if len(q.OrderBy) > 0 || q.Limit != sparql.NoLimit || q.Offset > 0 {
		for _, item := range q.Select {
			for _, sql := range c.spelling(result.vars[item.Var]) {
				order = append(order, sql+direction(false))
			}
		}
	}
	if distinct && hidden {
		return c.firstOfEach(result, order)
	}
	return result, order
}

// firstOfEach removes the rows that repeat an earlier one and differ only in their sort keys.
func (c *compiler) firstOfEach(r relation, order []string) (relation, []string) {
	numbered := c.project().bindAll(r.vars)
	place := numbered.keep("row_number() OVER (" + clause("ORDER BY ", order) + ")")
	r = numbered.from(r, "")
	first := c.project().bindAll(r.vars)
	by := make([]string, len(first.list))
	for i := range by {
		by[i] = fmt.Sprint(i + 1)
	}
	place = first.keep(call("min", place))
	return first.from(r, clause("\n    GROUP BY ", by)+"\n    HAVING count(*) > 0"), []string{place}
}

// unify gives plain text the type of a term with the same text in the same column, so that DISTINCT
// and GROUP BY see the two as one.
func (c *compiler) unify(r relation, names set) relation {
	vars, changed := maps.Clone(r.vars), false
	for _, name := range names.sorted() {
		if v := vars.get(name); names[name] && v.may(isPlain) && len(v.types) > 1 {
			plain := c.Quote(termtype.Plain)
			other := call("min", c.byCodePoint(call("nullif", v.kind, plain))) + " OVER (PARTITION BY " + v.text + ")"
			v.kind = coalesce(call("nullif", v.kind, plain), other, plain)
			vars[name], changed = v, true
		}
	}
	if !changed {
		return r
	}
	r.vars = vars
	return c.stored(r)
}

// slice returns LIMIT and OFFSET.
func (c *compiler) slice() string {
	q := c.plan.query
	limit := q.Limit
	if q.Ask && limit != 0 {
		limit = 1
	}
	text := ""
	if limit != sparql.NoLimit {
		text = fmt.Sprintf("\nLIMIT %d", limit)
	} else if q.Offset > 0 {
		text = c.pick("\nLIMIT ALL", "\nLIMIT -1")
	}
	if q.Offset > 0 {
		text += fmt.Sprintf(" OFFSET %d", q.Offset)
	}
	return text
}
