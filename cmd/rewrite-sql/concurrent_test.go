//go:build unix

package main

import (
	"context"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

// The waiting run starts first, and so has waited for longer than the one that gives up.
func (j *job) contend(first *process) {
	j.t.Helper()
	waiting := j.materialize("--wait")
	j.materialize("--wait", "--timeout", "300ms").ends(exitFailed, "the time limit of 300ms was reached")
	j.materialize().ends(exitFailed, fmt.Sprintf("is locked by run 2, process %d on ", first.cmd.Process.Pid))
	if j.postgres {
		j.materialize("--into", "elsewhere", "--dry-run").ends(0, "")
	}
	first.signal(os.Kill)
	waiting.ends(0, "")
	j.has(bothSums, newResults)
	j.has("SELECT id, outcome FROM rewrite_sql.runs", "1|succeeded", "2|interrupted", "3|succeeded")
}

func TestSecondRun(t *testing.T) {
	t.Parallel()
	onEachEngine(t, func(t *testing.T, engine string) {
		j := newJob(t, engine)
		first := j.stuck(-1)
		first.signal(syscall.SIGSTOP)
		j.contend(first)
	})
	t.Run("sqlite with readers shut out", func(t *testing.T) {
		t.Parallel()
		j := newJob(t, "sqlite")
		first := j.stuck(-2)
		j.awaitSpill()
		first.signal(syscall.SIGSTOP)
		j.contend(first)
	})
}

// All of them find no history, and no results.
func TestFirstRunsAtOnce(t *testing.T) {
	t.Parallel()
	onEachEngine(t, func(t *testing.T, engine string) {
		j := &job{database: newDatabase(t, engine), t: t, rules: writeFile(t, "rules.dlgp", "a(X) :- source(X).")}
		must(t, j.exec("CREATE TABLE source (v integer); INSERT INTO source VALUES (1), (2)"))
		for _, p := range []*process{j.materialize("--wait"), j.materialize("--wait"), j.materialize("--wait"), j.materialize("--wait")} {
			p.ends(0, "")
		}
		j.has("SELECT * FROM entailed.a", "1", "2")
		j.has("SELECT r.outcome, c.rows_added FROM rewrite_sql.runs AS r LEFT JOIN rewrite_sql.changes AS c ON c.run_id = r.id",
			"succeeded|0", "succeeded|0", "succeeded|0", "succeeded|2")
	})
}

// Without a write-ahead log, SQLite cannot commit until the readers have left.
func TestSlowReader(t *testing.T) {
	t.Parallel()
	j := newJob(t, "sqlite")
	reader, err := j.Begin()
	must(t, err)
	_, err = reader.Exec("SELECT * FROM entailed_a")
	must(t, err)
	j.materialize("--timeout", "500ms").ends(exitFailed, "the time limit of 500ms was reached")
	p := j.materialize()
	eventually(t, "the run wants to commit", func() bool { _, err := os.Stat(j.address + "-journal"); return err == nil })
	must(t, reader.Rollback())
	p.ends(0, "")
	j.has(bothSums, newResults)
}

func TestTransactionPooler(t *testing.T) {
	t.Parallel()
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		t.Skip(err)
	}
	j := newJob(t, "postgres")
	server, err := url.Parse(j.address)
	must(t, err)
	address, err := freeAddress()
	must(t, err)
	_, port, _ := net.SplitHostPort(address)
	settings := fmt.Sprintf("[databases]\npooled = host=%s port=%s dbname=%s user=%s", server.Hostname(), server.Port(), server.Path[1:], server.User.Username())
	if password, ok := server.User.Password(); ok {
		settings += " password=" + password
	}
	settings += "\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = " + port + "\nunix_socket_dir =\nauth_type = any\n" +
		"pool_mode = transaction\nserver_round_robin = 1\ndefault_pool_size = 3\n"
	if os.Geteuid() == 0 {
		settings += "user = nobody\n"
	}
	pooler := start(t, program, writeFile(t, "pgbouncer.ini", settings))
	eventually(t, "the pooler listens", func() bool { return strings.Contains(pooler.output.String(), "process up") })

	j.address = "postgres://anyone@" + address + "/pooled?sslmode=disable"
	j.contend(j.stuck(-1))
	for range 3 { // cancel requests must reach the right server, and not upset the pooler
		start(t, "rewrite-sql", "query", j.rules, "--db", j.address, "--sql", "SELECT pg_sleep(300)", "--timeout", "200ms").ends(exitFailed, "time limit")
	}
	for range 3 { // by now the pool has several connections, and hands them round
		j.materialize().ends(0, "")
	}
	start(t, "rewrite-sql", "query", j.rules, "--db", j.address, "--query", "? :- z(5).", "--via", "fixpoint").ends(0, "true")

	kept := &keptJob{&job{database: j.database, t: t, rules: writeFile(t, "kept.dlgp", "copy(V) :- item(V).")}, []string{"--incremental", "--triggers", "--into", "kept"}}
	must(t, j.exec("CREATE TABLE item (v integer)"))
	for v := range 3 {
		must(t, j.exec(fmt.Sprintf("DELETE FROM item; INSERT INTO item VALUES (%d)", v)))
		kept.update().ends(0, "")
		j.has("SELECT * FROM kept.copy", fmt.Sprint(v))
	}
	j.has("SELECT count(*) FROM rewrite_sql.runs WHERE target = 'kept' AND message <> ''", "1")
	j.has("SELECT count(*) FROM pg_locks JOIN pg_database AS d ON d.oid = database WHERE locktype = 'advisory' AND datname = current_database()", "0")
}

// meddled binds rules that read p and then q, and runs a writer's statement after their first step.
func meddled(t *testing.T, db *database, statement string) *rewritesql.Reasoner {
	t.Helper()
	must(t, db.exec("CREATE TABLE p (v integer); CREATE TABLE q (v integer); INSERT INTO p VALUES (1); INSERT INTO q VALUES (1)"))
	rules, err := rewritesql.ParseRules("rules", "link(7, 8). a(X) :- p(X). a(Y) :- a(X), link(X, Y). z(X) :- a(X), q(X).")
	must(t, err)
	own, err := rewritesql.Open(t.Context(), db.address)
	must(t, err)
	t.Cleanup(func() { own.Close() })
	meddle := sync.OnceFunc(func() { must(t, db.exec(statement)) })
	r, err := rewritesql.Prepare(t.Context(), rules, own, rewritesql.Options{Only: []string{"a", "z"}, Via: rewritesql.Fixpoint, Progress: func(p rewritesql.Progress) {
		if p.Stage == "computing" {
			meddle()
		}
	}})
	must(t, err)
	return r
}

func facts(ctx context.Context, r *rewritesql.Reasoner) (text string, err error) {
	for fact, err := range r.Facts(ctx) {
		if err != nil {
			return text, err
		}
		text += fact.String()
	}
	return text, nil
}

func TestOneSnapshot(t *testing.T) {
	t.Parallel()
	const change = "UPDATE p SET v = 2; UPDATE q SET v = 2"
	j := &job{database: newDatabase(t, "postgres"), t: t}
	_, err := meddled(t, j.database, change).Materialize(t.Context(), rewritesql.MaterializeOptions{})
	must(t, err)
	j.has(bothSums, "1|1")
	j.has("SELECT * FROM q", "2")

	// In SQLite a run shuts other writers out, but a reader does not.
	if got, err := facts(t.Context(), meddled(t, newDatabase(t, "sqlite-wal"), change)); got != "a(1)z(1)" {
		t.Errorf("got %s, %v", got, err)
	}
}

// To an older snapshot, a PostgreSQL table that is reloaded in one of these ways seems empty.
func TestReloadedSource(t *testing.T) {
	t.Parallel()
	const impatient = "SET lock_timeout = 5000; " // it would wait for ever if q had been read
	db := newDatabase(t, "postgres")
	for _, reload := range []string{"TRUNCATE q; INSERT INTO q VALUES (1)", "CREATE TABLE fresh AS TABLE q; DROP TABLE q; ALTER TABLE fresh RENAME TO q"} {
		must(t, db.exec("DROP TABLE IF EXISTS p, q"))
		_, materializing := meddled(t, db, impatient+reload).Materialize(t.Context(), rewritesql.MaterializeOptions{})
		must(t, db.exec("DROP TABLE p, q"))
		_, asking := facts(t.Context(), meddled(t, db, impatient+reload))
		for _, err := range []error{materializing, asking} {
			if err == nil || !strings.Contains(err.Error(), "public.q was truncated or replaced") {
				t.Errorf("%s: got %v", reload, err)
			}
		}
	}
}
