package sqlgen

import (
	"strings"
)

// Citus returns the dialect of a Citus coordinator, for a program that the pass Place has placed.
// Citus distributes no temporary table, so work tables are unlogged ones in a schema of their own,
// which the transaction makes and drops.
func Citus(schema string) Dialect { return citus{schema: schema} }

type citus struct {
	postgres
	schema string
}

func (c citus) isSharded() bool { return true }

func (c citus) workName(name string) string { return identifier(c.schema) + "." + name }

// open keeps to one connection for each worker: a reference table that the transaction has made can
// be seen only through the connection that made it. The coordinator's own copies of those must show
// in the catalog, where we look for tables that were replaced under our snapshot.
func (c citus) open() []Statement {
	return []Statement{
		statement("SET LOCAL citus.enable_repartitioned_insert_select = on"),
		statement("SET LOCAL citus.multi_shard_modify_mode = sequential"),
		statement("SET LOCAL citus.override_table_visibility = off"),
		statement("CREATE SCHEMA ", identifier(c.schema)),
	}
}

func (c citus) cleanup([]table) []Statement {
	return []Statement{statement("DROP SCHEMA ", identifier(c.schema), " CASCADE")}
}

// create gives every table a key. DISTINCT or UNION would bring rows to the coordinator, but a key
// drops repeated ones on the worker where they belong.
func (c citus) create(t table, branches []branch) []Statement {
	return append(c.define(t), c.add(t, branches)...)
}

func (c citus) define(t table) []Statement {
	kind, key := "UNLOGGED TABLE ", lookup{t, keyOrder(t.types)}
	if t.marker != "" {
		kind = "TABLE "
	}
	name := c.Quote(finish(t.name))
	place := "create_reference_table(" + name + ")"
	if t.placement.Sharded {
		column := strings.ReplaceAll(strings.TrimSuffix(strings.TrimPrefix(finish(t.columns[t.placement.Column]), `"`), `"`), `""`, `"`)
		place = "create_distributed_table(" + name + ", " + c.Quote(column) + ")"
	}
	statements := []Statement{
		statement("CREATE ", kind, t.name, " (", definitions(c, t), ", PRIMARY KEY (", key.columnList(), "))"),
		statement(block("BEGIN PERFORM " + place + "; END")),
	}
	if t.marker != "" {
		statements = append(statements, c.mark(t)[0])
	}
	return statements
}

// analyze leaves out reference tables, which Citus cannot analyse once the coordinator has written its copy.
func (c citus) analyze(t table) []Statement {
	if t.placement.Replicated {
		return nil
	}
	return c.postgres.analyze(t)
}

func (c citus) ensure(t table) []Statement { return []Statement{c.unless(t, c.define(t))} }

func (citus) add(t table, branches []branch) []Statement {
	statements := make([]Statement, len(branches))
	for i, b := range branches {
		statements[i] = statement("INSERT INTO ", t.name, "\n", b.sql(t.placement.Replicated, nil), "\nON CONFLICT DO NOTHING")
		statements[i].About = about([]branch{b})
	}
	return statements
}

// loop takes the known facts out of next once they have reached their worker.
func (c citus) loop(l loopPlan) []Step {
	loop := l.loop(
		func(t table) Statement { return statement("DELETE FROM ", t.name) },
		func(table) []Statement { return nil },
		func(r loopRelation, branches []branch) []Statement {
			return append(c.add(r.next, branches), r.withoutKnown())
		})
	for _, index := range indexes(l.lookups, l.keys()) {
		loop.Late = append(loop.Late, statement("CREATE INDEX ", l.names.name("_", "index"), " ON ", index.table.name, " (", index.columnList(), ")"))
	}
	return []Step{{Loop: loop}}
}

func (citus) difference(p *Publication, result, rows table, _ namer) {
	differenceByKey(p, result, rows)
}
