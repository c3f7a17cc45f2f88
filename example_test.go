package rewritesql_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log"
	"os"
	"testing/fstest"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

const companyRules = `
	worksFor(X, D), department(D) :- employee(X).
	needsBadge(X) :- worksFor(X, D), department(D).
	! :- employee(X), visitor(X).`

// company returns an application's database, and the rules bound to it.
func company(ctx context.Context, more ...string) (*sql.DB, *rewritesql.Reasoner) {
	handle, err := sql.Open("sqlite3", ":memory:")
	if err != nil {
		log.Fatal(err)
	}
	handle.SetMaxOpenConns(1) // each connection would have a database of its own
	for _, statement := range append([]string{"CREATE TABLE employee (name TEXT)", "INSERT INTO employee VALUES ('ann'), ('bob')"}, more...) {
		if _, err := handle.ExecContext(ctx, statement); err != nil {
			log.Fatal(err)
		}
	}
	db, err := rewritesql.Wrap(handle)
	if err != nil {
		log.Fatal(err)
	}
	rules, err := rewritesql.ParseRules("company.dlgp", companyRules)
	if err != nil {
		log.Fatal(err)
	}
	reasoner, err := rewritesql.Prepare(ctx, rules, db, rewritesql.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return handle, reasoner
}

func Example() {
	ctx := context.Background()
	rules, err := rewritesql.ReadRules("examples/company/rules.dlgp")
	if err != nil {
		log.Fatal(err)
	}
	db, err := rewritesql.Open(ctx, "") // or a postgres:// URL, or a SQLite file
	if err != nil {
		log.Fatal(err)
	}
	reasoner, err := rewritesql.Prepare(ctx, rules, db, rewritesql.Options{Data: []string{"examples/company/tables"}})
	if err != nil {
		log.Fatal(err)
	}
	answers, err := reasoner.Query(ctx, rewritesql.Text("?(X) :- needsBadge(X)."))
	if err != nil {
		log.Fatal(err)
	}
	for row, err := range answers.Rows() {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(row[0].Text)
	}
	db.Close()
	// Unordered output:
	// ann
	// bob
	// cleo
}

func ExampleRules_Rewrite() {
	rules, err := rewritesql.ParseRules("company.dlgp", companyRules)
	if err != nil {
		log.Fatal(err)
	}
	datalog, err := rules.Rewrite(context.Background(), rewritesql.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, rule := range datalog {
		fmt.Println(rule)
	}
	// Output:
	// needsBadge(X) :- worksFor(X, D), department(D).
	// ! :- employee(X), visitor(X).
	// needsBadge(X) :- employee(X).
}

func ExampleReasoner_Compile() {
	ctx := context.Background()
	handle, reasoner := company(ctx)
	statement, err := reasoner.Compile(ctx, rewritesql.Text("?() :- needsBadge(bob)."))
	if err != nil {
		log.Fatal(err)
	}
	var found int
	err = handle.QueryRowContext(ctx, statement.SQL, statement.Args...).Scan(&found)
	fmt.Println(statement.Args, found, err)
	// Output: [bob] 1 <nil>
}

func ExampleQuery_Bind() {
	ctx := context.Background()
	handle, reasoner := company(ctx)
	needsBadge := rewritesql.Text("?() :- needsBadge(Who).")
	for _, input := range []string{"ann", "X", "ann), employee(X"} {
		statement, err := reasoner.Compile(ctx, needsBadge.Bind("Who", input)) // only the first call compiles
		if err != nil {
			log.Fatal(err)
		}
		err = handle.QueryRowContext(ctx, statement.SQL, statement.Args...).Scan(new(int))
		fmt.Printf("%q %t\n", statement.Args, err == nil)
	}
	// Output:
	// ["ann"] true
	// ["X"] false
	// ["ann), employee(X"] false
}

func ExampleReadRulesFS() {
	ctx := context.Background()
	files := fstest.MapFS{ // or an embed.FS
		"rules.dlgp":  {Data: []byte(companyRules)},
		"mapping.sql": {Data: []byte("-- predicate: employee\nSELECT 'cleo' AS name;")},
	}
	rules, err := rewritesql.ReadRulesFS(files, "rules.dlgp")
	if err != nil {
		log.Fatal(err)
	}
	db, err := rewritesql.Open(ctx, "")
	if err != nil {
		log.Fatal(err)
	}
	options := rewritesql.Options{FS: files, Mappings: []string{"mapping.sql"}, RefuseUnknown: true}
	reasoner, err := rewritesql.Prepare(ctx, rules, db, options)
	if err != nil {
		log.Fatal(err)
	}
	_, err = reasoner.Compile(ctx, rewritesql.Text("?(X) :- needsBagde(X)."))
	fmt.Println(err)
	// Output: no table, fact or rule for needsBagde (did you mean needsBadge?)
}

func ExampleReasoner_Materialize() {
	ctx := context.Background()
	_, reasoner := company(ctx)
	run, err := reasoner.Materialize(ctx, rewritesql.MaterializeOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, change := range run.Changes {
		fmt.Println(change.Relation, change.Added)
	}
	// Output:
	// entailed_department 0
	// entailed_needsbadge 2
	// entailed_worksfor 0
}

func ExampleReasoner_Why() {
	ctx := context.Background()
	_, reasoner := company(ctx)
	proof, err := reasoner.Why(ctx, "needsBadge(ann)")
	if err != nil {
		log.Fatal(err)
	}
	if err := proof.WriteText(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// needsBadge(ann)
	// │  by needsBadge(X) :- worksFor(X, D), department(D).    company.dlgp:3
	// │  with X = ann, D = some department#1
	// └─ worksFor(ann, some department#1), department(some department#1)
	//    │  by worksFor(X, D), department(D) :- employee(X).    company.dlgp:2
	//    │  with X = ann
	//    │  where department#1 is some D such that worksFor(ann, D), department(D)
	//    └─ employee(ann)    table employee
}

func ExampleInconsistentError() {
	ctx := context.Background()
	_, reasoner := company(ctx, "CREATE TABLE visitor AS SELECT 'bob' AS name")
	_, err := reasoner.Query(ctx, rewritesql.SQL("SELECT count(*) FROM needsbadge"))
	if inconsistent, ok := errors.AsType[*rewritesql.InconsistentError](err); ok {
		fmt.Println(inconsistent.Violations[0])
	}
	// Output:
	// company.dlgp:4: ! :- employee(X), visitor(X).
	//   employee(bob)    table employee
	//   visitor(bob)    table visitor
}
