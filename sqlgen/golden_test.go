package sqlgen_test

import (
	"database/sql"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/plan/plantest"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

var update = flag.Bool("update", false, "rewrite the expected SQL")

// sources are the tables that the rules of these tests read. Only a cluster heeds their placements.
func sources() []*catalog.Table {
	const integer = value.Integer
	sharded := func(name string, kinds ...value.Kind) *catalog.Table {
		t := plantest.Table(name, kinds...)
		t.Placement.Sharded = true
		return t
	}
	replicated := func(name string, kinds ...value.Kind) *catalog.Table {
		t := plantest.Table(name, kinds...)
		t.Placement.Replicated = true
		return t
	}
	student := sharded("student", integer)
	student.Keys, student.Columns[0].Indexed = [][]int{{0}}, true
	return []*catalog.Table{
		student, sharded("course", integer), sharded("takes", integer, integer), sharded("alarm", integer),
		replicated("open", integer), replicated("offered", integer, integer, integer),
		sharded("has_role", integer, integer), replicated("role_group", integer, integer), sharded("group_right", integer, integer),
		sharded("edge", integer, integer), sharded("label", value.Text, value.Decimal), sharded("weight", value.Double, value.Date),
	}
}

// shape is rules whose SQL is kept in testdata.
type shape struct {
	rules    string
	isPacked bool
}

func (s shape) compile(t *testing.T) *datalog.Program {
	program := datalog.Compile(plantest.Program(t, s.rules, sources()), datalog.Goal{})
	if s.isPacked {
		return datalog.Packed(program)
	}
	return program
}

const (
	bridge    = "result(U, P) :- has_role(U, R), role_group(R, G), group_right(G, P)."
	semiJoins = "result(X) :- takes(X, Y), student(X), course(Y)."
)

func TestShapes(t *testing.T) {
	for name, s := range map[string]shape{
		"bridge":    {rules: bridge},
		"semijoins": {rules: semiJoins},
		"mutual":    {rules: "result(X) :- student(X).\nodd(Y) :- result(X), edge(X, Y).\nodd(Y) :- odd(X), takes(X, Y).\nresult(Y) :- odd(X), edge(X, Y)."},
		"nonlinear": {rules: "result(X, Y) :- edge(X, Y).\nresult(X, W) :- takes(X, Y), result(Y, Z), result(Z, W)."},
		"components": {
			rules: "result(X, Y) :- edge(X, Y).\nresult(Y, X) :- result(X, Y).\nresult(X, Z) :- result(X, Y), result(Y, Z).",
		},
		"packed": {
			rules:    "result1(X) :- student(X).\nresult2(X) :- course(X).\nresult3(X) :- result1(X), result2(X).\nresult4(X) :- result3(X).\nresult4(X) :- alarm(X).",
			isPacked: true,
		},
		"types": {rules: "result(X, N) :- takes(X, Y), label(Y, N), weight(N, D).\nresult(D, 1) :- weight(W, D)."},
	} {
		t.Run(name, func(t *testing.T) {
			program := s.compile(t)
			for _, e := range engines {
				statement := plan.InStatements(program, plan.Options{Engine: e.engine})
				steps := plan.InTables(datalog.ForTables(program), plan.Options{Engine: e.engine}).Steps()
				compare(t, name+"."+e.name+".sql", "-- As one statement:\n\n"+e.lastResult(statement)+"\n-- In tables:\n\n"+script(e.dialect, steps))
			}
		})
	}
}

func TestShapesOnCitus(t *testing.T) {
	for name, rules := range map[string]string{
		"bridge":    bridge,
		"semijoins": semiJoins,
		"colocated": "result(X) :- takes(X, Y), student(X), open(Y).",
		"recursion": "result(X, Y) :- edge(X, Y).\nresult(X, Z) :- result(X, Y), result(Y, Z).",
		"reference": "result(X) :- offered(X, Y, Z), takes(X, Y), student(X).",
		"product":   "result(X) :- student(X), alarm(Y).",
	} {
		t.Run(name, func(t *testing.T) {
			p := plan.InTables(datalog.ForCluster(shape{rules: rules}.compile(t)), plan.Options{Engine: value.Postgres, Cluster: true})
			compare(t, name+".citus.sql", script(sqlgen.Citus("work"), p.Steps()))
		})
	}
}

// Each user has each of 30 roles, which all are in each of the same 30 groups. So the first two
// tables give each pair of a user and a group 30 times.
func TestRepeatsAreDroppedMidway(t *testing.T) {
	path := filepath.Join(t.TempDir(), "roles.db")
	handle, err := sql.Open("sqlite3", path)
	check(t, err)
	defer handle.Close()
	_, err = handle.Exec(`
		CREATE TABLE has_role (c1 INTEGER, c2 INTEGER);
		WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 899) INSERT INTO has_role SELECT i / 30, i % 30 FROM n;
		CREATE TABLE role_group (c1 INTEGER, c2 INTEGER);
		CREATE TABLE group_right (c1 INTEGER, c2 INTEGER);
		INSERT INTO role_group SELECT * FROM has_role;
		INSERT INTO group_right SELECT * FROM has_role`)
	check(t, err)
	db, err := rewritesql.Wrap(handle)
	check(t, err)
	rules, err := rewritesql.ParseRules("test.dlgp", bridge)
	check(t, err)
	r, err := rewritesql.Prepare(t.Context(), rules, db, rewritesql.Options{})
	check(t, err)
	text, err := r.Script(t.Context())
	check(t, err)
	_, insert, _ := strings.Cut(text, "INSERT OR IGNORE")
	insert, _, _ = strings.Cut(insert, ";")
	compare(t, "midway.sqlite.sql", "INSERT OR IGNORE"+insert+";\n")
}

type engine struct {
	name    string
	engine  value.Engine
	dialect sqlgen.Dialect
}

var engines = []engine{{"postgres", value.Postgres, sqlgen.Postgres()}, {"sqlite", value.SQLite, sqlgen.SQLite()}}

func (e engine) lastResult(p *plan.Planner) string {
	results := plantest.Results(p.Program)
	return sqlgen.Query(e.dialect, p.Select(results[len(results)-1].Selection)) + ";\n"
}

func script(d sqlgen.Dialect, steps []plan.Step) string {
	var text strings.Builder
	for _, statement := range sqlgen.Statements(d, steps) {
		fmt.Fprintf(&text, "%s;\n", statement.SQL)
	}
	return text.String()
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func compare(t *testing.T, name, got string) {
	t.Helper()
	path := filepath.Join("testdata", name)
	if *update {
		check(t, os.WriteFile(path, []byte(got), 0o644))
	}
	if want, err := os.ReadFile(path); err != nil || got != string(want) {
		t.Errorf("the SQL differs from %s, which -update rewrites (%v):\n%s", path, err, got)
	}
}
