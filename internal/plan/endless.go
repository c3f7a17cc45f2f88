package plan

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// A recursion that computes from its own values may never end. This file stops one at a number of rows.
// Long values, and rounds that are statements of their own, cost far more than rows do, and so there is
// a lesser limit on those.

func (p *Planner) mostRows() int64 { return int64(cmp.Or(p.MaxComputed, limits.Computed)) }

// lesserLimit bounds the rounds of a loop, and the characters of a value.
func (p *Planner) lesserLimit() int {
	const share = 1000
	return max(share, int(p.mostRows()/share))
}

func endless(c *datalog.Condition, limit int64, unit string) string {
	return wording.At(c.Origin, fmt.Sprintf("this recursion keeps computing new values, and was stopped at %d %s: "+
		"bound it with a condition, or raise --max-computed", limit, unit))
}

func (p *Planner) tooManyRows(c *datalog.Condition) string { return endless(c, p.mostRows(), "rows") }

func (p *Planner) tooManyRounds(c *datalog.Condition) string {
	return endless(c, int64(p.lesserLimit()), "rounds")
}

func errEndlessInRounds(c *datalog.Condition) error {
	return errors.New(wording.At(c.Origin, "one statement cannot stop a recursion that computes new values and is not linear: "+
		"use materialize, or --via fixpoint"))
}

// limited returns the definitions of a recursion that aborts the statement at the limit. Both engines
// compute no more of a fixpoint than is read. The last has the rows, and is computed once so that no
// reader's filter can come before the count.
func (r *recursion) limited(fixpoint Definition, whole *Table, c *datalog.Condition) []Definition {
	first := &Scan{Query: &Limit{Query: rowsOf(fixpoint.Table), Count: r.mostRows() + 1}, Alias: "head"}
	counted := rowsOf(whole)
	counted.Input = first
	counted.Columns = append(counted.Columns, Column{Value: sqltree.Form("count(*) OVER ()"), Name: "found"})
	count := sqltree.Column("", "found")
	isWithin := sqltree.Case(
		sqltree.When(sqltree.Compare(count, ">", sqltree.Int(int(r.mostRows()))), r.Engine.Abort(r.tooManyRows(c), count)),
		sqltree.Else(sqltree.True))
	checked := rowsOf(whole)
	checked.Input = Where(&Scan{Query: counted, Alias: "counted"}, isWithin)
	return []Definition{fixpoint, {Table: whole, Query: checked, Once: true}}
}

// refuseBeyondLimit stops at the limit on the rows of some tables together. Where those have not been
// counted, it holds each to the limit.
func (p *Planner) refuseBeyondLimit(c *datalog.Condition, tables ...*Table) {
	if c == nil {
		return
	}
	var rows int64
	for _, t := range tables {
		rows += p.rows[t]
		if !p.isAdaptive() {
			isBeyond := sqltree.Test("count(*) > {0}", sqltree.Int(int(p.mostRows())))
			count := &Aggregate{Input: &Scan{Table: t}, Having: []*sqltree.Expr{isBeyond}, Columns: unnamed(sqltree.Form("count(*)"))}
			p.emit(&Refuse{Query: count, Message: p.tooManyRows(c)})
		}
	}
	if p.isAdaptive() && rows > p.mostRows() {
		p.err = cmp.Or(p.err, errors.New(p.tooManyRows(c)))
	}
}

// withLengthLimit returns the value of a head's variable. If the recursion computes it, it must not grow without end.
func (b *body) withLengthLimit(v logic.Term, e *sqltree.Expr, ofType value.Type) *sqltree.Expr {
	i := slices.IndexFunc(b.late, func(a datalog.Atom) bool {
		result, _ := a.Result()
		return result == v && a.Relation.Condition.Feeds
	})
	canGrow := ofType.Kind == value.Text || ofType.Kind == value.Decimal && b.Engine == value.Postgres
	if i < 0 || !canGrow {
		return e
	}
	message := endless(b.late[i].Relation.Condition, int64(b.lesserLimit()), "characters in a value")
	isLong := sqltree.Test("length(CAST({0} AS text)) > {1}", e, sqltree.Int(b.lesserLimit()))
	return sqltree.Case(sqltree.When(isLong, sqltree.If(b.Engine.Abort(message, e), e)), sqltree.Else(e))
}
