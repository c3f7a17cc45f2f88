package main

import (
	"context"
	"crypto/rand"
	"errors"
	"flag"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/pressly/goose/v3"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/rewritesql/rewrite-sql/internal/chasetest"
)

var update = flag.Bool("update", false, "rewrite the expected SQL in testdata/*/golden.txtar")

// aboveTheEngines names the cases of testdata/both that are about reasoning, flags and messages, whose SQL other
// cases and the random tests cover. They cost three times as much on PostgreSQL, so only a long run repeats them there.
var aboveTheEngines = []string{
	"commands", "counting", "data_at_hand", "errors", "explain", "frontier", "incremental_equality", "keys",
	"literal_keys", "mapping_alone", "same_as", "status_only", "unlike", "warnings", "why_language", "wording",
}

// TestCases runs the end-to-end cases: testdata/both on each engine, and each engine's own folder.
// A case has an empty database at $DB, the conditions [postgres] and [sqlite], and caseCommands.
func TestCases(t *testing.T) {
	t.Parallel()
	for _, engine := range []string{"sqlite", "postgres"} {
		shared, _ := filepath.Glob("testdata/both/*.txtar")
		own, _ := filepath.Glob("testdata/" + engine + "/*.txtar")
		if engine == "postgres" && !chasetest.IsLongRun(t) {
			shared = slices.DeleteFunc(shared, func(path string) bool {
				return slices.Contains(aboveTheEngines, strings.TrimSuffix(filepath.Base(path), ".txtar"))
			})
		}
		t.Run(engine, func(t *testing.T) {
			t.Parallel()
			files := slices.Concat(shared, own)
			if *update { // the other cases have what they expect from no run of ours
				files = []string{"testdata/" + engine + "/golden.txtar"}
			}
			testscript.Run(t, testscript.Params{
				Files: files, Cmds: caseCommands, UpdateScripts: *update,
				Condition: func(condition string) (bool, error) { return condition == engine, nil },
				Setup: func(env *testscript.Env) error {
					db := newDatabase(env.T().(testing.TB), engine)
					env.Values[databaseKey{}], env.Values[testKey{}] = db, env.T()
					env.Vars = append(env.Vars, "DB="+db.address, "ENGINE="+engine)
					return nil
				},
			})
		})
	}
}

type (
	databaseKey struct{}
	testKey     struct{}
)

// command adapts a function that may fail, and must after a "!".
func command(run func(ts *testscript.TestScript, db *database, args []string) error) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		switch err := run(ts, ts.Value(databaseKey{}).(*database), args); {
		case !negated:
			ts.Check(err)
		case err == nil:
			ts.Fatalf("unexpected success")
		}
	}
}

func writeLines(ts *testscript.TestScript, file string, lines []string) error {
	return os.WriteFile(ts.MkAbs(file), []byte(strings.Join(lines, "\n")+"\n"), 0o600)
}

var caseCommands = map[string]func(*testscript.TestScript, bool, []string){
	// exits CODE ARGS… runs rewrite-sql, which must exit with that code and no stack trace.
	"exits": command(func(ts *testscript.TestScript, _ *database, args []string) error {
		err := ts.Exec("rewrite-sql", args[1:]...)
		exit, _ := errors.AsType[*exec.ExitError](err)
		if exit == nil || strconv.Itoa(exit.ExitCode()) != args[0] || strings.Contains(ts.ReadFile("stderr"), "goroutine ") {
			return errors.Join(fmt.Errorf("want exit status %s, with no stack trace", args[0]), err)
		}
		return nil
	}),
	// needs-postgres VERSION skips the rest of the case on an older server.
	"needs-postgres": command(func(ts *testscript.TestScript, db *database, args []string) error {
		version, err := strconv.Atoi(args[0])
		if err == nil && db.version < version {
			ts.Value(testKey{}).(testing.TB).Skipf("the rest needs PostgreSQL %d", version)
		}
		return err
	}),
	// sql TEXT|FILE.sql runs statements. {role} in them is the role that the command role made.
	"sql": command(func(ts *testscript.TestScript, db *database, args []string) error {
		text := args[0]
		if strings.HasSuffix(text, ".sql") {
			text = ts.ReadFile(text)
		}
		return db.exec(strings.ReplaceAll(text, "{role}", ts.Getenv("ROLE")))
	}),
	// rows QUERY ROW… expects just those rows, in any order.
	"rows": command(func(_ *testscript.TestScript, db *database, args []string) error {
		got, err := db.rows(args[0])
		if want := slices.Sorted(slices.Values(args[1:])); err == nil && !slices.Equal(got, want) {
			return fmt.Errorf("got %q, want %q", got, want)
		}
		return err
	}),
	// each kept|log|ledger TEXT runs a statement on each such table of incremental runs, which {} stands for. There must be one.
	"each": command(func(_ *testscript.TestScript, db *database, args []string) error {
		query := "SELECT name FROM sqlite_master WHERE type = 'table' AND name LIKE 'rewrite_sql_" + args[0] + "%'"
		if db.postgres {
			query = "SELECT schemaname || '.' || tablename FROM pg_tables WHERE tablename LIKE '" + args[0] + "%'"
		}
		tables, err := db.rows(query)
		if len(tables) == 0 {
			return errors.Join(errors.New("there is no such table"), err)
		}
		for _, table := range tables {
			err = errors.Join(err, db.exec(strings.ReplaceAll(args[1], "{}", table)))
		}
		return err
	}),
	// lines LINE… expects the last output to be just those lines, in any order.
	"lines": command(func(ts *testscript.TestScript, _ *database, args []string) error {
		got := strings.FieldsFunc(ts.ReadFile("stdout"), func(r rune) bool { return r == '\n' })
		if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(args))) {
			return fmt.Errorf("got %q, want %q", got, args)
		}
		return nil
	}),
	// objects FILE writes down what there is in the database.
	"objects": command(func(ts *testscript.TestScript, db *database, args []string) error {
		objects, err := db.objects()
		return errors.Join(err, writeLines(ts, args[0], objects))
	}),
	// same TARGET TARGET expects the two to have results, with the same names, columns and rows.
	"same": command(func(_ *testscript.TestScript, db *database, args []string) error {
		first, err := db.results(args[0])
		second, other := db.results(args[1])
		if err = errors.Join(err, other); err == nil && (first == nil || !slices.Equal(first, second)) {
			return fmt.Errorf("%s has %.2000q\n%s has %.2000q", args[0], first, args[1], second)
		}
		return err
	}),
	// client FILE|stdout pipes a script through psql or sqlite3.
	"client": command(func(ts *testscript.TestScript, db *database, args []string) error {
		client := db.client()
		if client.Err != nil && os.Getenv("CI") != "true" {
			ts.Value(testKey{}).(testscript.T).Skip(client.Err)
		}
		client.Dir, client.Stdin = ts.MkAbs("."), strings.NewReader(ts.ReadFile(args[0]))
		client.Stdout, client.Stderr = ts.Stdout(), ts.Stderr()
		return client.Run()
	}),
	// goose up|down FILE applies or undoes a migration, as an application would.
	"goose": command(func(ts *testscript.TestScript, db *database, args []string) error {
		dialect := map[bool]goose.Dialect{true: goose.DialectPostgres, false: goose.DialectSQLite3}[db.postgres]
		provider, err := goose.NewProvider(dialect, db.DB, fstest.MapFS{"00042_own.sql": {Data: []byte(ts.ReadFile(args[1]))}})
		if err == nil {
			_, err = provider.ApplyVersion(context.Background(), 42, args[0] == "up")
		}
		return err
	}),
	// repeat FILE N LINE writes a line N times, with {i} counting from 0 and {j} from 1.
	"repeat": command(func(ts *testscript.TestScript, _ *database, args []string) error {
		n, err := strconv.Atoi(args[1])
		lines := make([]string, n)
		for i := range lines {
			lines[i] = strings.NewReplacer("{i}", strconv.Itoa(i), "{j}", strconv.Itoa(i+1)).Replace(args[2])
		}
		return errors.Join(err, writeLines(ts, args[0], lines))
	}),
	// role makes a PostgreSQL role with no rights, and sets $ROLE_DB to connect as it.
	"role": command(func(ts *testscript.TestScript, db *database, _ []string) error {
		role := "rewrite_sql_test_" + strings.ToLower(rand.Text()[:12])
		address, err := url.Parse(db.address)
		if err != nil {
			return err
		}
		address.User = url.UserPassword(role, "hunter2")
		ts.Setenv("ROLE", role)
		ts.Setenv("ROLE_DB", address.String())
		ts.Defer(func() { _ = db.exec("DROP OWNED BY " + role + " CASCADE; DROP ROLE " + role) })
		return db.exec("CREATE ROLE " + role + " LOGIN PASSWORD 'hunter2'; REVOKE TEMP ON DATABASE " + address.Path[1:] + " FROM PUBLIC")
	}),
	// closed sets $CLOSED to a loopback address on which we have just stopped listening.
	"closed": command(func(ts *testscript.TestScript, _ *database, _ []string) error {
		address, err := freeAddress()
		ts.Setenv("CLOSED", address)
		return err
	}),
}

func freeAddress() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return listener.Addr().String(), listener.Close()
}
