//go:build cgo

package sqliteext

import (
	"database/sql"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"
)

func init() { sql.Register("extended", &sqlite3.SQLiteDriver{ConnectHook: Add}) }

// shell runs SQL in the sqlite3 shell, which has the real functions and the real FTS5.
func shell(t *testing.T, path, statements string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "sqlite3", "-bail", path, statements)
	if cmd.Err != nil && os.Getenv("CI") != "true" {
		t.Skip(cmd.Err)
	}
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return strings.TrimSpace(string(output))
}

func open(t *testing.T, setup string) (db *sql.DB, path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "test.db")
	shell(t, path, setup)
	db, err := sql.Open("extended", path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	return db, path
}

func TestMathsAgreesWithTheShell(t *testing.T) {
	calls := []string{"pi()"}
	// Older shells divide natural logarithms for log2 and log10, which may change the last digit.
	for name := range strings.FieldsSeq("ln log log2 log10") {
		calls = append(calls, "round("+name+"(x), 9)")
	}
	for name := range strings.FieldsSeq("ceil ceiling floor trunc exp sqrt degrees radians sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh") {
		calls = append(calls, name+"(x)")
	}
	calls = append(calls, "log(3, x + 0)", "log(x, 9)", "pow(x, 1.5)", "power(2, x)", "mod(x, 2)", "atan2(x, 2)")
	db, _ := open(t, `CREATE TABLE input (x); INSERT INTO input VALUES (0), (1), (7), (-3), (0.25), (-2.5), (1000), ('4'), (NULL);
		CREATE TABLE stored AS SELECT x, `+strings.Join(calls, ", ")+" FROM input")
	for _, call := range calls {
		var differing sql.NullString
		query := fmt.Sprintf(`SELECT group_concat(quote(x)) FROM stored WHERE quote(%s) <> quote("%[1]s")`, call)
		if err := db.QueryRowContext(t.Context(), query).Scan(&differing); err != nil || differing.Valid {
			t.Errorf("%s differs for %s, error %v", call, differing.String, err)
		}
	}
}

func TestFTS5(t *testing.T) {
	db, path := open(t, `
		CREATE VIRTUAL TABLE "own text" USING FTS5("the title", [n] UNINDEXED, tokenize = 'porter ascii');
		INSERT INTO "own text" (rowid, "the title", n) VALUES (5, 'red bike', 1), (8, 'blue car', NULL), (9, 'gone', 3);
		DELETE FROM "own text" WHERE rowid = 9;
		CREATE TABLE item (name, id, note); INSERT INTO item VALUES ('bell', 8, 'loud'), ('horn', 2, 'louder');
		CREATE VIRTUAL TABLE outside USING fts5(note, name, content='item', content_rowid=id);
		CREATE VIRTUAL TABLE bare USING fts5(note, content='');`)
	for _, query := range []string{
		`SELECT rowid || "the title" || quote(n) AS x FROM "own text"`,
		`SELECT rowid || note || name AS x FROM outside`,
		`SELECT name || "the title" AS x FROM item CROSS JOIN "own text" AS t ON t.rowid = item.id`,
	} {
		query = "SELECT group_concat(x) FROM (" + query + " ORDER BY 1)"
		var got string
		if err := db.QueryRowContext(t.Context(), query).Scan(&got); err != nil || got != shell(t, path, query) {
			t.Errorf("%s: got %q, %v", query, got, err)
		}
	}

	var hasFTS5 bool
	if err := db.QueryRowContext(t.Context(), "SELECT sqlite_compileoption_used('ENABLE_FTS5')").Scan(&hasFTS5); err != nil {
		t.Fatal(err)
	}
	for query, want := range map[string]string{
		`SELECT * FROM outside WHERE outside MATCH 'loud'`: "-tags sqlite_fts5",
		`SELECT * FROM outside WHERE note MATCH 'loud'`:    "-tags sqlite_fts5",
		`SELECT * FROM outside('loud')`:                    "-tags sqlite_fts5",
		`SELECT rank FROM outside`:                         "-tags sqlite_fts5",
		`SELECT * FROM bare`:                               "does not keep its text",
	} {
		_, err := db.ExecContext(t.Context(), query)
		if refused := err != nil && strings.Contains(err.Error(), want); refused == hasFTS5 {
			t.Errorf("%s: got %v", query, err)
		}
	}
}
