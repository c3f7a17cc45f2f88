//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// process is the command, running.
type process struct {
	t      *testing.T
	cmd    *exec.Cmd
	output lockedBuffer
}

type lockedBuffer struct {
	mutex  sync.Mutex
	buffer bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.buffer.Write(p)
}

func (b *lockedBuffer) String() string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.buffer.String()
}

func start(t *testing.T, program string, args ...string) *process {
	t.Helper()
	p := &process{t: t, cmd: exec.Command(program, args...)}
	p.cmd.Stdout, p.cmd.Stderr = &p.output, &p.output
	must(t, p.cmd.Start())
	t.Cleanup(func() { _, _ = p.cmd.Process.Kill(), p.cmd.Wait() }) // both fail if it has ended
	return p
}

func (p *process) signal(s os.Signal) { p.t.Helper(); must(p.t, p.cmd.Process.Signal(s)) }

// ends expects the process to end with an exit code, or -1 for a signal, having said something.
func (p *process) ends(code int, said string) {
	p.t.Helper()
	err := p.cmd.Wait()
	if p.cmd.ProcessState.ExitCode() != code || !strings.Contains(p.output.String(), said) {
		p.t.Fatalf("want exit code %d and %q, got %v:\n%s", code, said, err, &p.output)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// eventually gives up only so that a fault does not hang the tests.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatal("still waiting until " + what)
		}
	}
}

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func onEachEngine(t *testing.T, test func(t *testing.T, engine string)) {
	for _, engine := range []string{"postgres", "sqlite", "sqlite-wal"} {
		t.Run(engine, func(t *testing.T) {
			t.Parallel()
			test(t, engine)
		})
	}
}

// job is a nightly job that has run once, and whose source has changed since. It has two result
// tables, a and z, that are written in that order and always have the same rows.
type job struct {
	*database
	t     *testing.T
	rules string
	// before lists the objects in the database.
	before []string
}

const (
	oldResults = "3|3"
	newResults = "6|6"
	bothSums   = "SELECT (SELECT sum(c1) FROM entailed.a), (SELECT sum(c1) FROM entailed.z)"
)

// A run whose rules state z(-1) gets stuck when it writes z. In SQLite, one that states z(-2) first
// overflows the cache, which takes the lock that shuts readers out unless there is a write-ahead log.
const (
	postgresTrap = `CREATE FUNCTION trap() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_sleep(300); RETURN NULL; END $$;
		CREATE TRIGGER trap AFTER INSERT ON entailed.z FOR EACH ROW WHEN (NEW.c1 < 0) EXECUTE FUNCTION trap()`
	sqliteTrap = `CREATE TABLE ballast (b BLOB);
		CREATE TRIGGER trap AFTER INSERT ON entailed.z WHEN NEW.c1 < 0 BEGIN
			INSERT INTO ballast SELECT zeroblob(55000000) WHERE NEW.c1 = -2;
			SELECT count(*) FROM (WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3000000000) SELECT i FROM n);
		END`
)

func newJob(t *testing.T, engine string) *job {
	t.Helper()
	j := &job{database: newDatabase(t, engine), t: t, rules: writeFile(t, "rules.dlgp", "a(X) :- source(X). z(X) :- source(X).")}
	must(t, j.exec("CREATE TABLE source (v integer); INSERT INTO source VALUES (1), (2)"))
	j.materialize().ends(0, "")
	must(t, j.exec(map[bool]string{true: postgresTrap, false: sqliteTrap}[j.postgres]))
	must(t, j.exec("UPDATE source SET v = 5 WHERE v = 2"))
	var err error
	j.before, err = j.objects()
	must(t, err)
	j.watch()
	return j
}

// watch has a reader look at the results until the test ends. Only SQLite may turn it away.
func (j *job) watch() {
	done := make(chan struct{})
	var reader sync.WaitGroup
	j.t.Cleanup(func() { close(done); reader.Wait() })
	reader.Go(func() {
		for {
			seen, err := j.rows(bothSums)
			if err != nil && !isLocked(err) || err == nil && seen[0] != oldResults && seen[0] != newResults {
				j.t.Errorf("a reader got %q, %v", seen, err)
				return
			}
			select {
			case <-done:
				return
			case <-time.After(5 * time.Millisecond):
			}
		}
	})
}

func isLocked(err error) bool {
	return err != nil && strings.Contains(err.Error(), "database is locked")
}

func (j *job) materialize(args ...string) *process {
	j.t.Helper()
	return start(j.t, "rewrite-sql", append([]string{"materialize", j.rules, "--db", j.address}, args...)...)
}

func (j *job) status() *process { return start(j.t, "rewrite-sql", "status", "--db", j.address) }

// stuck returns a run that has written a, and will not get through z.
func (j *job) stuck(trap int) *process {
	j.t.Helper()
	p := j.materialize(writeFile(j.t, "trap.dlgp", fmt.Sprintf("z(%d).", trap)), "--log", "plain")
	eventually(j.t, "the run publishes", func() bool { return strings.Contains(p.output.String(), "publishing: step 1") })
	if j.postgres {
		j.awaits("SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'", "1")
	}
	return p
}

func (j *job) has(query string, want ...string) {
	j.t.Helper()
	if got, err := j.rows(query); err != nil || !slices.Equal(got, want) {
		j.t.Fatalf("%s: got %q, %v, want %q", query, got, err, want)
	}
}

func (j *job) awaits(query, want string) {
	j.t.Helper()
	eventually(j.t, query+" is "+want, func() bool {
		got, _ := j.rows(query)
		return slices.Equal(got, []string{want})
	})
}

// recovers expects that run 2 ended so, left the old results and no litter, and keeps no run from working.
func (j *job) recovers(outcome string) {
	j.t.Helper()
	if j.postgres {
		j.awaits("SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'rewrite-sql'", "0")
	}
	j.status().ends(0, "run 2 ended as "+outcome+", so they are those of run 1")
	j.has(bothSums, oldResults)
	if after, err := j.objects(); err != nil || !slices.Equal(after, j.before) {
		j.t.Errorf("the database had %q, and has %q, %v", j.before, after, err)
	}
	j.materialize().ends(0, "")
	j.has(bothSums, newResults)
	j.has("SELECT id, outcome FROM rewrite_sql.runs", "1|succeeded", "2|"+outcome, "3|succeeded")
	if _, err := os.Stat(j.address + "-journal"); err == nil {
		j.t.Error("a journal is left")
	}
}
