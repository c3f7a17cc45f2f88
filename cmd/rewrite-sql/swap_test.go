//go:build unix

package main

import (
	"strings"
	"sync"
	"testing"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

// In each case the source q holds 1 before and after a change that comes while a run is under way.
func TestSwappedSource(t *testing.T) {
	t.Parallel()
	const (
		table       = "CREATE TABLE s.q AS SELECT 1 AS v;"
		view        = "CREATE TABLE s.old AS SELECT 1 AS v; CREATE VIEW s.q AS TABLE s.old;"
		partitioned = "CREATE TABLE s.q (v integer) PARTITION BY LIST (v); CREATE TABLE s.old PARTITION OF s.q FOR VALUES IN (1); INSERT INTO s.q VALUES (1);"
		inherited   = "CREATE TABLE s.q (v integer); CREATE TABLE s.old () INHERITS (s.q); INSERT INTO s.old VALUES (1);"
		load        = "INSERT INTO t.q VALUES (1);"
	)
	db := newDatabase(t, "postgres")
	own, err := rewritesql.Open(t.Context(), db.address)
	must(t, err)
	t.Cleanup(func() { own.Close() })
	rules, err := rewritesql.ParseRules("rules", "link(1, 8). a(X) :- link(X, Y). a(Y) :- a(X), link(X, Y). z(X) :- a(X), <s.q>(X).")
	must(t, err)

	for _, c := range []struct {
		name, setup, change string
		harmless            bool
	}{
		{name: "table renamed", setup: table, change: load + "ALTER TABLE s.q RENAME TO old; ALTER TABLE t.q SET SCHEMA s"},
		{name: "schema renamed", setup: table, change: load + "DROP SCHEMA s CASCADE; ALTER SCHEMA t RENAME TO s"},
		{name: "column renamed", setup: table, change: "ALTER TABLE s.q ADD w integer; UPDATE s.q SET w = v; ALTER TABLE s.q DROP v; ALTER TABLE s.q RENAME w TO v"},
		{name: "view replaced", setup: view, change: load + "CREATE OR REPLACE VIEW s.q AS TABLE t.q"},
		{name: "view made anew", setup: view, change: load + "DROP VIEW s.q; CREATE VIEW s.q AS TABLE t.q"},
		{name: "partition swapped", setup: partitioned, change: load + "DROP TABLE s.old; ALTER TABLE s.q ATTACH PARTITION t.q FOR VALUES IN (1)"},
		{name: "partition detached", setup: partitioned + "CREATE TABLE s.rest PARTITION OF s.q DEFAULT", change: "ALTER TABLE s.q DETACH PARTITION s.old; INSERT INTO s.q VALUES (1)"},
		{name: "child swapped", setup: inherited, change: load + "ALTER TABLE s.old NO INHERIT s.q; ALTER TABLE t.q INHERIT s.q"},
		{name: "upkeep", setup: partitioned, change: "ANALYZE s.q; GRANT SELECT (v) ON s.q TO PUBLIC; CREATE INDEX ON s.q (v); ALTER TABLE s.q ADD w integer", harmless: true},
		{name: "undone", setup: partitioned, change: "BEGIN; ALTER TABLE s.q DETACH PARTITION s.old; ROLLBACK", harmless: true},
	} {
		must(t, db.exec("DROP SCHEMA IF EXISTS s, t CASCADE; CREATE SCHEMA s; CREATE SCHEMA t; CREATE TABLE t.q (v integer);"+c.setup))
		change := sync.OnceFunc(func() { must(t, db.exec("SET lock_timeout = 5000;"+c.change)) })
		r, err := rewritesql.Prepare(t.Context(), rules, own, rewritesql.Options{Progress: func(p rewritesql.Progress) {
			if p.Stage == "computing" {
				change()
			}
		}})
		if err == nil {
			_, err = r.Materialize(t.Context(), rewritesql.MaterializeOptions{})
		}
		if stopped := err != nil && strings.Contains(err.Error(), "truncated or replaced"); c.harmless && err != nil || !c.harmless && !stopped {
			t.Errorf("%s: got %v", c.name, err)
		}
	}
	(&job{database: db, t: t}).has("SELECT * FROM entailed.z", "1")
}
