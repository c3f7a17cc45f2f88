package plan_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/plan/plantest"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// keeping is a program whose results are kept up, within one transaction.
type keeping struct {
	*rapid.T
	session
	program *datalog.Program
	memo    string
	// steps are those of the last update, and written counts the rows of them all.
	steps   []plan.Step
	written int64
}

func keep(t *rapid.T, s session, program *datalog.Program) *keeping {
	k := &keeping{T: t, session: s, program: program}
	if s.db.engine == value.Postgres {
		k.do("CREATE SCHEMA rewrite_sql; CREATE SCHEMA kept")
	}
	isNew := map[string]bool{}
	for _, r := range plantest.Results(program) {
		isNew[r.Name] = true
	}
	u := k.planner(isNew)
	check(t, u.Execute(k.run))
	for _, publication := range u.Publications() {
		k.runAll(publication.Fill)
	}
	check(t, u.Keep(k.run))
	k.memo = u.Memo()
	k.dropWork(u.Planner)
	return k
}

func (k *keeping) planner(isNew map[string]bool) *plan.Upkeep {
	u, err := plan.NewUpkeep(k.program, k.options())
	check(k, err)
	u.Reserve("kept", plantest.Results(k.program), isNew)
	return u
}

func (k *keeping) do(statements string) {
	k.Helper()
	if _, err := k.Exec(statements); err != nil {
		k.Fatalf("%v\n%s", err, statements)
	}
}

func (k *keeping) run(step plan.Step, _ plan.Position) (int64, error) {
	written, err := k.apply(step)
	k.steps = append(k.steps, step)
	if _, isCreate := step.(*plan.Create); plan.Writes(step) != nil && !isCreate {
		k.written += written
	}
	return written, err
}

func (k *keeping) runAll(steps []plan.Step) {
	for _, step := range steps {
		_, err := k.apply(step)
		check(k, err)
	}
}

func (k *keeping) dropWork(p *plan.Planner) {
	for _, t := range p.Cleanup()[0].(*plan.Close).Work {
		k.do("DROP TABLE " + t.Name)
	}
}

// update changes the tables, and returns the notes of the update that follows.
func (k *keeping) update(statements string, changes map[*catalog.Table]plan.Change) ([]string, error) {
	k.Log(statements)
	before := k.results()
	k.do(statements)
	k.steps, k.written = nil, 0
	u := k.planner(nil)
	if err := u.Read(k.memo, changes, k.run); err != nil {
		return nil, err
	}
	outcome, err := u.Update()
	if err != nil {
		return nil, err
	}
	k.memo = u.Memo()
	k.dropWork(u.Planner)

	after := k.results()
	fresh := plan.InTables(k.program, k.options())
	k.execute(k.T, fresh)
	for _, r := range plantest.Results(k.program) {
		want, err := k.Ask(fresh.Select(r.Selection))
		check(k, err)
		sameRows(k, r.Name, after[r.Name], want)
		counts := plan.Difference{Added: missing(after[r.Name], before[r.Name]), Removed: missing(before[r.Name], after[r.Name])}
		if outcome.Results[r.Name] != counts {
			k.Fatalf("%s is said to differ by %+v, want %+v", r.Name, outcome.Results[r.Name], counts)
		}
	}
	k.dropWork(fresh)
	return outcome.Notes, nil
}

func (k *keeping) results() map[string][][]string {
	rows := map[string][][]string{}
	for _, r := range plantest.Results(k.program) {
		var err error
		rows[r.Name], err = texts(k.Query("SELECT * FROM " + sqlgen.ResultName(k.db.dialect, "kept", r.Name)))
		check(k, err)
	}
	return rows
}

func missing(rows, from [][]string) (n int64) {
	has := map[string]bool{}
	for _, row := range from {
		has[fmt.Sprint(row)] = true
	}
	for _, row := range rows {
		if !has[fmt.Sprint(row)] {
			n++
		}
	}
	return n
}

// randomChange returns statements that change some of the sources, and how an update learns of it.
func (k *keeping) randomChange(d chasetest.Dice) (string, map[*catalog.Table]plan.Change) {
	statements, changes := []string{"SELECT 1"}, map[*catalog.Table]plan.Change{}
	for _, source := range k.planner(nil).Sources() {
		if d.OneIn(3) {
			continue
		}
		table, old := source.Table.Name, source.Table.Name+"_old"
		random := rand.New(rand.NewPCG(uint64(d.Roll(100)), 1))
		statements = append(statements,
			fmt.Sprintf("DROP TABLE IF EXISTS %[1]s; CREATE TABLE %[1]s AS SELECT * FROM %[2]s", old, table),
			fmt.Sprintf("DELETE FROM %s WHERE CAST(c1 AS integer) %% %d = 1", table, chasetest.Pick(d, 1000, 20, 3, 1)),
			"INSERT INTO "+table+" VALUES "+randomRows(random, chasetest.Pick(d, 1, 4, 30), len(source.Table.Columns))+" ON CONFLICT DO NOTHING")
		changes[source.Table] = plan.Change{}
		if d.OneIn(2) {
			log := fmt.Sprintf("SELECT *, 1 AS %s FROM %s UNION ALL SELECT *, -1 FROM %s", plan.CountColumn, table, old)
			changes[source.Table] = plan.Change{Rows: &plan.Verbatim{SQL: log}}
		}
	}
	return strings.Join(statements, ";\n"), changes
}

// The tables have columns of unlike types, and are large enough for the joins to be ordered by their sizes.
// Where no change is negligible, strata are given up at every point of their update.
func TestAnUpdateGivesWhatAFreshRunDoes(t *testing.T) {
	onBothEngines(t, func(t *testing.T, db *database) {
		tables := randomTables(t, db)
		chasetest.Check(t, map[value.Engine]int{value.SQLite: 40, value.Postgres: 6}[db.engine], func(t *rapid.T) {
			d := chasetest.Dice{T: t}
			t.Cleanup(plan.SetNegligibleChange(chasetest.Pick[int64](d, 5000, 5000, 60, 0)))
			program := datalog.Compile(plantest.Program(t, randomRules(t, tables, false), tables), datalog.Goal{})
			if d.OneIn(4) {
				program = datalog.Packed(program)
			}
			k := keep(t, db.begin(t), datalog.ForTables(program))
			for range 3 {
				_, err := k.update(k.randomChange(d))
				if _, isTooLarge := errors.AsType[*plan.Recompute](err); isTooLarge && strings.Contains(err.Error(), "cheaper") {
					return
				}
				check(t, err)
			}
		})
	})
}

const upTo1999 = "WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 1999) "

// Each case starts from 200 chains of ten nodes, and an amount for each node.
func TestWhatAnUpdateDoes(t *testing.T) {
	const paths = "result(X, Y) :- edge(X, Y). result(X, Z) :- result(X, Y), edge(Y, Z)."
	cases := []struct {
		name, rules, change string
		// mostWritten bounds the rows that the steps write, unless there is a note.
		mostWritten int64
		note        string
	}{
		{"nothing changed", paths, "UPDATE edge SET c1 = c1", 0, ""},
		{"a row is repeated", paths, "INSERT INTO edge VALUES (1, 2)", 4, ""},
		{"a chain is cut", paths, "DELETE FROM edge WHERE c1 = 4", 100, ""},
		{"two chains are joined", paths, "INSERT INTO edge VALUES (9, 10)", 400, ""},
		{"an edge takes a detour", paths, "UPDATE edge SET c2 = -1 WHERE c1 = 4; INSERT INTO edge VALUES (-1, 5)", 200, ""},
		{"all chains are joined", paths, "INSERT INTO edge SELECT c2, c2 + 1 FROM edge WHERE c2 % 10 = 9 AND c2 < 150", 0, "recomputed result: much of it has to be derived again"},
		{"a value is computed", "result(M) :- edge(X, Y), M = X + Y.", "UPDATE edge SET c2 = 7 WHERE c1 = 4", 30, ""},
		{"a recursion counts", "result(Y, 0) :- edge(0, Y). result(Y, M) :- result(X, N), edge(X, Y), M = N + 1.", "DELETE FROM edge WHERE c1 = 4", 60, ""},
		{"a sum gains a repeat", "result(X, #sum(A)) :- edge(X, Y), paid(Y, A).", "INSERT INTO paid SELECT * FROM paid WHERE c1 = 5", 20, ""},
		{"a sum loses its group", "result(X, #sum(A)) :- edge(X, Y), paid(Y, A).", "DELETE FROM paid WHERE c1 = 5", 20, ""},
		{"a sum counts rows that give no value", "result(#sum(A)) :- paid(1, A), edge(X, Y).", "DELETE FROM edge WHERE c1 = 4", 20, ""},
		{"the greatest goes", "result(#max(Y)) :- edge(X, Y).", "DELETE FROM edge WHERE c2 = 1999", 20, ""},
		{"a group is computed", "result(G, #count(Y)) :- edge(X, Y), G = X * 2.", "INSERT INTO edge VALUES (1, 7)", 20, ""},
		{"a value with spellings is added", "result(A) :- paid(X, A), edge(X, Y).", "INSERT INTO paid VALUES (5, 0.50)", 30, ""},
		{"a value is respelled", "result(A) :- paid(X, A), edge(X, Y).", "UPDATE paid SET c2 = 5.00 WHERE c1 = 5", 30, ""},
	}
	onBothEngines(t, func(t *testing.T, db *database) {
		db.exec(t, "CREATE TABLE edge (c1 integer, c2 integer); CREATE TABLE paid (c1 integer, c2 numeric)")
		db.exec(t, "INSERT INTO edge "+upTo1999+"SELECT i, i + 1 FROM n WHERE i % 10 < 9; INSERT INTO paid "+upTo1999+"SELECT i, i FROM n")
		edge, paid := plantest.Table("edge", value.Integer, value.Integer), plantest.Table("paid", value.Integer, value.Decimal)
		for _, c := range cases {
			t.Run(c.name, func(t *testing.T) {
				chasetest.Check(t, 1, func(t *rapid.T) {
					program := datalog.Compile(plantest.Program(t, c.rules, []*catalog.Table{edge, paid}), datalog.Goal{})
					k := keep(t, db.begin(t), datalog.ForTables(program))
					notes, err := k.update(c.change, map[*catalog.Table]plan.Change{edge: {}, paid: {}})
					check(t, err)
					if got := strings.Join(notes, "; "); got != c.note {
						t.Fatalf("the notes are %q, want %q", got, c.note)
					}
					if c.note == "" && (k.written > c.mostWritten || slices.ContainsFunc(k.steps, indexesKeptTable)) {
						t.Fatalf("%d rows were written, want at most %d and no new index:\n%s", k.written, c.mostWritten, plan.ExplainSteps(k.steps))
					}
					if _, err := k.update("SELECT 1", nil); err != nil || k.steps != nil {
						t.Fatalf("with no change: %v\n%s", err, plan.ExplainSteps(k.steps))
					}
				})
			})
		}
	})
}

func indexesKeptTable(step plan.Step) bool {
	index, isIndex := step.(*plan.Index)
	return isIndex && index.Table.Kind != plan.Work
}

func TestAFingerprintTellsProgramsApart(t *testing.T) {
	fingerprint := func(rules string, kind value.Kind) string {
		tables := []*catalog.Table{plantest.Table("edge", kind, kind)}
		program := datalog.ForTables(datalog.Compile(plantest.Program(t, rules, tables), datalog.Goal{}))
		u, err := plan.NewUpkeep(program, plan.Options{Engine: value.Postgres})
		check(t, err)
		u.Reserve("kept", plantest.Results(program), nil)
		return u.Fingerprint()
	}
	const rules = "result(X, #min(Y)) :- edge(X, Y), X < 5."
	own := fingerprint(rules, value.Integer)
	if fingerprint(strings.ReplaceAll(rules, "X", "From"), value.Integer) != own {
		t.Error("it depends on the name of a variable")
	}
	if fingerprint(rules, value.BigInt) == own {
		t.Error("it ignores the types")
	}
	for _, edit := range [][2]string{{"min", "max"}, {"5", "6"}, {"<", ">"}, {"edge(X, Y)", "edge(Y, X)"}} {
		if fingerprint(strings.Replace(rules, edit[0], edit[1], 1), value.Integer) == own {
			t.Errorf("it is the same with %s for %s", edit[1], edit[0])
		}
	}
}
