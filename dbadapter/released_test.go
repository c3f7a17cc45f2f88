//nolint:staticcheck // the deprecated names are what is tested
package dbadapter_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
	"github.com/rewritesql/rewrite-sql/testcontainers"
)

// These tests use dbadapter and sqlgen as a program outside the module can: they import nothing internal.

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expect[T comparable](t *testing.T, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// list makes a slice of a type that has no name outside the module.
func list[T any](items ...T) []T { return items }

func statements(texts ...string) []sqlgen.Statement {
	var all []sqlgen.Statement
	for _, text := range texts {
		all = append(all, sqlgen.Statement{SQL: text})
	}
	return all
}

func values(t *testing.T, s *dbadapter.Session, query string, args ...string) []dbadapter.Value {
	t.Helper()
	rows, err := s.Query(t.Context(), query, args...)
	check(t, err)
	var all []dbadapter.Value
	for row, err := range rows.All {
		check(t, err)
		all = append(all, row...)
	}
	return all
}

func onEachEngine(t *testing.T, test func(*testing.T, *dbadapter.DB)) {
	for engine, address := range map[string]func(testing.TB) string{
		"postgres": testcontainers.Postgres,
		"sqlite":   func(t testing.TB) string { return filepath.Join(t.TempDir(), "own.db") },
	} {
		t.Run(engine, func(t *testing.T) {
			db, err := dbadapter.Open(t.Context(), address(t), true)
			check(t, err)
			defer db.Close()
			check(t, db.Ping(t.Context()))
			test(t, db)
		})
	}
}

func TestReleasedText(t *testing.T) {
	constraint := &logic.Rule{
		Label: "never", Position: logic.Position{File: "r.dlgp", Line: 2},
		Body: []logic.Atom{{Predicate: logic.Predicate{Name: "p", Arity: 1}, Args: []logic.Term{logic.Var("X")}}},
	}
	expect(t, []string{sqlgen.Cite(constraint), sqlgen.Marker("own")}, "r.dlgp:2: [never] ! :- p(X).", "Made by rewrite-sql for own.")
	expect(t, []string{sqlgen.Identifier("name"), sqlgen.Identifier("a b"), sqlgen.SQLite().Quote("it's")}, "name", `"a b"`, "'it''s'")
	expect(t, []string{sqlgen.ResultName(sqlgen.Postgres(), "own", "p"), sqlgen.ResultName(sqlgen.SQLite(), "own", "p")}, "own.p", "own_p")
	expect(t, sqlgen.Numbered(2), "c1", "c2")
}

func TestReleasedReading(t *testing.T) {
	onEachEngine(t, func(t *testing.T, db *dbadapter.DB) {
		ctx := t.Context()
		check(t, db.Read(ctx, func(s *dbadapter.Session) error {
			steps := []sqlgen.Step{
				{Statement: sqlgen.Statement{SQL: "CREATE TABLE counted (n integer)"}},
				{Loop: &sqlgen.Loop{
					First: statements("INSERT INTO counted VALUES (1)"),
					While: "SELECT n FROM counted WHERE n < 3",
					Round: statements("UPDATE counted SET n = n + 1"),
				}},
			}
			var rounds []int
			check(t, s.Run(ctx, steps, func(e dbadapter.Event) { rounds = append(rounds, e.Round) }))
			expect(t, rounds, 0, 0, 1, 2)
			expect(t, values(t, s, "SELECT n, CAST($1 AS text), NULL FROM counted", "a"),
				dbadapter.Value{Class: dbadapter.Number, Text: "3"}, dbadapter.Value{Class: dbadapter.Text, Text: "a"}, dbadapter.Value{})

			names, err := s.Tables(ctx, "own")
			check(t, err)
			names = slices.DeleteFunc(names, func(name dbadapter.TableName) bool { return name.Name != "counted" })
			tables, err := s.Describe(ctx, names)
			check(t, err)
			column := tables[0].Columns[0]
			expect(t, []string{column.Name, strings.ToLower(db.Dialect().TypeName(column.Type))}, "n", "integer")
			expect(t, []bool{column.Type.Kind.IsInteger(), tables[0].Stored("counted", 0).IsDerived()}, true, false)

			query, err := s.DescribeQuery(ctx, "SELECT n FROM counted")
			check(t, err)
			if db.IsPostgres() {
				test := sqlgen.DuplicateTest(list(query.Stored("counted", 0)))
				expect(t, values(t, s, test)[:1], dbadapter.Value{Class: dbadapter.Boolean, Text: "true"})
			}
			expect(t, list(s.LongColumn(ctx, tables)), "")
			return nil
		}))
	})
}

func TestReleasedPublishing(t *testing.T) {
	onEachEngine(t, func(t *testing.T, db *dbadapter.DB) {
		ctx, dialect := t.Context(), db.Dialect()
		check(t, db.Migrate(ctx))
		s, err := db.Session(ctx)
		check(t, err)
		defer s.Close()
		run := &dbadapter.Run{Target: "own", Holder: "a program", Started: time.Now(), RulesHash: "hash", Complete: true}
		target, err := s.Start(ctx, run)
		check(t, err)

		result := sqlgen.Result{Name: "p", Selection: sqlgen.Selection{Columns: sqlgen.Numbered(1)}}
		missing, err := target.Claim([]sqlgen.Result{result})
		check(t, err)
		expect(t, []bool{missing["p"]}, true)
		name, column := sqlgen.ResultName(dialect, "own", "p"), result.Layout()[0]
		fill := append(sqlgen.Prepare(dialect, "own"), statements(
			"CREATE TABLE "+name+" ("+column.Name+" "+dialect.TypeName(column.Type)+")",
			"INSERT INTO "+name+" VALUES ("+dialect.Quote("it's")+")")...)
		run.Changes, err = target.Publish(ctx, []sqlgen.Publication{{Result: result, Fill: fill}}, true, func(dbadapter.Event) {})
		check(t, err)
		check(t, target.Store(ctx, "key", "a saturation"))
		check(t, target.Succeed(ctx, run, []dbadapter.Holding{{Relation: name, Predicate: "p"}}))

		runs, holdings, err := db.History(ctx, "own", 1)
		check(t, err)
		expect(t, []string{runs[0].Outcome, runs[0].RulesHash}, dbadapter.Succeeded, "hash")
		expect(t, runs[0].Changes, dbadapter.Change{Relation: name, Added: 1})
		expect(t, holdings, dbadapter.Holding{Relation: name, Predicate: "p"})
		check(t, db.Read(ctx, func(s *dbadapter.Session) error {
			expect(t, values(t, s, "SELECT c1 FROM "+name), dbadapter.Value{Class: dbadapter.Text, Text: "it's"})
			program, err := s.Program(ctx, "own", "key")
			expect(t, []string{program}, "a saturation")
			return err
		}))
	})
}

func TestReleasedViews(t *testing.T) {
	onEachEngine(t, func(t *testing.T, db *dbadapter.DB) {
		s, err := db.Session(t.Context())
		check(t, err)
		defer s.Close()
		name := sqlgen.ResultName(db.Dialect(), "own", "v")
		view := sqlgen.View{Result: sqlgen.Result{Name: "v"}, Install: statements("CREATE VIEW " + name + " AS SELECT 1 AS holds")}
		dropped, err := s.InstallViews(t.Context(), "own", []sqlgen.View{view}, true)
		check(t, err)
		expect(t, dropped)
		check(t, db.Read(t.Context(), func(s *dbadapter.Session) error {
			expect(t, values(t, s, "SELECT * FROM "+name), dbadapter.Value{Class: dbadapter.Number, Text: "1"})
			if s.Vacant(t.Context(), "own", []sqlgen.Result{view.Result}) == nil {
				t.Error("the view's name is vacant")
			}
			return nil
		}))
	})
}
