package plan_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/plan/plantest"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

func TestConnectedBodiesMakeNoCrossProduct(t *testing.T) {
	onBothEngines(t, func(t *testing.T, db *database) {
		tables := randomTables(t, db)
		chasetest.Check(t, 100, func(t *rapid.T) {
			s := db.begin(t)
			program := datalog.Compile(plantest.Program(t, randomRules(t, tables, false), tables), datalog.Goal{})
			for _, options := range []plan.Options{s.options(), {Engine: db.engine}} { // with sizes, and with guesses
				statements := plan.InStatements(program, options)
				for _, reading := range statements.Read(statements.Program.Outputs, plan.Order{}) {
					hasNoProduct(t, db, reading.Query)
				}
				check(t, statements.Err())

				script := plan.InTables(datalog.ForTables(program), options)
				haveNoProduct(t, db, script.Steps())
				check(t, script.Err())

				options.Lasting = true
				lasting := plan.InStatements(program, options)
				views, err := lasting.Views("entailed", plantest.Results(lasting.Program), plan.ViewOptions{})
				check(t, err)
				for _, view := range views {
					hasNoProduct(t, db, view.Query)
				}
			}
		})
	})
}

func TestConnectedBodiesMakeNoCrossProductOnACluster(t *testing.T) {
	db := newSQLite(t)
	tables := randomTables(t, db)
	chasetest.Check(t, 300, func(t *rapid.T) {
		placed := randomlyPlaced(t, tables)
		program := datalog.Compile(plantest.Program(t, randomRules(t, placed, false), placed), datalog.Goal{})
		p := plan.InTables(datalog.ForCluster(program), plan.Options{Engine: value.Postgres, Cluster: true})
		haveNoProduct(t, db, p.Steps())
	})
}

// A run plans each step from the rows that those before it wrote, so it must really take place.
func TestARunMakesNoCrossProductAndAgreesWithOneStatement(t *testing.T) {
	onBothEngines(t, func(t *testing.T, db *database) {
		tables := randomTables(t, db)
		chasetest.Check(t, 40, func(t *rapid.T) {
			s := db.begin(t)
			program := datalog.Compile(plantest.Program(t, randomRules(t, tables, false), tables), datalog.Goal{})
			want := s.outputs(t, plan.InStatements(program, s.options()))
			run := plan.InTables(datalog.ForTables(program), s.options())
			haveNoProduct(t, db, s.execute(t, run))
			sameRows(t, "the run", s.outputs(t, run), want)
		})
	})
}

func haveNoProduct(t *rapid.T, db *database, steps []plan.Step) {
	for _, step := range steps {
		query, inner := plan.Parts(step)
		hasNoProduct(t, db, query)
		haveNoProduct(t, db, inner)
	}
}

func hasNoProduct(t *rapid.T, db *database, query plan.Query) {
	plan.Walk(query, func(op plan.Operator) {
		if join, isJoin := op.(*plan.Join); isJoin && join.Kind == plan.Inner && len(join.Keys) == 0 {
			t.Fatalf("a cross product:\n%s", sqlgen.Query(db.dialect, query))
		}
	})
}

// Half of the people are in each of two teams, so a join of colleagues has half a million rows.
func TestRepeatsAreDroppedBeforeAJoinThatMultipliesThem(t *testing.T) {
	tables := numbers(1000) + `
		CREATE TABLE team AS SELECT i AS person, i % 2 AS team FROM n;
		CREATE TABLE badge AS SELECT i AS person FROM n WHERE i % 2 = 0;`
	const dropsRepeats = ".team AS c1"
	want := map[string]string{"told": "SELECT i FROM n WHERE i % 2 = 0"}
	examples := map[string]example{
		"behind a test": {rules: "told(X) :- team(X, T), team(Y, T), badge(Y).", inRun: []string{dropsRepeats}},
		"in a loop":     {rules: "told(X) :- badge(X). told(X) :- told(Y), team(Y, T), team(X, T).", inRun: []string{byLoop, dropsRepeats}},
	}
	// With so little memory, PostgreSQL turns to a loop at once.
	for _, db := range []*database{newSQLite(t), newPostgres(t, map[string]string{"effective_cache_size": "8kB"})} {
		for name, e := range examples {
			e.tables, e.want = tables, want
			t.Run(name, func(t *testing.T) { e.check(t, db) })
		}
	}
}
