package engine

import (
	"errors"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// compiled returns the program for all that some rules derive, where each predicate has a table.
func compiled(t *testing.T, text string) *datalog.Program {
	t.Helper()
	rules, err := ParseRules("rules", text)
	if err != nil {
		t.Fatal(err)
	}
	e, err := New(t.Context(), rules, nil, Options{Dialect: "postgres"})
	if err != nil {
		t.Fatal(err)
	}
	c, err := e.computation(t.Context(), task{goals: []logic.Predicate{{Name: "p", Arity: 2}}}, Query{})
	if err != nil {
		t.Fatal(err)
	}
	return c.compiled.first()
}

func TestChoose(t *testing.T) {
	var (
		plain       = compiled(t, "p(X, Y) :- e(X, Y).")
		linear      = compiled(t, "p(X, Y) :- e(X, Y). p(X, Z) :- p(X, Y), e(Y, Z).")
		nonlinear   = compiled(t, "p(X, Y) :- e(X, Y). p(X, Z) :- p(X, Y), e(Y, W), p(Z, W).")
		disjunctive = compiled(t, "[a(X, Y), b(X, Y)] :- e(X, Y). p(X, Y) :- a(X, Y). p(X, Y) :- b(X, Y).")
		sharded     = compiled(t, "p(X, Y) :- e(X, Y).")

		reader      = dbadapter.Abilities{}
		writer      = dbadapter.Abilities{Temporary: true}
		coordinator = dbadapter.Abilities{Temporary: true, Cluster: true}
	)
	for _, table := range tablesOf(sharded) {
		table.Distributed = true
	}
	for i, c := range []struct {
		use     use
		via     Via
		program *datalog.Program
		able    dbadapter.Abilities
		way     way
		reason  string
	}{
		{forQuery, "auto", plain, writer, inStatements, "is small"},
		{forQuery, "", linear, writer, inTables, "no index"},
		{forQuery, "", nonlinear, writer, inTables, "of p is not linear"},
		{forWhy, "", disjunctive, writer, inTables, "solver"},
		{forQuery, "", nonlinear, reader, inStatements, "may not make temporary tables"},
		{forQuery, viaRecursive, disjunctive, writer, inStatements, "--via recursive"},
		{forQuery, viaFixpoint, plain, reader, inTables, "--via fixpoint"},
		{forQuery, viaFixpoint, plain, coordinator, onCluster, "--via fixpoint"},
		{forQuery, "", sharded, coordinator, onCluster, "shards"},
		{forFacts, "", plain, coordinator, inTables, "many relations"},
		{forCheck, "", plain, reader, inStatements, "may not make temporary tables"},
		{forProof, viaRecursive, plain, writer, inTables, "many relations"},
		{forMaterialize, "", plain, writer, inTables, "in full"},
		{forMaterialize, "", plain, coordinator, onCluster, "in full"},
		{forMaterialize, viaRecursive, plain, writer, inStatements, "--via recursive"},
		{forMaterialize, viaRecursive, disjunctive, writer, inTables, "solver"},
		{forScript, "", plain, reader, inTables, "in full"},
		{forScript, "", sharded, reader, onCluster, "shards"},
		{forScript, viaRecursive, plain, reader, inStatements, "--via recursive"},
		{forViews, viaFixpoint, nonlinear, reader, inStatements, "a view"},
		{forStatement, viaFixpoint, nonlinear, reader, inStatements, "one SELECT"},
	} {
		got, err := choose(situation{use: c.use, via: c.via, program: c.program, engine: value.Postgres, able: c.able})
		if err != nil || got.way != c.way || !strings.Contains(got.reason, c.reason) {
			t.Errorf("case %d: %v because %s (%v), want %v because of %q", i, got.way, got.reason, err, c.way, c.reason)
		}
	}
	for _, u := range []use{forQuery, forMaterialize, forScript, forViews, forStatement} {
		_, err := choose(situation{use: u, via: viaRecursive, program: sharded, engine: value.Postgres, able: coordinator})
		if !errors.Is(err, errShards) {
			t.Errorf("use %d in one statement over shards: %v", u, err)
		}
	}
}
