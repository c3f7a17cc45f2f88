package rewritesql_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/testcontainers"
)

// clusterRules have joins on each column, on unlike types, with a reference table and with a local
// one, across a reference table, a product, a recursion, an invented value and a constraint.
const clusterRules = `
	staff(X) :- works(X, D).
	mentors(Y, X), staff(Y) :- intern(X).
	guided(X) :- mentors(Y, X), staff(Y).
	abroad(X) :- works(X, D), site(D, C), foreign(C).
	above(X, Y) :- boss(X, Y).
	paired(X, Y) :- works(X, D), twinned(D, E), boss(Y, E).
	host(X, C) :- works(X, D), site(D, C), twinned(D, E).
	above(X, Z) :- above(X, Y), above(Y, Z).
	guidedAbroad(X) :- guided(X), above(X, Y), abroad(Y).
	audited(D) :- site(D, C), audit(year2026).
	audit(year2026).
	! :- above(X, X).`

var clusterTables = []string{
	"CREATE TABLE works AS SELECT i AS person, i % 7 AS department FROM generate_series(1, 300) AS i",
	"CREATE TABLE boss AS SELECT i AS person, CAST(i / 3 AS bigint) AS boss FROM generate_series(3, 300) AS i",
	"CREATE TABLE intern AS SELECT CAST(i AS text) AS person FROM generate_series(250, 320) AS i",
	"CREATE TABLE site AS SELECT i AS department, 'country' || i % 3 AS country FROM generate_series(0, 6) AS i",
	"CREATE TABLE twinned AS SELECT i AS department, i + 1 AS twin FROM generate_series(0, 3) AS i",
	`CREATE TABLE "foreign" AS SELECT 'country1' AS country`,
}

var clusterLayout = []string{
	"SELECT create_distributed_table('works', 'person')", "SELECT create_distributed_table('boss', 'boss', shard_count => 3)",
	"SELECT create_distributed_table('intern', 'person')", "SELECT create_reference_table('site')", "SELECT create_reference_table('twinned')",
}

// node is a PostgreSQL database with the tables above.
type node struct {
	*testing.T
	url  string
	conn *pgx.Conn
	// notices collects what the server says on conn.
	notices []string
}

func newNode(t *testing.T, url string, layout ...string) *node {
	t.Helper()
	n := &node{T: t, url: url}
	config, err := pgx.ParseConfig(url)
	n.check(err)
	config.OnNotice = func(_ *pgconn.PgConn, notice *pgconn.Notice) { n.notices = append(n.notices, notice.Message) }
	n.conn, err = pgx.ConnectConfig(t.Context(), config)
	n.check(err)
	t.Cleanup(func() { n.conn.Close(context.Background()) })
	n.exec(slices.Concat(clusterTables, layout)...)
	return n
}

func (n *node) check(err error) {
	n.Helper()
	if err != nil {
		n.Fatal(err)
	}
}

func (n *node) exec(statements ...string) {
	n.Helper()
	for _, statement := range statements {
		_, err := n.conn.Exec(n.Context(), statement)
		n.check(err)
	}
}

func (n *node) column(query string) []string {
	n.Helper()
	rows, _ := n.conn.Query(n.Context(), query, pgx.QueryExecModeExec)
	values, err := pgx.CollectRows(rows, pgx.RowTo[string])
	n.check(err)
	return values
}

func (n *node) reasoner(rules string, options rewritesql.Options) *rewritesql.Reasoner {
	n.Helper()
	parsed, err := rewritesql.ParseRules("cluster.dlgp", rules)
	n.check(err)
	db, err := rewritesql.Open(n.Context(), n.url)
	n.check(err)
	n.Cleanup(func() { db.Close() })
	r, err := rewritesql.Prepare(n.Context(), parsed, db, options)
	n.check(err)
	return r
}

func (n *node) materialize() *rewritesql.Run {
	n.Helper()
	run, err := n.reasoner(clusterRules, rewritesql.Options{}).Materialize(n.Context(), rewritesql.MaterializeOptions{})
	n.check(err)
	return run
}

func (n *node) results() []string {
	n.Helper()
	var all []string
	for _, table := range n.column("SELECT tablename::text FROM pg_tables WHERE schemaname = 'entailed' ORDER BY 1") {
		all = append(all, n.column("SELECT '"+table+"' || t::text FROM entailed."+table+" AS t ORDER BY 1")...)
	}
	return all
}

func (n *node) answers(rules, query string) []string {
	n.Helper()
	answers, err := n.reasoner(rules, rewritesql.Options{}).Query(n.Context(), rewritesql.Text(query))
	n.check(err)
	var all []string
	for row, err := range answers.Rows() {
		n.check(err)
		all = append(all, fmt.Sprint(row))
	}
	slices.Sort(all)
	return all
}

func sameOnCluster(t *testing.T, what string, got, want []string) {
	t.Helper()
	if len(want) == 0 || !slices.Equal(got, want) {
		t.Fatalf("%s: the cluster has %d rows, and one PostgreSQL has %d", what, len(got), len(want))
	}
}

func TestCitusGivesWhatOnePostgresDoes(t *testing.T) {
	cluster, single := newNode(t, testcontainers.Citus(t).URL, clusterLayout...), newNode(t, testcontainers.Postgres(t))
	for _, change := range []string{"SELECT 1", "DELETE FROM works WHERE person < 40; INSERT INTO intern VALUES ('45')"} {
		cluster.exec(change)
		single.exec(change)
		if got, want := cluster.materialize().Changes, single.materialize().Changes; !slices.Equal(got, want) {
			t.Fatalf("the changes are %v, want %v", got, want)
		}
		sameOnCluster(t, "results", cluster.results(), single.results())
	}
	if local := cluster.column(`SELECT tablename::text FROM pg_tables WHERE schemaname = 'entailed'
		AND to_regclass('entailed.' || tablename) NOT IN (SELECT logicalrelid FROM pg_dist_partition WHERE partmethod = 'h')`); len(local) > 0 {
		t.Errorf("%v are not distributed", local)
	}

	const cases = clusterRules + "junior(X) | senior(X) :- staff(X). ! :- senior(X), intern(X). paid(X) :- junior(X). paid(X) :- senior(X)."
	for rules, query := range map[string]string{clusterRules: "?(Y) :- above(299, Y), abroad(Z), boss(Z, Y).", cases: "?(X) :- junior(X), paid(X)."} {
		sameOnCluster(t, query, cluster.answers(rules, query), single.answers(rules, query))
	}
	if _, err := cluster.reasoner(clusterRules, rewritesql.Options{Into: "live"}).InstallViews(t.Context()); err == nil || !strings.Contains(err.Error(), "use materialize") {
		t.Errorf("views across shards: %v", err)
	}
}

func TestCitusIndexesAndAnalysesTheResults(t *testing.T) {
	chasetest.OnlyInLongRuns(t)
	cluster := newNode(t, testcontainers.Citus(t).URL, clusterLayout...)
	const rules = "above(X, Y) :- boss(X, Y). above(X, Z) :- above(X, Y), boss(Y, Z). staffed() :- works(X, D)."
	for _, options := range []rewritesql.MaterializeOptions{{Index: true}, {}} {
		cluster.exec("DELETE FROM boss WHERE person = (SELECT max(person) FROM boss)")
		_, err := cluster.reasoner(rules, rewritesql.Options{}).Materialize(t.Context(), options)
		cluster.check(err)
		for what, query := range map[string]string{
			"two indexes": "SELECT count(*) = 2 FROM pg_index WHERE indrelid = CAST('%s' AS regclass)",
			"statistics":  "SELECT count(*) = 2 FROM pg_statistic WHERE starelid = CAST('%s' AS regclass)",
		} {
			got := cluster.column("SELECT DISTINCT result FROM run_command_on_shards('entailed.above', $$" + query + "$$)")
			if !slices.Equal(got, []string{"t"}) {
				t.Errorf("after a run with %+v, not every shard has %s: %v", options, what, got)
			}
		}
	}
}

func TestCitusNoticesATableSwappedInDuringARun(t *testing.T) {
	cluster := newNode(t, testcontainers.Citus(t).URL, clusterLayout...)
	cluster.exec("CREATE TABLE fresh (LIKE works)", "SELECT create_distributed_table('fresh', 'person')")
	// At its first step, the run has its snapshot but no lock on works.
	const rules = "led(X) :- boss(X, Y). led(Y) :- led(X), boss(X, Y). busy(X) :- led(X), works(X, D)."
	swaps := []string{"ALTER TABLE works RENAME TO stale", "ALTER TABLE fresh RENAME TO works"}
	_, err := cluster.reasoner(rules, rewritesql.Options{Progress: func(p rewritesql.Progress) {
		if p.Stage == "computing" {
			cluster.exec(swaps...)
			swaps = nil
		}
	}}).Materialize(t.Context(), rewritesql.MaterializeOptions{})
	if err == nil || !strings.Contains(err.Error(), "replaced while we were reading") {
		t.Errorf("got %v, want the swap to be noticed", err)
	}
}

func TestCitusKeepsRowsOffTheCoordinator(t *testing.T) {
	cluster := newNode(t, testcontainers.Citus(t).URL, append(slices.Clip(clusterLayout), `SELECT create_reference_table('"foreign"')`)...)
	// What comes from reference tables alone is small, and is the coordinator's to spread.
	rules := strings.Replace(clusterRules, "audited(D) :- site(D, C), audit(year2026).", "", 1)
	script, err := cluster.reasoner(rules, rewritesql.Options{Only: []string{"guidedAbroad", "above", "staff", "paired"}}).Script(t.Context())
	cluster.check(err)
	cluster.exec(strings.NewReplacer(`\set ON_ERROR_STOP on`, "", "messages = warning", "messages = debug1").Replace(script))
	count := func(text string) int {
		return len(slices.DeleteFunc(slices.Clone(cluster.notices), func(notice string) bool { return !strings.Contains(notice, text) }))
	}
	if count("performing repartitioned INSERT") == 0 {
		t.Error("the plans show no repartitioning, so this test does not see them")
	}
	// Only the tests for a row, such as whether a loop goes on, may be subplans.
	if collected, subplans := count("results on coordinator"), count("generating subplan")-count("for subquery SELECT 1 AS"); collected > 0 || subplans > 0 {
		t.Errorf("%d inserts and %d subplans pass through the coordinator:\n%s", collected, subplans,
			strings.Join(slices.DeleteFunc(cluster.notices, func(notice string) bool { return !strings.Contains(notice, "subplan") }), "\n"))
	}
}

func TestCitusSurvivesAWorkerThatStops(t *testing.T) {
	chasetest.OnlyInLongRuns(t)
	nodes := testcontainers.Citus(t)
	cluster := newNode(t, nodes.URL, clusterLayout...)
	cluster.materialize()
	before := cluster.results()
	cluster.exec("DELETE FROM works WHERE person < 40")

	var restart func()
	_, err := cluster.reasoner(clusterRules, rewritesql.Options{Progress: func(p rewritesql.Progress) {
		if restart == nil && p.Stage == "publishing" && p.Done > p.Total/2 { // some tables have been changed by now
			restart = nodes.Crash(t)
		}
	}}).Materialize(t.Context(), rewritesql.MaterializeOptions{})
	if err == nil || restart == nil {
		t.Fatalf("the run outlived its worker: %v", err)
	}
	restart()

	sameOnCluster(t, "old results", cluster.results(), before)
	if litter := cluster.column("SELECT nspname::text FROM pg_namespace WHERE nspname LIKE 'rewrite_sql_work%'"); len(litter) > 0 {
		t.Errorf("%v was left behind", litter)
	}
	cluster.materialize()
	if after := cluster.results(); len(after) >= len(before) {
		t.Errorf("the next run left %d rows of %d", len(after), len(before))
	}
	if got := cluster.column("SELECT outcome FROM rewrite_sql.runs ORDER BY id"); !slices.Equal(got, []string{"succeeded", "failed", "succeeded"}) {
		t.Errorf("the history is %v", got)
	}
}
