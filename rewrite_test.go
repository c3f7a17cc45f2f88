package rewritesql_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/logic"
)

func ExampleRules_RewriteQuery() {
	rules, err := rewritesql.ParseRules("rules", "worksFor(X, D) :- employee(X).")
	if err != nil {
		log.Fatal(err)
	}
	datalog, queries, err := rules.RewriteQuery(context.Background(), rewritesql.Text("?(X) :- worksFor(X, D)."), rewritesql.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range datalog {
		fmt.Println(r)
	}
	fmt.Println(queries[0])
	// Output:
	// <urn:rewrite-sql:query-answer>(X) :- worksFor(X, D).
	// <urn:rewrite-sql:query-answer>(X) :- employee(X).
	// ?(X1) :- <urn:rewrite-sql:query-answer>(X1).
}

func TestRewriteQuery(t *testing.T) {
	rules, err := rewritesql.ParseRules("rules", "twin(X) :- <http://www.w3.org/2002/07/owl#sameAs>(X, Y).")
	if err != nil {
		t.Fatal(err)
	}
	query := rewritesql.Text("?(X) :- a(X).")
	datalog, _, err := rules.RewriteQuery(t.Context(), query, rewritesql.Options{})
	if err != nil || !slices.ContainsFunc(datalog, func(r *logic.Rule) bool { return strings.Contains(r.String(), "#sameAs>") }) {
		t.Errorf("the data's owl:sameAs merges no names in %v: %v", datalog, err)
	}
	for _, refused := range []rewritesql.Query{query.Bind("X", "ann"), rewritesql.SQL("SELECT 1"), {}} {
		_, _, err := rules.RewriteQuery(t.Context(), refused, rewritesql.Options{})
		if _, isFaultOfQuery := errors.AsType[*rewritesql.QueryError](err); !isFaultOfQuery {
			t.Errorf("%v gives %v", refused, err)
		}
	}
}
