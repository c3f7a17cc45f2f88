package rewritesql_test

import (
	"database/sql"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/testcontainers"
)

// onlyColumn returns the answers to a query with one column, sorted.
func onlyColumn(t *testing.T, r *rewritesql.Reasoner, q rewritesql.Query) string {
	t.Helper()
	answers, err := r.Query(t.Context(), q)
	if err != nil {
		return err.Error()
	}
	defer answers.Close()
	var texts []string
	for row, err := range answers.Rows() {
		if err != nil {
			return err.Error()
		}
		texts = append(texts, row[0].Text)
	}
	slices.Sort(texts)
	return strings.Join(texts, " ")
}

// overOwnHandle binds rules to a database that an application has opened and filled.
func overOwnHandle(t *testing.T, driver, address, setup, text string) (*rewritesql.Reasoner, error) {
	t.Helper()
	handle, err := sql.Open(driver, address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		defer handle.Close()
		if driver != "pgx" {
			return
		}
		var changed bool
		err := handle.QueryRow("SELECT current_setting('client_encoding') <> current_setting('server_encoding')").Scan(&changed) //nolint:noctx // the test's context has ended
		if err != nil || changed {
			t.Errorf("the application's connection did not keep its encoding, error %v", err)
		}
	})
	if _, err := handle.ExecContext(t.Context(), setup); err != nil {
		t.Fatal(err)
	}
	db, err := rewritesql.Wrap(handle)
	if err != nil {
		t.Fatal(err)
	}
	rules, err := rewritesql.ParseRules("правила.dlgp", text)
	if err != nil {
		t.Fatal(err)
	}
	return rewritesql.Prepare(t.Context(), rules, db, rewritesql.Options{})
}

func TestEveryKindOfFileInACodePage(t *testing.T) {
	dir := t.TempDir()
	path := func(name string) string { return filepath.Join(dir, name) }
	for name, text := range map[string]string{
		"main.ofn":  "Ontology(<e:main> Import(<e:part>))",
		"part.ofn":  "Ontology(<e:part> SubClassOf(<e:город> <e:место>))",
		"map.sql":   "-- predicate: город\nSELECT имя FROM towns",
		"towns.csv": "имя\nОмск\n",
		"query.rq":  "SELECT ?x { ?x a <e:место> }",
	} {
		encoded, err := charmap.KOI8R.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path(name), []byte(encoded), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	rules, err := rewritesql.ReadEncodedRules("koi8-r", path("main.ofn"))
	if err != nil {
		t.Fatal(err)
	}
	db, err := rewritesql.Open(t.Context(), "")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	r, err := rewritesql.Prepare(t.Context(), rules, db, rewritesql.Options{Encoding: "koi8-r", Mappings: []string{path("map.sql")}, Data: []string{dir}})
	if err != nil {
		t.Fatal(err)
	}
	if got := onlyColumn(t, r, rewritesql.File(path("query.rq"))); got != "Омск" {
		t.Errorf("got %s", got)
	}
}

func TestSQLiteOfAnApplication(t *testing.T) {
	r, err := overOwnHandle(t, "sqlite3", filepath.Join(t.TempDir(), "own.db"), "CREATE VIEW root AS SELECT sqrt(6.25)", "side(X) :- root(X).")
	if err != nil {
		t.Fatal(err)
	}
	if got := onlyColumn(t, r, rewritesql.Text(`SELECT ?x { ?x a <side> FILTER regex(str(?x), "^2") }`)); got != "2.5" {
		t.Errorf("got %s", got)
	}
	_, err = overOwnHandle(t, "sqlite3", filepath.Join(t.TempDir(), "wide.db"), "PRAGMA encoding = 'UTF-16le'; CREATE TABLE p (x)", "q(X) :- p(X).")
	if err == nil || !strings.Contains(err.Error(), "has the encoding UTF-16le") {
		t.Errorf("got %v", err)
	}
}

// postgresIn makes a database with an encoding, and returns its URL.
func postgresIn(t *testing.T, encoding string) string {
	t.Helper()
	address, err := url.Parse(testcontainers.Postgres(t))
	if err != nil {
		t.Fatal(err)
	}
	admin, err := sql.Open("pgx", address.String())
	if err != nil {
		t.Fatal(err)
	}
	address.Path += "_encoded"
	name := address.Path[1:]
	if _, err := admin.ExecContext(t.Context(), "CREATE DATABASE "+name+" ENCODING '"+encoding+"' LOCALE 'C' TEMPLATE template0"); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		defer admin.Close()
		if _, err := admin.Exec("DROP DATABASE " + name + " WITH (FORCE)"); err != nil { //nolint:noctx // the test's context has ended
			t.Error(err)
		}
	})
	return address.String()
}

func TestEncodingsOfPostgres(t *testing.T) {
	const (
		setup = `CREATE TABLE town (name text); INSERT INTO town VALUES (U&'K\00F6ln'), ('Kiel'), ('a--b')`
		rules = "[правило] место(X) :- town(X). place(X) :- место(X)."
	)
	for _, encoding := range []string{"LATIN1", "WIN1250"} {
		r, err := overOwnHandle(t, "pgx", postgresIn(t, encoding), setup, rules)
		if err != nil {
			t.Fatal(err)
		}
		for query, want := range map[string]string{
			`?(X) :- place(X).`:                                              "Kiel Köln a--b",
			`SELECT (ucase(?x) AS ?u) { ?x a <place> }`:                      "A--B KIEL KÖLN",
			`SELECT ?x { ?x a <place> FILTER regex(?x, "^kÖ", "i") }`:        "Köln",
			`SELECT ?x { ?x a <place> FILTER regex(?x, "^\\p{L}+$") }`:       "Kiel Köln",
			`SELECT ?x { ?x a <place> FILTER (strlen(?x) = 4 && ?x > "L") }`: "a--b",
		} {
			if got := onlyColumn(t, r, rewritesql.Text(query)); got != want {
				t.Errorf("%s, %s: got %s, want %s", encoding, query, got, want)
			}
		}
		if got := onlyColumn(t, r, rewritesql.Text(`?(X) :- place(X), place("名").`)); !strings.Contains(got, "the database's encoding lacks") {
			t.Errorf("%s: got %s", encoding, got)
		}
	}
	if _, err := overOwnHandle(t, "pgx", postgresIn(t, "SQL_ASCII"), "SELECT 1", rules); err == nil || !strings.Contains(err.Error(), "has the encoding SQL_ASCII") {
		t.Errorf("got %v", err)
	}
}

func TestAFailureIsRecordedInLatin1(t *testing.T) {
	address := postgresIn(t, "LATIN1")
	r, err := overOwnHandle(t, "pgx", address, "CREATE TABLE p AS SELECT 1 AS n", "q(X) :- p(X). [größe名] ! :- q(X).")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := r.Materialize(t.Context(), rewritesql.MaterializeOptions{}); err == nil {
		t.Fatal("the constraint was not violated")
	}
	db, err := rewritesql.Open(t.Context(), address)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	status, err := db.Status(t.Context(), "", 1)
	if err != nil || !strings.Contains(status.Runs[0].Message, "größe?") {
		t.Errorf("got %+v, %v", status, err)
	}
}
