package plan_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// example is rules over tables, and plain SQL for what they must give.
type example struct {
	tables, rules string
	// want has a query for the rows of each result.
	want map[string]string
	// only, if set, names the results.
	only []string
	// inRun and inScript are what PostgreSQL must be sent, in this order, or else the example misses its point.
	inRun, inScript []string
}

func (db *database) reasoner(t *testing.T, rules string, options rewritesql.Options) *rewritesql.Reasoner {
	t.Helper()
	parsed, err := rewritesql.ParseRules("test.dlgp", rules)
	check(t, err)
	wrapped, err := rewritesql.Wrap(db.DB)
	check(t, err)
	r, err := rewritesql.Prepare(t.Context(), parsed, wrapped, options)
	check(t, err)
	return r
}

func (db *database) rows(t *testing.T, query string) [][]string {
	t.Helper()
	rows, err := texts(db.Query(query))
	check(t, err)
	return rows
}

// empty drops what another example left. That is quicker than a new database.
func (db *database) empty(t *testing.T) {
	t.Helper()
	if db.engine == value.Postgres {
		db.exec(t, "DROP SCHEMA IF EXISTS public, entailed, scripted CASCADE; CREATE SCHEMA public")
		return
	}
	for _, table := range db.rows(t, "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB '*sql*'") {
		db.exec(t, "DROP TABLE "+table[0])
	}
}

// check has the results computed in place by a first run, in work tables by a later one, and by a script.
func (e example) check(t *testing.T, db *database) {
	t.Helper()
	db.empty(t)
	db.exec(t, e.tables)
	for _, way := range []string{"a first run", "a later run"} {
		db.log.Reset()
		_, err := db.reasoner(t, e.rules, rewritesql.Options{Only: e.only}).Materialize(t.Context(), rewritesql.MaterializeOptions{Rebind: true})
		check(t, err)
		db.wasSent(t, way, e.inRun)
		e.compare(t, db, way, "entailed")
	}
	script, err := db.reasoner(t, e.rules, rewritesql.Options{Only: e.only, Into: "scripted"}).Script(t.Context())
	check(t, err)
	_, statements, _ := strings.Cut(script, "\n") // the first line is for the shell
	if db.engine == value.Postgres {
		statements += "RESET client_min_messages"
	}
	db.log.Reset()
	db.exec(t, statements)
	db.wasSent(t, "a script", e.inScript)
	e.compare(t, db, "a script", "scripted")
}

func (e example) compare(t *testing.T, db *database, way, target string) {
	t.Helper()
	for name, query := range e.want {
		want := db.rows(t, query)
		if len(want) == 0 {
			t.Fatalf("no row is wanted of %s", name)
		}
		sameRows(t, name+" after "+way, db.rows(t, "SELECT * FROM "+sqlgen.ResultName(db.dialect, target, name)), want)
	}
}

func (db *database) wasSent(t *testing.T, way string, texts []string) {
	t.Helper()
	rest := db.log.String()
	for _, text := range texts {
		var found bool
		if _, rest, found = strings.Cut(rest, text); !found && db.engine == value.Postgres {
			t.Fatalf("%s did not send %q in its turn:\n%s", way, text, db.log.String())
		}
	}
}

// numbers makes the table n, with 1 to last as its column i.
func numbers(last int) string {
	return fmt.Sprintf("CREATE TABLE n AS WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d) SELECT i FROM n;\n", last)
}

// What shows in PostgreSQL's log.
const (
	byOneStatement = "WITH RECURSIVE"
	byLoop         = "_delta"
	byHash         = "enable_nestloop = off"
	byLookup       = "enable_hashjoin = off"
	byIndex        = "CREATE INDEX"
)

func TestARecursionThatFillsTheMemoryGoesOnAsALoop(t *testing.T) {
	const (
		closure = "path(X, Y) :- edge(X, Y). path(X, Z) :- path(X, Y), edge(Y, Z)."
		parity  = "odd(X, Y) :- edge(X, Y). even(X, Z) :- odd(X, Y), edge(Y, Z). odd(X, Z) :- even(X, Y), edge(Y, Z)."
	)
	db := newPostgres(t, map[string]string{"effective_cache_size": "8kB"}) // for some 50 rows
	// Chains of ten nodes, of which 3 have fewer edges than rows fit, and 30 have more.
	for _, chains := range []int{3, 30} {
		const pairs = "SELECT x.i, y.i FROM n AS x JOIN n AS y ON (x.i - 1) / 10 = (y.i - 1) / 10 AND x.i < y.i"
		for name, e := range map[string]example{
			"single": {rules: closure, want: map[string]string{"path": pairs}},
			"mutual": {rules: parity, want: map[string]string{"odd": pairs + " WHERE (y.i - x.i) % 2 = 1", "even": pairs + " WHERE (y.i - x.i) % 2 = 0"}},
			"below a result": {
				rules: closure + "far(X, Z) :- path(X, Y), path(Y, Z).", only: []string{"far"},
				want: map[string]string{"far": pairs + " WHERE y.i - x.i > 1"},
			},
		} {
			t.Run(fmt.Sprint(name, " on ", chains, " chains"), func(t *testing.T) {
				e.tables = numbers(10*chains) + "CREATE TABLE edge AS SELECT i AS a, i + 1 AS b FROM n WHERE i % 10 <> 0"
				e.inRun = []string{byOneStatement, byLoop}
				e.inScript = e.inRun
				e.check(t, db)
			})
		}
	}
}

func TestARecursionThatFitsNeedsNoLoop(t *testing.T) {
	db := newPostgres(t, nil)
	db.exec(t, numbers(20)+"CREATE TABLE edge AS SELECT i AS a, i + 1 AS b FROM n")
	r := db.reasoner(t, "path(X, Y) :- edge(X, Y). path(X, Z) :- path(X, Y), path(Y, Z).", rewritesql.Options{})
	_, err := r.Materialize(t.Context(), rewritesql.MaterializeOptions{})
	check(t, err)
	if strings.Contains(db.log.String(), byLoop) {
		t.Errorf("it ran a loop:\n%s", db.log.String())
	}
	sameRows(t, "the count", db.rows(t, "SELECT count(*) FROM entailed.path"), [][]string{{"210"}})
}

// longLoop is a recursion that is not linear, and has many rows but finds only one in each round. A
// value walks along a chain. The arguments make a node of i, as it is in seed and in next, and list the values.
func longLoop(seedNode, nextNode string, values ...string) example {
	node := func(format, number string) string { return strings.ReplaceAll(format, "#", "("+number+")") }
	var columns, variables, first []string
	for i, v := range values {
		columns, variables = append(columns, fmt.Sprint(node(v, "i"), " AS v", i)), append(variables, fmt.Sprint("V", i))
		first = append(first, node(v, "1"))
	}
	return example{
		tables: numbers(2500) + fmt.Sprintf(`
			CREATE TABLE seed AS SELECT %s AS node, %s FROM n WHERE i = 1 OR i > 15;
			CREATE TABLE next AS SELECT %s AS a, %s AS b FROM n WHERE i < 15;
			CREATE TABLE origin AS SELECT %s AS node`,
			node(seedNode, "i"), strings.Join(columns, ", "), node(nextNode, "i"), node(seedNode, "i + 1"), node(seedNode, "1")),
		rules: strings.ReplaceAll("has(X, *) :- seed(X, *). has(Y, *) :- has(X, *), next(X, Y), has(Z, *), origin(Z).", "*", strings.Join(variables, ", ")),
		want: map[string]string{"has": fmt.Sprintf("SELECT * FROM seed UNION ALL SELECT %s, %s FROM n WHERE i BETWEEN 2 AND 15",
			node(seedNode, "i"), strings.Join(first, ", "))},
		inRun:    []string{byHash, byLookup, byIndex},
		inScript: []string{byLookup, byIndex},
	}
}

func TestALongLoopTurnsFromHashingToLookups(t *testing.T) {
	examples := map[string]example{
		"integers":                 longLoop("#", "#", "#"),
		"integers that meet text":  longLoop("#", "CAST(# AS text)", "#"),
		"text that meets integers": longLoop("CAST(# AS text)", "#", "#"),
		"integers that meet reals": longLoop("#", "CAST(# AS real)", "#"),
		"numerics that meet bigs":  longLoop("CAST(# AS numeric)", "CAST(# AS bigint)", "#"),
		"40 columns":               longLoop("#", "#", slices.Repeat([]string{"#"}, 39)...),
	}
	onBothEngines(t, func(t *testing.T, db *database) {
		for name, e := range examples {
			t.Run(name, func(t *testing.T) { e.check(t, db) })
		}
	})
}

// Each step needs a row that an earlier round found, by a number that it has as text.
func TestALoopLooksUpAGrowingRelationAcrossTypes(t *testing.T) {
	e := example{
		tables: numbers(2500) + `
			CREATE TABLE seed AS SELECT i AS node FROM n WHERE i <= 2 OR i > 15;
			CREATE TABLE step AS SELECT CAST(i AS text) AS a, CAST(i + 1 AS text) AS b, i + 2 AS c FROM n WHERE i < 12`,
		rules:    "has(X) :- seed(X). has(Z) :- has(X), has(Y), step(X, Y, Z).",
		want:     map[string]string{"has": "SELECT i FROM n WHERE i NOT IN (14, 15)"},
		inRun:    []string{byLookup, "has_copy"},
		inScript: []string{byLookup, "has_copy"},
	}
	onBothEngines(t, func(t *testing.T, db *database) { e.check(t, db) })
}

func TestALoopIndexesValuesOfAnyLength(t *testing.T) {
	// The first few are 6 kB of digits, which do not compress to fit into an index.
	const digits = `(SELECT string_agg(translate(md5(# || '.' || k), 'abcdef', '123456'), '' ORDER BY k)
		FROM generate_series(1, CASE WHEN # < 20 THEN 200 ELSE 1 END) AS k)`
	db := newPostgres(t, nil)
	for name, long := range map[string]string{
		"text":    digits,
		"bytea":   "decode(" + digits + ", 'hex')",
		"numeric": "CAST(" + digits + " AS numeric)",
		"array":   "ARRAY[" + digits + "]",
	} {
		t.Run(name, func(t *testing.T) { longLoop(long, long, long).check(t, db) })
	}
}

func TestAWideLinearRecursion(t *testing.T) {
	e := longLoop("#", "#", slices.Repeat([]string{"#"}, 39)...)
	linear, _, _ := strings.Cut(e.rules, ", has(Z")
	e.rules = linear + "."
	e.inRun = []string{byOneStatement, byLoop, byIndex}
	e.inScript = e.inRun
	e.check(t, newPostgres(t, map[string]string{"effective_cache_size": "8kB"}))
}

// linked returns components whose values, which the format makes of a number, come in no order along their paths.
func linked(format string) example {
	node := func(number string) string { return strings.ReplaceAll(format, "#", "("+number+" * 37 % 61)") }
	return example{
		tables: numbers(60) + fmt.Sprintf(`CREATE TABLE link AS SELECT %s AS a, %s AS b FROM n WHERE i %% 7 <> 0 AND i < 56;
			INSERT INTO link SELECT %[1]s, %[1]s FROM n WHERE i = 57;
			INSERT INTO link SELECT %[1]s, NULL FROM n WHERE i = 58`, node("i"), node("(i + 1)")),
		rules: "same(X, Y) :- link(X, Y). same(Y, X) :- same(X, Y). same(X, Z) :- same(X, Y), same(Y, Z).",
		want: map[string]string{"same": fmt.Sprintf("SELECT %s, %s FROM n AS x JOIN n AS y ON (x.i - 1) / 7 = (y.i - 1) / 7 WHERE x.i <= 57 AND y.i <= 57",
			node("x.i"), node("y.i"))},
		inRun: []string{"_member"},
	}
}

func TestComponents(t *testing.T) {
	sqlite, postgres := newSQLite(t), newPostgres(t, nil)
	for name, format := range map[string]string{"integer": "#", "text": "'n' || #", "real": "CAST(# AS real) / 4", "blob": "CAST(CAST(# AS text) AS blob)"} {
		t.Run("sqlite "+name, func(t *testing.T) { linked(format).check(t, sqlite) })
	}
	for name, format := range map[string]string{
		"integer":  "#",
		"text":     "'n' || #",
		"numeric":  "CAST(# AS numeric(4, 1))",
		"NaN":      "CAST(CASE # WHEN 13 THEN 'NaN' ELSE CAST(# AS text) END AS double precision)",
		"date":     "DATE '2020-01-01' + #",
		"uuid":     "CAST(md5(CAST(# AS text)) AS uuid)",
		"bytea":    "decode(md5(CAST(# AS text)), 'hex')",
		"varchar":  "CAST(# AS varchar(5))",
		"char":     "CAST(# AS character(5))",
		"collated": `CAST(# AS text) COLLATE "POSIX"`,
		"interval": "# * INTERVAL '1 hour'",
		"inet":     "CAST('10.0.0.' || # AS inet)",
		"array":    "ARRAY[#, 1]",
		"jsonb":    "to_jsonb(#)",
		"no hash":  "CAST(# AS bit(8))",
		"no order": "CAST(CAST(# AS text) AS xid)",
	} {
		t.Run("postgres "+name, func(t *testing.T) { linked(format).check(t, postgres) })
	}
}

// Without hash joins, which a loop may turn off, the view's own join would take quadratic time.
func TestALoopLeavesTheJoinsOfAViewToTheDatabase(t *testing.T) {
	e := longLoop("#", "#", "#")
	e.tables += `;
		ALTER TABLE next RENAME TO steps;
		CREATE FUNCTION is_free() RETURNS boolean LANGUAGE sql
			AS 'SELECT CAST(current_setting(''enable_hashjoin'') AS boolean) AND CAST(current_setting(''enable_nestloop'') AS boolean)';
		CREATE VIEW next AS SELECT * FROM steps WHERE is_free()`
	e.check(t, newPostgres(t, nil))
}
