package plan_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/plan/plantest"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// layers repeats rules for each level from 1 to top. In them, # is the level and @ the one below.
func layers(top int, rules string) string {
	text := "p0(X, Y) :- edge(X, Y).\n"
	for level := 1; level <= top; level++ {
		text += strings.NewReplacer("#", fmt.Sprint(level), "@", fmt.Sprint(level-1)).Replace(rules) + "\n"
	}
	return text
}

// Were each view copied to where it is mentioned, the top one would read the table 3¹² or 4¹² times.
var deepViews = map[string]string{
	"layered": layers(12, "p#(X, Y) :- p@(X, Y). p#(X, Z) :- p@(X, Y), p@(Y, Z)."),
	"diamonds": layers(12, `left#(X, Z) :- p@(X, Y), p@(Y, Z). right#(X, Y) :- p@(X, Y), p@(Z, X).
		p#(X, Y) :- left#(X, Y). p#(X, Y) :- right#(X, Y).`),
}

func TestDeepViewsStayPlannable(t *testing.T) {
	for name, rules := range deepViews {
		t.Run(name, func(t *testing.T) {
			db := newPostgres(t, map[string]string{"jit": "off"})
			db.exec(t, "CREATE TABLE edge (a integer, b integer); INSERT INTO edge VALUES (1, 2), (2, 3), (3, 4), (4, 1); ANALYZE edge")
			_, err := db.reasoner(t, rules, rewritesql.Options{}).InstallViews(t.Context())
			check(t, err)
			// Level by level, so that a plan which grows too fast fails long before it fills the server's memory.
			for level := range 13 {
				explained := db.rows(t, fmt.Sprint("EXPLAIN SELECT * FROM entailed.p", level))
				if scans := strings.Count(fmt.Sprint(explained), " Scan on "); scans > 200 {
					t.Fatalf("the plan of level %d has %d scans", level, scans)
				}
			}
			sameRows(t, "the top view", db.rows(t, "SELECT * FROM entailed.p12"), db.rows(t, "SELECT x.a, y.a FROM edge AS x, edge AS y"))
		})
	}
}

func TestAViewThatIsTooLargeIsRefused(t *testing.T) {
	edge := plantest.Table("edge", value.Integer, value.Integer)
	program := plantest.Program(t, "result(X, W) :- edge(X, Y), edge(Y, Z), edge(Z, W).", []*catalog.Table{edge})
	program = datalog.Compile(program, datalog.Goal{})
	p := plan.InStatements(program.WithRules(slices.Repeat(program.Rules, 7000)), plan.Options{Engine: value.Postgres, Lasting: true})
	_, err := p.Views("entailed", plantest.Results(p.Program), plan.ViewOptions{})
	if err == nil || !strings.Contains(err.Error(), "use materialize") {
		t.Errorf("got %v, want a pointer to materialize", err)
	}
}

func TestASQLiteViewKeepsTheTypesThatDriversRead(t *testing.T) {
	db := newSQLite(t)
	db.exec(t, `CREATE TABLE event (id INTEGER, day DATE, open BOOLEAN); INSERT INTO event VALUES (1, '2024-02-29T00:00:00Z', 'yes');
		CREATE TABLE follows (a INTEGER, b INTEGER); INSERT INTO follows VALUES (1, 2)`)
	rules := `held(I, D, O) :- event(I, D, O).
		since(I, D, O) :- event(I, D, O).
		since(J, D, O) :- since(I, D, O), follows(I, J).`
	_, err := db.reasoner(t, rules, rewritesql.Options{}).InstallViews(t.Context())
	check(t, err)
	for _, view := range []string{"entailed_held", "entailed_since"} {
		var day time.Time
		var open any
		check(t, db.QueryRow("SELECT c2, c3 FROM "+view+" WHERE c1 = 1").Scan(&day, &open))
		if day.Format(time.DateOnly) != "2024-02-29" || open != true {
			t.Errorf("%s has %v and %#v", view, day, open)
		}
	}
}

// Strata that negate cannot be merged, so each doubles what SQLite copies.
func TestSQLiteGetsNoViewThatItCannotRead(t *testing.T) {
	db := newSQLite(t)
	db.exec(t, "CREATE TABLE edge (a integer, b integer); INSERT INTO edge VALUES (1, 2), (2, 3)")
	const alternating = "p#(X, Y) :- edge(X, Y), not p@(X, Y). p#(Y, X) :- p@(X, Y), edge(Y, _)."
	_, err := db.reasoner(t, layers(4, alternating), rewritesql.Options{}).InstallViews(t.Context())
	check(t, err)
	before := db.rows(t, "SELECT * FROM entailed_p4")

	_, err = db.reasoner(t, layers(16, alternating), rewritesql.Options{}).InstallViews(t.Context())
	if err == nil || !strings.Contains(err.Error(), "use materialize") {
		t.Errorf("got %v, want a pointer to materialize", err)
	}
	sameRows(t, "the earlier view", db.rows(t, "SELECT * FROM entailed_p4"), before)
}
