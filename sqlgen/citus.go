package sqlgen

import (
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// Citus returns the dialect of a Citus coordinator, for a plan that says where each table lies.
// Citus distributes no temporary table, so work tables are unlogged ones in a schema of their own,
// which the transaction makes and drops.
func Citus(schema string) Dialect { return citus{schema: schema} }

type citus struct {
	postgres
	schema string
}

func (c citus) table(t *plan.Table) sqltree.Node {
	if t.Kind == plan.Work {
		return sqltree.Qualified(c.schema, t.Name)
	}
	return c.postgres.table(t)
}

func (c citus) step(w writer, step plan.Step) []sqltree.Node {
	switch s := step.(type) {
	case *plan.Open:
		return c.open()
	case *plan.Close:
		return one(sql("DROP SCHEMA {0} CASCADE", sqltree.Name(c.schema)))
	case *plan.Create:
		return c.create(w, s.Table)
	case *plan.Insert:
		return one(sql("INSERT INTO {0}\n{1}\nON CONFLICT DO NOTHING", w.table(s.Table), w.query(s.Rows)))
	case *plan.Clear:
		return one(sql("DELETE FROM {0}", w.table(s.Table)))
	}
	return c.postgres.step(w, step)
}

// open keeps to one connection for each worker: a reference table that the transaction has made can
// be seen only through the connection that made it. The coordinator's own copies of those must show
// in the catalog, where we look for tables that were replaced under our snapshot.
func (c citus) open() []sqltree.Node {
	return []sqltree.Node{
		sql("SET LOCAL citus.enable_repartitioned_insert_select = on"),
		sql("SET LOCAL citus.multi_shard_modify_mode = sequential"),
		sql("SET LOCAL citus.override_table_visibility = off"),
		sql("CREATE SCHEMA {0}", sqltree.Name(c.schema)),
	}
}

func (citus) create(w writer, t *plan.Table) []sqltree.Node {
	name := w.table(t)
	place := sqltree.Call("create_reference_table", sqltree.Text(w.print(name)))
	if t.Placement.Sharded {
		place = sqltree.Call("create_distributed_table", sqltree.Text(w.print(name)), sqltree.Text(t.Columns[t.Placement.Column].Name))
	}
	distribute := block("BEGIN PERFORM {0}; END", place)
	if t.Kind == plan.Work {
		return []sqltree.Node{sql("CREATE UNLOGGED TABLE {0} ({1})", name, w.columns(t)), distribute}
	}
	return []sqltree.Node{sql("CREATE TABLE {0} ({1})", name, w.columns(t)), distribute, mark(w, t)}
}

// update looks each row up in the other table, by its key and on its own worker.
func (citus) update(w writer, p plan.Publication) update {
	result, rows, same := w.table(p.Table), w.table(p.Rows), sameResultRow(p)
	return update{
		ensure: ensure(w, p.Table),
		delete: []sqltree.Node{sql("DELETE FROM {0} AS old_row\nWHERE NOT EXISTS (SELECT 1 FROM {1} AS new_row WHERE {2})", result, rows, same)},
		insert: sql("INSERT INTO {0} ({3})\nSELECT * FROM {1} AS new_row\nWHERE NOT EXISTS (SELECT 1 FROM {0} AS old_row WHERE {2})",
			result, rows, same, sqltree.Names(p.Table.ColumnNames())),
	}
}
