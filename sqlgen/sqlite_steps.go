package sqlgen

import (
	"math/bits"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

func (s sqlite) step(w writer, step plan.Step) []sqltree.Node {
	switch step := step.(type) {
	case *plan.Create:
		return one(s.create(w, step.Table))
	case *plan.Insert:
		return one(sql("INSERT OR IGNORE INTO {0}\n{1}", w.table(step.Table), w.query(step.Rows)))
	case *plan.Delete:
		columns := sqltree.Names(step.Table.ColumnNames()[:step.Width])
		return one(sql("DELETE FROM {0} WHERE ({1}) IN {2}", w.table(step.Table), columns, w.scanned(step.Rows)))
	case *plan.Clear:
		return one(sql("DELETE FROM {0}", w.table(step.Table)))
	case *plan.Index:
		return one(w.index(step))
	case *plan.DropIndex:
		return one(sql("DROP INDEX {0}", sqltree.Name(step.Index.Label)))
	case *plan.Loop:
		return s.loop(w, step)
	case *plan.Refuse:
		if step.OnlyWarns {
			return one(sql("SELECT {0} WHERE {1}", sqltree.Text("warning: "+step.Message), sqltree.Exists(w.query(step.Query))))
		}
		return abort(w.query(step.Query), step.Message)
	case *plan.Close:
		return lists.Map(step.Work, func(t *plan.Table) sqltree.Node { return sql("DROP TABLE temp.{0}", w.table(t)) })
	}
	return nil
}

func (s sqlite) create(w writer, t *plan.Table) sqltree.Node {
	switch {
	case t.Kind == plan.Published:
		return sql("CREATE TABLE {0}", s.result(w, t))
	case t.Kind == plan.Kept:
		return sql("CREATE TABLE {0} ({1}) WITHOUT ROWID", w.table(t), w.columns(t))
	case t.Key == nil:
		return sql("CREATE TEMP TABLE {0} ({1})", w.table(t), w.columns(t))
	}
	return sql("CREATE TEMP TABLE {0} ({1}) WITHOUT ROWID", w.table(t), w.columns(t))
}

// result returns the name and the definition of a result table.
func (sqlite) result(w writer, t *plan.Table) sqltree.Node {
	return sql("{0} (/* {1} */ {2}) WITHOUT ROWID", w.table(t), sqltree.Verbatim(Marker(t.Target)), w.columns(t))
}

// loop is a trigger that fires itself twice at depth − 1, so that depth 60 allows 2⁶⁰ rounds.
func (sqlite) loop(w writer, loop *plan.Loop) []sqltree.Node {
	again := sql("INSERT INTO rewrite_sql_loop SELECT NEW.depth - 1 WHERE NEW.depth > 0")
	var round sqltree.Sequence
	for _, step := range loop.Round {
		if refuse, isRefusal := step.(*plan.Refuse); isRefusal {
			round = append(round, sql("SELECT RAISE(ABORT, {0}) WHERE {1}", sqltree.Text(sqltree.OneLine(refuse.Message)), sqltree.Exists(w.query(refuse.Query))))
		} else {
			round = append(round, w.steps([]plan.Step{step})...)
		}
	}
	round = append(round, again, again)
	depth := 60
	if loop.MostRounds != 0 {
		depth = bits.Len(uint(loop.MostRounds)) - 1
	}
	return []sqltree.Node{
		commented("A loop: the trigger runs one round, and fires itself again until a round finds nothing new.",
			sql("CREATE TEMP VIEW rewrite_sql_loop (depth) AS SELECT 0")),
		sql("CREATE TEMP TRIGGER rewrite_sql_round INSTEAD OF INSERT ON rewrite_sql_loop\nWHEN {0}\nBEGIN\n  {1}\nEND", w.pending(loop), round),
		sql("INSERT INTO rewrite_sql_loop VALUES ({0})", sqltree.Int(depth)),
		sql("DROP VIEW temp.rewrite_sql_loop"),
	}
}

// abort stops with the message if the query has a row. A CHECK constraint would be shorter than a
// trigger, but can be turned off.
func abort(query sqltree.Node, message string) []sqltree.Node {
	return []sqltree.Node{
		sql("CREATE TEMP TABLE rewrite_sql_check (failed)"),
		sql("CREATE TEMP TRIGGER rewrite_sql_check_fails BEFORE INSERT ON rewrite_sql_check\nBEGIN SELECT RAISE(ABORT, {0}); END", sqltree.Text(sqltree.OneLine(message))),
		sql("INSERT INTO rewrite_sql_check SELECT 1 WHERE {0}", sqltree.Exists(query)),
		sql("DROP TABLE temp.rewrite_sql_check"),
	}
}

// update merges the two tables, which are both in the order of their key. Once the rows to add are
// known, the counts tell how many are to go, and the search for those ends with the last.
func (s sqlite) update(w writer, p plan.Publication) update {
	result, rows, changes := w.table(p.Table), w.table(p.Rows), w.table(p.Changes)
	columns := sqltree.Names(p.Table.ColumnNames())
	order := sqltree.List(lists.Map(p.Table.Key, func(i int) *sqltree.Expr { return sqltree.Int(i + 1) })...)
	old, wanted := sql("SELECT {0} FROM {1}", spelled(p.Table), result), sql("SELECT {0} FROM {1}", spelled(p.Rows), rows)
	missing := sql("{0} EXCEPT {1} ORDER BY {2}", wanted, old, order)
	if slices.ContainsFunc(p.Table.Columns, hasSpellings) {
		missing = sql("SELECT {0} FROM ({1})", sqltree.Names(p.Rows.ColumnNames()), missing)
	}
	return update{
		ensure: sql("CREATE TABLE IF NOT EXISTS {0}", s.result(w, p.Table)),
		delete: []sqltree.Node{
			sql("INSERT INTO {0}\n{1}", changes, missing),
			sql(`DELETE FROM {0} WHERE ({3}) IN (SELECT {3} FROM (
  {5} EXCEPT {6} ORDER BY {4}
  LIMIT (SELECT count(*) FROM {0}) + (SELECT count(*) FROM {2}) - (SELECT count(*) FROM {1})
))`, result, rows, changes, columns, order, old, wanted),
		},
		insert: sql("INSERT INTO {0} ({1}) SELECT * FROM {2}", result, columns, changes),
	}
}

func hasSpellings(c catalog.Column) bool { return value.SQLite.HasSpellings(c.Type) }

// spelled returns a table's columns, and then what tells their spellings apart.
func spelled(t *plan.Table) sqltree.Node {
	var values, spellings []*sqltree.Expr
	for _, c := range t.Columns {
		column := sqltree.Column("", c.Name)
		values = append(values, column)
		if hasSpellings(c) {
			spellings = append(spellings, value.Spelling(column))
		}
	}
	return sqltree.List(append(values, spellings...)...)
}
