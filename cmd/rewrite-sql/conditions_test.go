//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const conditionTables = `
CREATE TABLE item (id integer PRIMARY KEY, name text, price numeric(8,2), weight double precision, sold date, seen timestamp, big bigint, ok boolean);
INSERT INTO item VALUES
	(1, 'Ann', 0.1, 1.5, '2024-01-31', '2024-01-31 12:00:00.25', 2000000000, true),
	(2, 'ÉMILE', 100.1, 0.25, '2023-12-31', '2024-03-01 00:00:00', 9000000000000000000, false),
	(3, 'ann', 150, -2.5, '2024-02-29', NULL, 3, NULL),
	(4, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
CREATE INDEX item_sold ON item (sold);
CREATE TABLE small (id integer);
INSERT INTO small VALUES (1), (3);
CREATE VIEW small_item AS SELECT item.id, big FROM item JOIN small ON small.id = item.id;
CREATE TABLE edge (a integer, b integer);
INSERT INTO edge VALUES (1, 2), (2, 3), (3, 1);
CREATE TABLE note (id integer, body text);
INSERT INTO note VALUES (1, '12'), (2, '2024-05-06'), (3, 'x'), (4, '1.50')`

const conditionRules = `
name(I, V) :- item(I, V, _, _, _, _, _, _).
price(I, V) :- item(I, _, V, _, _, _, _, _).
weight(I, V) :- item(I, _, _, V, _, _, _, _).
sold(I, V) :- item(I, _, _, _, V, _, _, _).
seen(I, V) :- item(I, _, _, _, _, V, _, _).
big(I, V) :- item(I, _, _, _, _, _, V, _).
ok(I, V) :- item(I, _, _, _, _, _, _, V).
cutoff("2024-01-01").
depth(1, 0).
depth(Y, M) :- depth(X, N), edge(X, Y), M = N + 1, M < 5.
route(1, "1").
route(Y, Q) :- route(X, P), edge(X, Y), Q = concat(P, "/", Y), contains(P, Y) = false.
`

// conditionCases has bodies that bind I and V, and the pairs for which each holds.
var conditionCases = [][2]string{
	{`price(I, V), V > 100`, `2=100.1, 3=150`},
	{`price(I, V), "100.1" >= V`, `1=0.1, 2=100.1`},
	{`price(I, V), V != 150`, `1=0.1, 2=100.1`},
	{`price(I, V), I < 1.5`, `1=0.1`},
	{`price(I, P), V = P + 0.2`, `1=0.3, 2=100.3, 3=150.2`},
	{`price(I, P), V = P - 100`, `1=-99.9, 2=0.1, 3=50`},
	{`price(I, P), V = P * 1.1 * I`, `1=0.11, 2=220.22, 3=495`},
	{`price(I, V), V * 3 = 0.3`, `1=0.1`},
	{`price(I, P), V = round(P / 4)`, `1=0, 2=25, 3=38`},
	{`price(I, P), V = ceil(-P) + floor(P) + abs(-P)`, `1=0.1, 2=100.1, 3=150`},
	{`small(I), V = 1 / I`, `1=1, 3=0.333333333333333`},
	{`small(I), V = 6 / (I - 1)`, `3=3`},
	{`small(I), V = coalesce(6 / (I - 1), -1)`, `1=-1, 3=3`},
	{`small(I), V = mod(-7, I - 1)`, `3=-1`},
	{`small(I), V = div(-7, I - 1)`, `3=-3`},
	{`price(I, P), V = mod(P, 7)`, `1=0.1, 2=2.1, 3=3`},
	{`small(I), V = I * 2000000000 + 2000000000`, `1=4000000000, 3=8000000000`},
	{`small(I), V = -I - -1`, `1=0, 3=-2`},
	{`small(I), V = if(I > 1, "many", "one")`, `1=one, 3=many`},
	{`small(I), V = if(I > 1, 0.5, I)`, `1=1, 3=0.5`},
	{`weight(I, W), V = W * 2 + 1`, `1=4, 2=1.5, 3=-4`},
	{`weight(I, W), V = round(W)`, `1=2, 2=0, 3=-2`},
	{`weight(I, W), V = integer(W)`, `1=1, 2=0, 3=-2`},
	{`weight(I, V), price(I, P), V > P`, `1=1.5`},
	{`weight(I, V), V <= 0.25`, `2=0.25, 3=-2.5`},
	{`I = 1 + 1, V = 2 * I`, `2=4`},

	// An overflow comes from no row that the rest of the body rejects.
	{`big(I, B), small(I), V = B * B`, `1=4000000000000000000, 3=9`},
	{`big(I, V), small(I), V * V > 10`, `1=2000000000`},
	{`big(I, B), B < 100, V = B * B`, `3=9`},
	{`small_item(I, V), V * V > 10`, `1=2000000000`},
	{`big(I, B), not ok(I, false), V = B + B`, `1=4000000000, 3=6`},
	{`small(I), V = I + 1, not edge(V, _)`, `3=4`},

	{`name(I, V), V < "a"`, `1=Ann`},
	{`name(I, N), V = lcase(N)`, `1=ann, 2=émile, 3=ann`},
	{`name(I, M), name(V, N), ucase(M) = ucase(N), I < V`, `1=3`},
	{`name(I, N), V = concat(substr(N, 2, 2), "-", strlen(N))`, `1=nn-3, 2=MI-5, 3=nn-3`},
	{`name(I, V), strends(V, "nn") = false`, `2=ÉMILE`},
	{`name(I, N), strstarts(N, "A") = true, V = concat(strafter(N, "n"), strbefore(N, "n"))`, `1=nA`},
	{`name(I, N), I < 2, V = replace(N, "n", ".")`, `1=A..`},
	{`name(I, N), I < 2, V = langmatches(concat(N, "-x"), "ann")`, `1=true`},
	{`note(I, N), V = decimal(N) * 2`, `1=24, 4=3`},
	{`note(I, V), V = 10 + 2`, `1=12`},
	{`note(I, N), V = date(N) + 1`, `2=2024-05-07`},
	{`note(I, V), sold(1, D), V > D`, `2=2024-05-06`},
	{`ok(I, V), V != true`, `2=false`},
	{`price(I, P), V = if(P > 100, true, false)`, `1=false, 2=true, 3=true`},

	{`sold(I, V), V >= "2024-01-31"`, `1=2024-01-31, 3=2024-02-29`},
	{`sold(I, V), V < "2024-01-31T00:00:01Z"`, `1=2024-01-31, 2=2023-12-31`},
	{`sold(I, V), cutoff(C), V < C`, `2=2023-12-31`},
	{`cutoff(C), small(I), V = C - I`, `1=2023-12-31, 3=2023-12-29`},
	{`sold(I, D), V = D + 30`, `1=2024-03-01, 2=2024-01-30, 3=2024-03-30`},
	{`sold(I, D), V = D + "P1M"`, `1=2024-02-29, 2=2024-01-31, 3=2024-03-29`},
	{`sold(I, D), V = D - "P1Y1D"`, `1=2023-01-30, 2=2022-12-30, 3=2023-02-27`},
	{`sold(I, D), I < 2, V = D + "PT36H"`, `1=2024-02-01 12:00:00`},
	{`sold(I, D), V = D - "2024-01-01"`, `1=30, 2=-1, 3=59`},
	{`sold(I, D), V = year(D) * 10000 + month(D) * 100 + day(D)`, `1=20240131, 2=20231231, 3=20240229`},
	{`seen(I, T), V = T + I`, `1=2024-02-01 12:00:00.25, 2=2024-03-03 00:00:00`},
	{`seen(I, T), V = hours(T) + minutes(T) + seconds(T)`, `1=12.25, 2=0`},
	{`seen(I, T), sold(I, D), V = T - D`, `1=0.500002893518519, 2=61`},
	{`seen(I, T), sold(I, V), T - V < "P1D"`, `1=2024-01-31`},
	{`seen(I, T), sold(I, V), date(T) = V`, `1=2024-01-31`},
	{`sold(I, V), V > today() - 30`, ``},
	{`seen(I, T), T < now() - "PT1H", V = today() - date(now())`, `1=0, 2=0`},

	{`small(I), J = I + 1, edge(J, V)`, `1=3`},
	{`depth(I, V)`, `1=0, 1=3, 2=1, 2=4, 3=2`},
	{`route(I, V)`, `1=1, 2=1/2, 3=1/2/3`},
}

func newConditionMatrix(t *testing.T, engine string) *matrix {
	t.Helper()
	m := &matrix{database: newDatabase(t, engine), folder: t.TempDir()}
	must(t, m.exec(conditionTables))
	m.write(t, "map.sql", "-- predicate: unused\nSELECT id FROM small;\n")
	return m
}

// TestConditions checks that operators and functions give the same values on both engines, by every way.
func TestConditions(t *testing.T) {
	t.Parallel()
	rules := conditionRules
	for n, c := range conditionCases {
		rules += fmt.Sprintf("found(%d, I, Text) :- %s, Text = str(V).\n", n, c[0])
	}
	for _, engine := range []string{"sqlite", "postgres"} {
		t.Run(engine, func(t *testing.T) {
			t.Parallel()
			m := newConditionMatrix(t, engine)
			m.write(t, "rules.dlgp", rules)
			for way, rows := range map[string]func(*testing.T) []string{
				"query": m.byQuery, "view": m.byView, "script": m.byScript, "materialize": m.byMaterialize,
			} {
				t.Run(way, func(t *testing.T) { compareConditions(t, rows(t)) })
			}
		})
	}
}

func compareConditions(t *testing.T, rows []string) {
	t.Helper()
	found := map[string][]string{}
	for _, row := range slices.Sorted(slices.Values(rows)) {
		n, pair, _ := strings.Cut(row, "|")
		found[n] = append(found[n], strings.Replace(pair, "|", "=", 1))
	}
	for n, c := range conditionCases {
		if got := strings.Join(found[fmt.Sprint(n)], ", "); got != c[1] {
			t.Errorf("%s\n got %s\nwant %s", c[0], got, c[1])
		}
	}
}

// failure returns what a command says that must fail.
func (m *matrix) failure(t *testing.T, args ...string) string {
	t.Helper()
	var messages bytes.Buffer
	cmd := exec.Command("rewrite-sql", append(args, "rules.dlgp", "--db", m.address)...)
	cmd.Dir, cmd.Stderr = m.folder, &messages
	if out, err := cmd.Output(); err == nil {
		t.Errorf("%s succeeds, and prints %s", args, out)
	}
	return messages.String()
}

func TestWrongConditions(t *testing.T) {
	t.Parallel()
	for _, engine := range []string{"sqlite", "postgres"} {
		t.Run(engine, func(t *testing.T) {
			t.Parallel()
			m := newConditionMatrix(t, engine)
			const place = "rules.dlgp:1: "
			for body, want := range map[string]string{
				`sold(I, D), D > 5`:                 place + "5 is no value of type date",
				`price(I, P), P != "cheap"`:         place + `"cheap" is no value of type numeric`,
				`sold(I, D), price(I, P), D < P`:    place + "a value of type date can never be compared with a value of type numeric",
				`name(I, N), N > 100`:               place + "a value of type text and 100 have no order",
				`name(I, N), N + 1 = I`:             place + "a value of type text is no number",
				`sold(I, D), E = D + 0.5`:           place + "0.5 may not be a whole number",
				`name(I, N), rand() < I`:            "only SPARQL has the function rand",
				`name(I, N), regex(N, N) = true`:    place + "a pattern and its flags must be constants",
				`name(I, N), regex(N, "(") = true`:  place + `the pattern "(" is invalid`,
				`big(I, B), B * B > 0`:              "overflow",
				`big(I, B), small(_), V = B + B`:    "overflow",
				`big(I, B), V = B * 2 - B`:          "overflow",
				`weight(I, W), V = W * 1e308 * 100`: "overflow",
			} {
				head := "found(I)"
				if strings.Contains(body, "V =") {
					head = "found(V)"
				}
				m.write(t, "rules.dlgp", head+" :- "+body+".\n"+conditionRules)
				if got := m.failure(t, "facts", "--only", "found"); !strings.Contains(got, want) {
					t.Errorf("%s: got %q, want %q", body, got, want)
				}
			}
		})
	}
}

// TestEndlessRecursions checks that each way stops, names the rule, and publishes nothing.
func TestEndlessRecursions(t *testing.T) {
	t.Parallel()
	for _, engine := range []string{"sqlite", "postgres"} {
		t.Run(engine, func(t *testing.T) {
			t.Parallel()
			m := newConditionMatrix(t, engine)
			for _, c := range []struct {
				rules, limit, want string
				isLinear           bool
			}{
				{`found(Y, M) :- found(X, N), edge(X, Y), M = N + 1. found(1, 0).`, "50", "stopped at 50 rows", true},
				{`found(Y, M) :- other(X, N), edge(X, Y), M = N + 1. other(X, N) :- found(X, N), X < 9. found(1, 0).`, "50", "stopped at 50 rows", true},
				{`found(X, M) :- found(X, N), M = concat(N, N). found(1, "a").`, "50", "stopped at 1000 characters", true},
				{`found(X, S) :- found(X, M), found(X, N), S = M + N. found(1, 1).`, "50", "stopped at 50 rows", false},
			} {
				m.write(t, "rules.dlgp", c.rules)
				check := func(way, said string) {
					if !strings.Contains(said, "rules.dlgp:1: this recursion") || !strings.Contains(said, c.want) {
						t.Errorf("%s, by %s: got %.300q", c.rules, way, said)
					}
				}
				check("materialize", m.failure(t, "materialize", "--max-computed", c.limit))
				check("an incremental run", m.failure(t, "materialize", "--incremental", "--max-computed", c.limit))
				script := m.client()
				script.Stdin = strings.NewReader(m.run(t, "sql", "--max-computed", c.limit))
				said, _ := script.CombinedOutput()
				check("a script", string(said))
				if published, err := m.results("entailed"); len(published) > 0 || err != nil {
					t.Errorf("%s publishes %v, %v", c.rules, published, err)
				}
				if !c.isLinear {
					if said := m.failure(t, "views"); !strings.Contains(said, "rules.dlgp:1: one statement cannot stop") {
						t.Errorf("%s, by a view: got %q", c.rules, said)
					}
					continue
				}
				check("a query", m.failure(t, "query", "--via", "recursive", "--max-computed", c.limit, "--query", "?(N) :- found(1, N)."))
				m.run(t, "views", "--into", "live", "--only", "found", "--max-computed", c.limit)
				_, err := m.rows("SELECT * FROM " + map[bool]string{true: "live.found", false: "live_found"}[m.postgres] + " WHERE c1 = 7")
				check("a view", fmt.Sprint(err))
			}
		})
	}
}
