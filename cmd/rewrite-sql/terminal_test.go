//go:build unix

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Rows arrive long before a query of a billion could end, and Ctrl-C then stops it.
func TestRowsStream(t *testing.T) {
	t.Parallel()
	for _, engine := range []string{"postgres", "sqlite"} {
		j := &job{database: newDatabase(t, engine), t: t}
		must(t, j.exec("CREATE TABLE source (v integer); WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1000) INSERT INTO source SELECT i FROM n"))
		for _, format := range []string{"table", "csv", "json"} {
			p := &process{t: t, cmd: exec.CommandContext(t.Context(), "rewrite-sql", "query", writeFile(t, "rules.dlgp", "a(X) :- source(X)."),
				"--db", j.address, "--format", format, "--sql", "SELECT x.c1 FROM a AS x, a AS y, a AS z")}
			p.cmd.Stderr = &p.output
			rows, err := p.cmd.StdoutPipe()
			must(t, err)
			must(t, p.cmd.Start())
			for n, lines := 0, bufio.NewScanner(rows); n < 20_000; n++ {
				if !lines.Scan() {
					t.Fatalf("%s, %s: only %d lines: %s", engine, format, n, &p.output)
				}
			}
			p.signal(os.Interrupt)
			_, err = io.Copy(io.Discard, rows)
			must(t, err)
			p.ends(exitFailed, "interrupted")
		}
		if j.postgres {
			j.awaits("SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'rewrite-sql'", "0")
		}
	}
}

func TestProgressBar(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("tmux"); err != nil {
		t.Skip(err)
	}
	j := &job{database: newDatabase(t, "sqlite"), t: t}
	must(t, j.exec("CREATE TABLE edge (a integer PRIMARY KEY, b integer)"))
	must(t, j.exec("WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 300000) INSERT INTO edge SELECT i, i + 1 FROM n"))
	rules := writeFile(t, "rules.dlgp", "reached(0). reached(Y) :- reached(X), edge(X, Y).")

	socket := filepath.Join(t.TempDir(), "tmux")
	tmux := func(args ...string) string {
		output, err := exec.Command("tmux", append([]string{"-S", socket, "-f", os.DevNull}, args...)...).CombinedOutput()
		if err != nil {
			t.Fatalf("tmux %s: %v: %s", args[0], err, output)
		}
		return strings.TrimSpace(string(output))
	}
	tmux("new-session", "-d", "-x", "120", "-y", "10", "sh", "-c", `trap : INT; "$@"; echo "exit $?"; read -r _`, "sh",
		"rewrite-sql", "materialize", rules, "--db", j.address, "--via", "fixpoint")
	defer tmux("kill-session")
	eventually(t, "there is a bar", func() bool {
		screen := tmux("capture-pane", "-p")
		return strings.Contains(screen, "% |") && strings.Contains(screen, ", round ")
	})
	tmux("send-keys", "C-c")
	eventually(t, "the command ends", func() bool { return strings.Contains(tmux("capture-pane", "-p"), "exit") })
	if screen := tmux("capture-pane", "-p"); !strings.HasSuffix(screen, "interrupted\nexit 1") || strings.Contains(screen, "% |") {
		t.Errorf("the screen shows:\n%s", screen)
	}
}
