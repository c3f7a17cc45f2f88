package plan_test

import (
	"strings"
	"testing"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

func TestSQLiteSortsOnlyALargeJoinBeforeItInserts(t *testing.T) {
	for _, c := range []struct {
		name, rules string
		size        int
		isSorted    bool
	}{
		{"large", "reads(U, D) :- member(U, T), filed(D, T).", 2000, true},
		{"small", "reads(U, D) :- member(U, T), filed(D, T).", 100, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			db := newSQLite(t)
			db.exec(t, numbers(c.size)+`
				CREATE TABLE member AS SELECT i AS u, 1 AS t FROM n;
				CREATE TABLE filed AS SELECT i AS d, 1 AS t FROM n;`)
			script, err := db.reasoner(t, c.rules, rewritesql.Options{}).Script(t.Context())
			check(t, err)
			if isSorted := strings.Contains(script, "ORDER BY m.u, f.d"); isSorted != c.isSorted {
				t.Errorf("sorted: %t, want %t\n%s", isSorted, c.isSorted, script)
			}
		})
	}
}
