package rewritesql_test

import (
	"database/sql"
	"errors"
	"slices"
	"testing"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/testcontainers"
)

func TestParametersAreReadAsTheirColumnsTypes(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	handle, err := sql.Open("pgx", testcontainers.Postgres(t))
	must(err)
	defer handle.Close()
	_, err = handle.Exec(`CREATE SCHEMA ext; CREATE EXTENSION citext SCHEMA ext; CREATE TYPE state AS ENUM ('open');
		CREATE TABLE account (mail ext.citext, s state, ip inet, fee money);
		INSERT INTO account VALUES ('Ann', 'open', '10.0.0.1', '2')`)
	must(err)
	db, err := rewritesql.Wrap(handle)
	must(err)
	rules, err := rewritesql.ParseRules("rules.dlgp", "known(M, S, I, F) :- account(M, S, I, F).")
	must(err)
	reasoner, err := rewritesql.Prepare(t.Context(), rules, db, rewritesql.Options{})
	must(err)

	for _, c := range []struct {
		arguments, passed string
		isFound           bool
	}{
		{`ann, _, _, _`, "ann", true},
		{`_, open, _, _`, "open", true},
		{`_, shut, _, _`, "shut", false},
		{`_, _, "10.0.0.1", _`, "10.0.0.1", true},
		{`_, _, nowhere, _`, "nowhere", false},
		{`_, _, _, "$2.00"`, "$2.00", true},
	} {
		statement, err := reasoner.Compile(t.Context(), rewritesql.Text("?() :- known("+c.arguments+")."))
		must(err)
		err = handle.QueryRow(statement.SQL, statement.Args...).Scan(new(int))
		if !errors.Is(err, sql.ErrNoRows) {
			must(err)
		}
		if (err == nil) != c.isFound || !slices.Equal(statement.Args, []any{c.passed}) {
			t.Errorf("known(%s) gives %v with the arguments %q, in\n%s", c.arguments, err, statement.Args, statement.SQL)
		}
	}
}
