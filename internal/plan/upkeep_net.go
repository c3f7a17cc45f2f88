package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// net returns the facts of a reading whose counts have risen and fallen, and in one more column by how much.
func (u *Upkeep) net(r *reading, change Change) difference {
	if change.Rows != nil {
		logged := ofBranches([]branch{counted(u.matches(r, change.Rows).Project, sqltree.Column("", CountColumn))}, r.netColumns(), "terms")
		return u.summed(r, logged)
	}
	isQuery := r.rule.Body[0].Relation.Table.Computed // which is not to be computed twice
	if !isQuery && u.Engine == value.Postgres && u.isEmpty(r.repeats) && u.rows[u.tableOf(r.relation)] > max(1, negligibleChange) {
		if net, isWhole := u.netOfUnmatched(r, change.Size); isWhole {
			return net
		}
	}
	width := len(r.columns())
	terms := []branch{
		counted(u.matches(r, nil).Project, sqltree.Int(1)),
		counted(ofTable(u.tableOf(r.relation), "kept").first(width).project(), sqltree.Int(-1)),
	}
	if r.repeats != nil && !u.isEmpty(r.repeats) {
		repeats := ofTable(r.repeats, "kept")
		terms = append(terms, counted(repeats.first(width).project(), sqltree.Operation("-{0}", repeats.values[width].SQL)))
	}
	all := ofBranches(terms, r.netColumns(), "terms")
	if !isQuery {
		all = all.where(u.unbalanced(r, terms, all.first(width).expressions())...)
	}
	return u.summed(r, all)
}

func (r *reading) netColumns() []catalog.Column { return withCounts(r.columns(), "change") }

func counted(rows *Project, count *sqltree.Expr) branch {
	rows.Columns = append(rows.Columns, Column{Value: count})
	return branch{Project: rows}
}

// summed adds up the last column for each fact.
func (u *Upkeep) summed(r *reading, terms operand) difference {
	width := len(r.columns())
	facts, sum := terms.first(width).expressions(), sqltree.Call("sum", terms.values[width].SQL)
	groups := &Aggregate{Input: terms.input, GroupBy: facts, Having: []*sqltree.Expr{sqltree.Test("{0} <> 0", sum)}}
	for i, e := range append(terms.first(width).expressions(), sum) {
		groups.Columns = append(groups.Columns, Column{Value: e, Name: r.netColumns()[i].Name})
	}
	sums := ofQuery(groups, r.netColumns(), "sums")
	return u.collectDifference(r.netColumns(), sums, sqltree.Test("{0} > 0", sums.values[width].SQL))
}

// netOfUnmatched is net where no fact was repeated. PostgreSQL joins two tables in half the time that it
// groups them in. But a join misses a fact that has come to be repeated, which the number of rows then shows.
func (u *Upkeep) netOfUnmatched(r *reading, size int64) (net difference, isWhole bool) {
	t, matches := u.tableOf(r.relation), u.matches(r, nil)
	facts, isNew := u.unmatched(ofTable(t, "kept"), ofBranches([]branch{matches}, r.columns(), "matches"))
	change := sqltree.Case(sqltree.When(isNew, sqltree.Int(1)), sqltree.Else(sqltree.Int(-1)))
	facts.values = append(facts.values, value.Expr{SQL: change, Type: countType})
	u.joinBy(Hash)
	net = u.collectApart(r.netColumns(), facts, isNew)
	u.joinBy(Free)
	if matches.unique {
		return net, true
	}
	// No fewer rows match than are expected, and no more than the table has.
	expected := u.rows[t] + net.added.rows - net.removed.rows
	if (size == 0 || size != expected) && u.rowCount(matches.Input) != expected {
		return net, false
	}
	return net, net.added.isEmpty() || u.rowCount(net.added.scan("added").distinct("facts").input) == net.added.rows
}

// unbalanced returns conditions that leave out most of the facts whose counts, in the last column, add up to zero.
// SQLite groups by sorting, which takes several times as long as to read the rows twice and hash them, as package
// sqliteext does. Each term is added by itself, since a union would copy its rows.
func (u *Upkeep) unbalanced(r *reading, terms []branch, facts []*sqltree.Expr) []*sqltree.Expr {
	const mostArguments = 100
	width := len(facts)
	if u.Engine != value.SQLite || width >= mostArguments {
		return nil
	}
	buckets := u.askNumber(&Project{Columns: unnamed(sqltree.Call("rewrite_sql_clear_balance"))})
	for _, term := range terms {
		rows := ofBranches([]branch{term}, r.netColumns(), "terms")
		balance := sqltree.Call("rewrite_sql_balance", slices.Concat([]*sqltree.Expr{rows.values[width].SQL}, rows.first(width).expressions())...)
		buckets = u.askNumber(&Aggregate{Input: rows.input, Columns: unnamed(balance)})
	}
	if buckets == 0 {
		return []*sqltree.Expr{sqltree.False}
	}
	return []*sqltree.Expr{sqltree.Call("rewrite_sql_is_unbalanced", facts...)}
}
