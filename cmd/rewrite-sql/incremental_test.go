//go:build unix

package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// Writers keep left and right alike, so both and either differ only if a run has read more than one snapshot.
const keptRules = `
	path(X, Y) :- edge(X, Y).
	path(X, Z) :- path(X, Y), edge(Y, Z).
	cyclic(X) :- path(X, X).
	both(X) :- left(X), right(X).
	either(X) :- left(X).
	either(X) :- right(X).`

// keptJob is an incremental job that has run once.
type keptJob struct {
	*job
	flags []string
}

func newKeptJob(t *testing.T, engine string, flags ...string) *keptJob {
	t.Helper()
	j := &keptJob{&job{database: newDatabase(t, engine), t: t, rules: writeFile(t, "rules.dlgp", keptRules)}, append([]string{"--incremental"}, flags...)}
	must(t, j.exec(`CREATE TABLE edge (a integer, b integer); CREATE TABLE "left" (v integer); CREATE TABLE "right" (v integer);
		INSERT INTO edge VALUES (1, 2), (2, 3)`))
	j.update().ends(0, "first incremental run")
	return j
}

func (j *keptJob) update(args ...string) *process {
	return j.materialize(slices.Concat(j.flags, args)...)
}

func inEachMode(t *testing.T, engines []string, test func(t *testing.T, j *keptJob)) {
	for _, engine := range engines {
		for mode, flags := range map[string][]string{"compare": nil, "triggers": {"--triggers"}} {
			t.Run(engine+"/"+mode, func(t *testing.T) {
				t.Parallel()
				test(t, newKeptJob(t, engine, flags...))
			})
		}
	}
}

// isFresh expects the results to be those of a fresh run.
func (j *keptJob) isFresh() {
	j.t.Helper()
	j.materialize("--into", "fresh").ends(0, "")
	kept, err := j.results("entailed")
	must(j.t, err)
	fresh, err := j.results("fresh")
	must(j.t, err)
	if !slices.Equal(kept, fresh) {
		j.t.Errorf("the results are %q, and a fresh run gives %q", kept, fresh)
	}
}

// write commits, or now and then rolls back, a few changes to the nodes from first to first+4.
func (j *keptJob) write(random *rand.Rand, first int) error {
	node := func() int { return first + random.IntN(5) }
	tx, err := j.Begin()
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // it fails after a commit
	v := node()
	mirrored := []string{`INSERT INTO "%s" VALUES (%d)`, `DELETE FROM "%s" WHERE v = %d`}[random.IntN(2)]
	for _, statement := range []string{
		fmt.Sprintf(mirrored, "left", v),
		fmt.Sprintf("INSERT INTO edge VALUES (%d, %d)", node(), random.IntN(15)),
		fmt.Sprintf("UPDATE edge SET b = nullif(%d, 0) WHERE a = %d AND b = %d", random.IntN(15), node(), node()),
		fmt.Sprintf("DELETE FROM edge WHERE a = %d", node()),
		fmt.Sprintf(mirrored, "right", v),
	} {
		if _, err := tx.Exec(statement); err != nil {
			return err
		}
		time.Sleep(time.Duration(random.IntN(3)) * time.Millisecond)
	}
	if random.IntN(5) == 0 {
		return nil
	}
	return tx.Commit()
}

// Writers commit in any order, while every other run is killed at some point of its work.
func TestWritersAndKilledRuns(t *testing.T) {
	t.Parallel()
	inEachMode(t, []string{"postgres", "sqlite-wal"}, func(t *testing.T, j *keptJob) {
		done := make(chan struct{})
		var writers sync.WaitGroup
		stop := sync.OnceFunc(func() { close(done); writers.Wait() })
		defer stop()
		for n := range 3 {
			writers.Go(func() {
				for random := rand.New(rand.NewPCG(1, uint64(n))); ; {
					if err := j.write(random, 5*n); err != nil && !isLocked(err) {
						t.Errorf("a writer failed: %v", err)
						return
					}
					select {
					case <-done:
						return
					case <-time.After(60 * time.Millisecond):
					}
				}
			})
		}
		const torn = "SELECT c1 FROM entailed.either EXCEPT SELECT c1 FROM entailed.both"
		for _, stage := range []string{"finding the changes", "updating", "finding the changes", "updating"} {
			killed := j.update("--wait", "--log", "plain")
			eventually(t, "the run is "+stage, func() bool {
				return strings.Contains(killed.output.String(), stage) || strings.Contains(killed.output.String(), "rows and removed")
			})
			_, _ = killed.cmd.Process.Kill(), killed.cmd.Wait() // it may have ended already
			j.has(torn)
			j.update("--wait").ends(0, "")
			j.has(torn)
		}
		stop()
		j.update().ends(0, "")
		j.has("SELECT message FROM rewrite_sql.runs WHERE id > 1 AND message <> ''")
		j.isFresh()
	})
}

// A transaction that wrote first commits last, with a run in between.
func TestLateCommit(t *testing.T) {
	t.Parallel()
	j := newKeptJob(t, "postgres", "--triggers")
	late, err := j.Begin()
	must(t, err)
	_, err = late.Exec("DELETE FROM edge WHERE a = 1")
	must(t, err)
	must(t, j.exec("INSERT INTO edge VALUES (3, 4)"))
	j.update().ends(0, "")
	j.has("SELECT c2 FROM entailed.path WHERE c1 = 1", "2", "3", "4")

	// Another target cannot add its triggers meanwhile, and compares.
	j.update("--into", "other").ends(0, "comparing public.edge: its triggers are not in place yet")
	must(t, late.Commit())
	j.update().ends(0, "")
	j.update("--into", "other").ends(0, "")
	j.has("SELECT * FROM entailed.path UNION SELECT * FROM other.path", "2|3", "2|4", "3|4")
}

func TestEvery(t *testing.T) {
	t.Parallel()
	for _, engine := range []string{"postgres", "sqlite-wal"} {
		t.Run(engine, func(t *testing.T) {
			t.Parallel()
			j := newKeptJob(t, engine, "--triggers")
			p := j.update(writeFile(t, "acyclic.dlgp", "! :- cyclic(X)."), "--every", "100ms")
			says := func(text string) {
				t.Helper()
				eventually(t, "it says "+text, func() bool { return strings.Contains(p.output.String(), text) })
			}
			says("the rules have changed")
			must(t, j.exec("INSERT INTO edge VALUES (3, 1)"))
			says("violates a constraint")
			if j.postgres {
				must(t, j.exec("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'rewrite-sql'"))
			}
			must(t, j.exec("UPDATE edge SET b = 4 WHERE a = 3"))
			says("added 3 rows and removed 0")

			// Runs that change nothing replace each other in the history.
			j.awaits("SELECT count(*) FROM rewrite_sql.runs AS r WHERE id > 4 + "+
				"(SELECT max(run_id) FROM rewrite_sql.changes WHERE rows_added > 0) AND outcome = 'succeeded'", "1")
			p.signal(syscall.SIGTERM)
			p.ends(0, "the results are up to date again")
			j.status().ends(0, "the results are current")
			if rows, err := j.rows("SELECT id FROM rewrite_sql.runs WHERE id > (SELECT max(run_id) FROM rewrite_sql.changes WHERE rows_added > 0)"); len(rows) > 3 || err != nil {
				t.Errorf("the history has the idle runs %v, %v", rows, err)
			}
			j.isFresh()
		})
	}
}

// A first run that is killed leaves triggers in PostgreSQL, which the next run uses or removes.
func TestKilledFirstIncrementalRun(t *testing.T) {
	t.Parallel()
	j := newJob(t, "postgres")
	p := j.materialize(writeFile(t, "trap.dlgp", "z(-1)."), "--incremental", "--triggers")
	j.awaits("SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'", "1")
	p.signal(os.Kill)
	p.ends(-1, "")
	j.has(bothSums, oldResults)
	j.materialize("--wait").ends(0, "")
	j.has(bothSums, newResults)
	j.has("SELECT count(*) FROM pg_trigger WHERE tgrelid = CAST('source' AS regclass)", "0")
}
