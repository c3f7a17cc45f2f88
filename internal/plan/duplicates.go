package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// branchOfCopy is branch, but first tests whether a table that the rule only copies has no repeated
// row in this snapshot. In PostgreSQL, to count a table's distinct hashes takes a third of the time
// that DISTINCT does, and most tables pass.
func (p *Planner) branchOfCopy(r *datalog.Rule) branch {
	b := p.branch(r)
	isOnlyRule := len(p.stratumOf[r.Head.Relation].Rules) == 1
	if !b.unique && isOnlyRule && p.isAdaptive() && !p.hasKeys() && isPlainCopy(r) {
		b.unique = p.hasNoRepeats(r.Body[0].Relation)
	}
	return b
}

// isPlainCopy reports whether a rule gives every column of a table, as it is.
func isPlainCopy(r *datalog.Rule) bool {
	if len(r.Body) != 1 {
		return false
	}
	from := r.Body[0].Relation
	if from.Table == nil || from.Table.Computed || from.Arity == 0 || len(datalog.Variables(r.Head)) != from.Arity {
		return false
	}
	return !slices.ContainsFunc(from.Values, func(v datalog.Value) bool {
		return v.Shape != nil || v.Shown || v.As.Kind != value.Unknown || !from.Table.Columns[v.Columns[0]].IsPlain()
	})
}

func (p *Planner) hasNoRepeats(r *datalog.Relation) bool {
	columns := lists.Map(r.Values, func(v datalog.Value) int { return v.Columns[0] })
	answer := p.ask(DuplicateTest(p.tableOf(r), columns))
	return len(answer) == 1 && answer[0][0] == "true"
}

// DuplicateTest returns a PostgreSQL query for one truth value. It is true only if no two rows of a
// table agree on the columns: equal rows have equal hashes.
func DuplicateTest(t *Table, columns []int) *Aggregate {
	scan := &Scan{Table: t, Alias: "t"}
	hash := sqltree.Int(0)
	for _, i := range columns {
		switch column := scan.Column(i); {
		case column.Type.Kind == value.Text:
			hash = sqltree.Call("hashtextextended", column.SQL, hash)
		case column.Type.Kind == value.Other && !value.DefinitionOf(column.Type).HasLongHash:
			hash = sqltree.Call("hashint4extended", value.IndexKey(column), hash)
		default:
			hash = sqltree.Form("hash_array_extended(ARRAY[{0}], {1})", column.SQL, hash)
		}
	}
	return &Aggregate{Input: scan, Columns: unnamed(sqltree.Test("count(*) = count(DISTINCT {0})", hash))}
}
