package plan_test

import (
	"strings"
	"testing"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

func TestPostgresMergesOnlyIndexesThatHoldAllItNeeds(t *testing.T) {
	db := newPostgres(t, nil)
	db.exec(t, `CREATE TABLE payment (id integer PRIMARY KEY, amount integer);
		CREATE TABLE refund (id integer PRIMARY KEY);
		CREATE TABLE disputed (id integer)`)
	for rule, isMerged := range map[string]bool{
		"kept(P) :- payment(P, _), not refund(P).":    true,
		"kept(P) :- payment(P, _), refund(P).":        true,
		"kept(P, A) :- payment(P, A), not refund(P).": false,
		"kept(P) :- payment(P, 5), not refund(P).":    false,
		"kept(P) :- payment(P, _), not disputed(P).":  false,
	} {
		script, err := db.reasoner(t, rule, rewritesql.Options{}).Script(t.Context())
		check(t, err)
		if strings.Contains(script, "enable_hashjoin = off") != isMerged {
			t.Errorf("%s: want merged to be %t\n%s", rule, isMerged, script)
		}
	}
}
