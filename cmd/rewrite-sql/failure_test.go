//go:build unix

package main

import (
	"os"
	"syscall"
	"testing"
	"time"
)

// A run that fails halfway leaves the old results whole and no litter, and the next run just works.

func TestKilled(t *testing.T) {
	t.Parallel()
	onEachEngine(t, func(t *testing.T, engine string) {
		j := newJob(t, engine)
		p := j.stuck(-2)
		if !j.postgres {
			j.awaitSpill()
		}
		p.signal(os.Kill)
		p.ends(-1, "")
		if j.postgres && j.version < 14 { // which finds its client gone only once the statement ends
			j.has("SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'", "true")
		}
		j.recovers("interrupted")
	})
}

// awaitSpill waits until a stuck SQLite run has written uncommitted pages to disk.
func (j *job) awaitSpill() {
	eventually(j.t, "the cache overflows", func() bool {
		for _, path := range []string{j.address, j.address + "-wal"} {
			if info, err := os.Stat(path); err == nil && info.Size() > 1<<20 {
				return true
			}
		}
		return false
	})
}

func TestInterrupted(t *testing.T) {
	t.Parallel()
	onEachEngine(t, func(t *testing.T, engine string) {
		j := newJob(t, engine)
		p := j.stuck(-1)
		j.status().ends(0, "running")
		j.has(bothSums, oldResults)
		p.signal(map[bool]os.Signal{true: syscall.SIGTERM, false: os.Interrupt}[engine == "sqlite-wal"])
		p.ends(exitFailed, "interrupted")
		j.has("SELECT outcome FROM rewrite_sql.runs WHERE finished_at IS NOT NULL", "interrupted", "succeeded")
		j.recovers("interrupted")
	})
}

func TestTimeLimit(t *testing.T) {
	t.Parallel()
	onEachEngine(t, func(t *testing.T, engine string) {
		j := newJob(t, engine)
		// On a busy machine the limit may pass before the run has begun, and then it gets more.
		for limit, runs := 250*time.Millisecond, []string(nil); len(runs) < 2; limit *= 2 {
			j.materialize(writeFile(t, "trap.dlgp", "z(-1)."), "--timeout", limit.String()).ends(exitFailed, "the time limit of")
			var err error
			runs, err = j.rows("SELECT id FROM rewrite_sql.runs")
			must(t, err)
		}
		j.recovers("interrupted")
	})
}

func TestViolated(t *testing.T) {
	t.Parallel()
	onEachEngine(t, func(t *testing.T, engine string) {
		j := newJob(t, engine)
		j.materialize(writeFile(t, "constraint.dlgp", "! :- z(5).")).ends(exitInconsistent, "source(5)")
		j.recovers("inconsistent")
	})
}

func TestLostConnection(t *testing.T) {
	t.Parallel()
	j := newJob(t, "postgres")
	p := j.stuck(-1)
	must(t, j.exec("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'"))
	p.ends(exitFailed, "the connection to PostgreSQL was lost")
	j.recovers("failed")
}

func TestFullDisk(t *testing.T) {
	t.Parallel()
	onEachEngine(t, func(t *testing.T, engine string) {
		j := newJob(t, engine)
		many := writeFile(t, "many.sql", `-- predicate: source
			WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 100000) SELECT i FROM n;`)
		if j.postgres {
			j.materialize("--map", many, "--db", j.with("work_mem=1024&temp_file_limit=64")).ends(exitFailed, "temp_file_limit")
		} else {
			start(t, "sh", "-c", `ulimit -f 800 && exec "$@"`, "sh", "rewrite-sql", "materialize", j.rules, "--db", j.address, "--map", many).
				ends(exitFailed, "disk")
		}
		j.recovers("failed")
	})
}
