package sqlgen

import (
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// step has nothing to do to open or close: temporary tables end with the transaction.
func (p postgres) step(w writer, step plan.Step) []sqltree.Node {
	switch s := step.(type) {
	case *plan.Create:
		return p.create(w, s)
	case *plan.Insert:
		return one(sql("INSERT INTO {0}\n{1}", w.table(s.Table), w.query(s.Rows)))
	case *plan.Delete:
		return one(sql("DELETE FROM ONLY {0} AS {1}\nUSING {2} AS {3}\nWHERE {4}", w.table(s.Table), sqltree.Name(s.Alias),
			w.scanned(s.Rows), sqltree.Name(s.Rows.Alias), sqltree.And(lists.Map(s.Keys, plan.Key.Condition)...)))
	case *plan.Subtract:
		return one(sql("DELETE FROM {0} AS found USING {1} AS known WHERE {2}",
			w.table(s.Table), w.table(s.Known), sameRow("found", s.Table, "known", s.Known)))
	case *plan.Clear:
		return one(sql("TRUNCATE {0}", w.table(s.Table)))
	case *plan.Analyze:
		return one(sql("ANALYZE {0}", w.table(s.Table)))
	case *plan.Index:
		return one(w.index(s))
	case *plan.DropIndex:
		return one(sql("DROP INDEX {0}", sqltree.Qualified(s.Index.Table.Target, s.Index.Label)))
	case *plan.Joins:
		return joinSettings(s)
	case *plan.Loop, *plan.When, *plan.Refuse:
		return one(block(readsUsersColumns, procedure(w, []plan.Step{step})))
	}
	return nil
}

// create uses CREATE TABLE AS, which writes faster than INSERT and may read in parallel.
func (postgres) create(w writer, c *plan.Create) []sqltree.Node {
	name, isWork := w.table(c.Table), c.Table.Kind == plan.Work
	columns := sqltree.Names(c.Table.ColumnNames())
	switch {
	case isWork && c.Rows == nil:
		return one(sql("CREATE TEMP TABLE {0} ({1}) ON COMMIT DROP", name, w.columns(c.Table)))
	case isWork:
		return one(sql("CREATE TEMP TABLE {0} ({1}) ON COMMIT DROP AS\n{2}", name, columns, w.query(c.Rows)))
	}
	create := sql("CREATE TABLE {0} ({1})", name, w.columns(c.Table))
	if c.Rows != nil {
		create = sql("CREATE TABLE {0} ({1}) AS\n{2}", name, columns, w.query(c.Rows))
	}
	// Without a replica identity, a publication of all tables would forbid DELETE.
	identify := sql("ALTER TABLE {0} REPLICA IDENTITY FULL", name)
	if c.Table.Kind == plan.Kept {
		return []sqltree.Node{create, identify}
	}
	return []sqltree.Node{create, mark(w, c.Table), identify}
}

// mark makes a result ours.
func mark(w writer, t *plan.Table) sqltree.Node {
	return sql("COMMENT ON TABLE {0} IS {1}", w.table(t), sqltree.Text(Marker(t.Target)))
}

// ensure makes a result, empty, if it is not there.
func ensure(w writer, t *plan.Table) sqltree.Node {
	create := sqltree.Sequence(w.step(w, &plan.Create{Table: t}))
	return block("BEGIN\n  IF to_regclass({0}) IS NULL THEN\n    {1}\n  END IF;\nEND", sqltree.Text(w.print(w.table(t))), create)
}

// update reads each table once. A full join is always by hash or merge, whatever the estimates. ONLY
// spares the rows of a user's table that inherits from the result.
func (postgres) update(w writer, p plan.Publication) update {
	result, changes := w.table(p.Table), w.table(p.Changes)
	columns := sqltree.Names(plan.Numbered(len(p.Rows.Columns)))
	difference := sql(`CREATE TEMP TABLE {0} (gone, {1}) ON COMMIT DROP AS
SELECT old_row.ctid, new_row.*
FROM ONLY {2} AS old_row
FULL JOIN {3} AS new_row ON {4}
WHERE old_row.ctid IS NULL OR new_row.ctid IS NULL`,
		changes, columns, result, w.table(p.Rows), sameResultRow(p))
	return update{
		ensure: ensure(w, p.Table),
		delete: []sqltree.Node{difference, sql("DELETE FROM ONLY {0} WHERE ctid = ANY (ARRAY(SELECT gone FROM {1} WHERE gone IS NOT NULL))", result, changes)},
		insert: sql("INSERT INTO {0} ({1}) SELECT {2} FROM {3} WHERE gone IS NULL", result, sqltree.Names(p.Table.ColumnNames()), columns, changes),
	}
}
