package rewritesql_test

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

// bound is a query with the parameter P, and the sorted rows for some of its values.
type bound struct {
	query string
	rows  map[string]string
}

func (f firm) prepare(rules string, options rewritesql.Options) *rewritesql.Reasoner {
	f.Helper()
	read, err := rewritesql.ParseRules("rules.dlgp", rules)
	f.must(err)
	db, err := rewritesql.Wrap(f.handle)
	f.must(err)
	r, err := rewritesql.Prepare(f.Context(), read, db, options)
	f.must(err)
	return r
}

func (f firm) exec(statements string) {
	f.Helper()
	_, err := f.handle.ExecContext(f.Context(), statements)
	f.must(err)
}

// ask returns the sorted rows of a query, and its SQL.
func (f firm) ask(r *rewritesql.Reasoner, q rewritesql.Query) (rows, sql string) {
	answers, err := r.Query(f.Context(), q)
	if err != nil {
		return err.Error(), ""
	}
	var all []string
	for row, err := range answers.Rows() {
		if err != nil {
			return err.Error(), ""
		}
		all = append(all, briefly(row...))
	}
	slices.Sort(all)
	return strings.Join(all, " "), answers.SQL
}

// count returns how many rows a statement has on the application's own connection.
func (f firm) count(text string, args ...any) (n int) {
	f.Helper()
	if err := f.handle.QueryRowContext(f.Context(), "SELECT count(*) FROM ("+text+"\n) AS counted", args...).Scan(&n); err != nil {
		f.Errorf("%v, for %q in\n%s", err, args, text)
	}
	return n
}

// expectBound checks the rows for each value, and that the SQL is the same for all.
func (f firm) expectBound(r *rewritesql.Reasoner, isCompiled bool, cases []bound) {
	f.Helper()
	for _, c := range cases {
		asked, compiled := map[string]bool{}, map[string]bool{}
		for value, want := range c.rows {
			q := rewritesql.Text(c.query).Bind("P", value)
			got, text := f.ask(r, q)
			if asked[text] = true; got != want {
				f.Errorf("%s for %q\n got %s\nwant %s\n%s", c.query, value, got, want, text)
			}
			if !isCompiled {
				continue
			}
			statement, err := r.Compile(f.Context(), q)
			f.must(err)
			compiled[statement.SQL] = true
			inPlace, err := r.QuerySQL(f.Context(), q)
			f.must(err)
			n := len(strings.Fields(want))
			if f.count(statement.SQL, statement.Args...) != n || f.count(strings.TrimSuffix(inPlace, ";\n")) != n {
				f.Errorf("%s for %q does not have %d rows in\n%s\nor in\n%s", c.query, value, n, statement.SQL, inPlace)
			}
		}
		if len(asked) > 1 || len(compiled) > 1 {
			f.Errorf("the SQL of %s depends on the value", c.query)
		}
	}
}

const boundRules = `
	above(X, Y) :- emp(X, _, _, Y, _, _).
	above(X, Z) :- above(X, Y), above(Y, Z).
	loop(X, Y) :- above(X, Y).  loop(X, Y) :- above(Y, X).  loop(X, Z) :- loop(X, Y), above(Y, Z).
	band(X, low) :- emp(X, _, _, _, 10.5, _).  band(X, high) :- emp(X, _, _, _, 20, _).
	key(X) :- emp(X, _, _, _, _, _).  key(X) :- unit(X, _, _).
	badge(X, B), issued(B) :- emp(X, _, _, _, _, _).
	same(X, X) :- key(X).`

func TestABoundValueStaysAValue(t *testing.T) {
	onEachFirm(t, func(f firm) {
		f.exec(`CREATE TABLE event (id integer, day date, at timestamp, done boolean, share double precision, code uuid);
			CREATE INDEX event_day ON event (day);
			INSERT INTO event VALUES (1, '2024-02-29', '2024-02-29 10:00:00', TRUE, 0.5, 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'),
				(2, '2024-03-01', NULL, FALSE, 0, NULL)`)
		for _, via := range []rewritesql.Via{rewritesql.Recursive, rewritesql.Fixpoint} {
			f.expectBound(f.prepare(boundRules, rewritesql.Options{Via: via}), via == rewritesql.Recursive, []bound{
				{`?(X) :- emp(X, P, _, _, _, _).`, map[string]string{"Ann": "1", "N": "", "_": "", "": "", `' OR '1'='1`: "", "Ann\x00": "", "\xff": ""}},
				{`?(N) :- emp(P, N, _, _, _, _).`, map[string]string{"1": "Ann", "01": "", "one": "", "": "", "99999999999999999999": ""}},
				{`?(X, P) :- emp(X, _, _, _, P, _).`, map[string]string{"10.50": "1,10.5", "10.501": "", "1000000000": "", "NaN": "", "x": ""}},
				{`?(X) :- emp(X, N, _, _, _, _), N = P.`, map[string]string{"Cy": "3", "N": ""}},
				{`?(X) :- above(X, 2), P = on.`, map[string]string{"on": "3", "off": ""}},
				{`?(X) :- above(X, P) | above(P, X).`, map[string]string{"2": "1 3", "x": ""}},
				{`?(Y) :- loop(P, Y).`, map[string]string{"1": "1 2 3", "x": ""}},
				{`?(X) :- band(X, P).`, map[string]string{"low": "1", "high": "2", "B": ""}},
				{`?(P) :- key(P).`, map[string]string{"1": "1", "ops": "ops", "1.0": ""}},
				{`?(Y) :- same(P, Y).`, map[string]string{"2": "2", "Y": ""}},
				{`?(P) :- badge(P, B), issued(B).`, map[string]string{"3": "3", "4": ""}},
				{`?(X) :- badge(X, P).`, map[string]string{"B": ""}},
				{`?(X) :- event(X, P, _, _, _, _).`, map[string]string{"2024-02-29": "1", "2024-03-01T00:00:00Z": "2", "2023-02-29": ""}},
				{`?(X) :- event(X, _, P, _, _, _).`, map[string]string{"2024-02-29T11:00+01:00": "1", "now": ""}},
				{`?(X) :- event(X, _, _, P, _, _).`, map[string]string{"yes": "1", "false": "2", "maybe": ""}},
				{`?(X) :- event(X, _, _, _, P, _).`, map[string]string{"0.50": "1", "0": "2", "INF": "", "NaN": "", "half": ""}},
				{`?(X) :- event(X, _, _, _, _, P).`, map[string]string{"A0EEBC999C0B4EF8BB6D6BB9BD380A11": "1", "a0": ""}},
				{`SELECT ?x { ?x <above> ?P }`, map[string]string{"1": "2 3", "?x": ""}},
				{`q(?X) <- above(?X, ?P) .`, map[string]string{"2": "3", "?X": ""}},
			})
		}
	})
}

func TestParametersInConditionsAndNegatedAtoms(t *testing.T) {
	onEachFirm(t, func(f firm) {
		f.exec(`CREATE TABLE event (id integer, day date); INSERT INTO event VALUES (1, '2024-02-29'), (2, '2024-03-01');
			CREATE TABLE step (day date, next date); INSERT INTO step VALUES ('2024-02-28', '2024-02-29'), ('2024-02-29', '2024-03-01')`)
		const chain = "then(X, Y) :- step(X, Y). then(X, Z) :- then(X, Y), then(Y, Z). then(D, E) :- event(_, D)."
		for _, via := range []rewritesql.Via{rewritesql.Recursive, rewritesql.Fixpoint} {
			f.expectBound(f.prepare(boundRules+chain, rewritesql.Options{Via: via}), via == rewritesql.Recursive, []bound{
				{`?(X) :- emp{id: X, pay: A}, A > P.`, map[string]string{"10.5": "2", "9": "1 2", "A": ""}},
				{`?(X) :- emp{id: X}, X != P.`, map[string]string{"1": "2 3", "1.5": "1 2 3", "one": ""}},
				{`?(X, B) :- emp{id: X, pay: A}, B = A * P.`, map[string]string{"2": "1,21 2,40", "B": ""}},
				{`?(X) :- emp{id: X, name: N}, lcase(N) = lcase(P).`, map[string]string{"ANN": "1", "N": ""}},
				{`?(X) :- event{id: X, day: D}, D >= P.`, map[string]string{"2024-03-01": "2", "2024-02-28 12:00": "1 2", "soon": ""}},
				{`?(X) :- event{id: X, day: D}, P - D < 2.`, map[string]string{"2024-03-02": "2", "2": ""}},
				{`?(X) :- emp{id: X}, not above(X, P).`, map[string]string{"1": "1", "2": "1 2", "X": "1 2 3"}},
				{`?(X) :- emp{id: X}, not event{id: X, day: P}.`, map[string]string{"2024-02-29": "2 3", "never": "1 2 3"}},
				{`?(X) :- emp{id: X}, not emp{boss: X, name: P}, not unit{code: P}.`, map[string]string{"Cy": "1 3", "ops": ""}},
				{`?(X) :- emp{id: X}, not emp{boss: P}, not event{day: P}.`, map[string]string{"1": "", "2024-02-29T00:00": "", "x": "1 2 3"}},
				{`?(X) :- emp{id: X, name: N}, X > P, N != P.`, map[string]string{"1": "3"}},
				{`?(#count(X)) :- above(X, P).`, map[string]string{"1": "2", "x": "0"}},
				{`?(#sum(A)) :- emp{id: X, pay: A}, X >= P.`, map[string]string{"1": "30.5", "2": "20", "x": ""}},
				{`?(N) :- emp{name: N}, then(X, P), then(X, _).`, map[string]string{"2024-03-01T00:00Z": "Ann Cy", "x": ""}},
			})
		}
		const prefix = "@prefix : <e:> "
		r := f.reasoner(firmAxioms+"ObjectPropertyAssertion(:boss <e:emp/1> :owner)", obdaOf(mapEmployees, mapUnits))
		f.expectBound(r, true, []bound{
			{prefix + `?(X) :- :Emp(X), not :boss(X, P).`, map[string]string{"e:emp/1": "emp/1 emp/3", "e:owner": "emp/2 emp/3", "x": "emp/1 emp/2 emp/3"}},
			{prefix + `?(X) :- :pay(X, A), A > P.`, map[string]string{"11": "emp/2", "x": ""}},
		})
	})
}

func TestParametersOfPostgresOwnTypes(t *testing.T) {
	onEachFirm(t, func(f firm) {
		if !f.isPostgres {
			f.exec(`CREATE TABLE file (id integer, content blob); INSERT INTO file VALUES (1, x'00ff')`)
		} else {
			f.exec(`CREATE TABLE file (id integer, content bytea); INSERT INTO file VALUES (1, '\x00ff');
				CREATE SCHEMA ext; CREATE EXTENSION citext SCHEMA ext; CREATE TYPE state AS ENUM ('open');
				CREATE TABLE account (id integer, mail ext.citext, s state, ip inet, fee money, code char(3));
				INSERT INTO account VALUES (1, 'Ann', 'open', '10.0.0.1', '2', 'ab')`)
		}
		cases := []bound{{`?(X) :- file(X, P).`, map[string]string{`\x00FF`: "1", "zz": ""}}}
		if f.isPostgres {
			cases = append(cases,
				bound{`?(X) :- account(X, P, _, _, _, _).`, map[string]string{"ANN": "1", "Bob": ""}},
				bound{`?(X, P) :- account(X, _, P, _, _, _).`, map[string]string{"open": "1,open", "shut": ""}},
				bound{`?(X) :- account(X, _, _, P, _, _).`, map[string]string{"10.0.0.1/32": "1", "nowhere": ""}},
				bound{`?(X) :- account(X, _, _, _, P, _).`, map[string]string{"2": "1", "much": ""}},
				bound{`?(X) :- account(X, _, _, _, _, P).`, map[string]string{"ab": "1", "abcd": ""}})
		}
		f.expectBound(f.prepare("", rewritesql.Options{}), true, cases)
		f.expectBound(f.prepare("", rewritesql.Options{Via: rewritesql.Fixpoint}), false, cases)
	})
}

func TestParametersWhenPackedOrUnderDisjunction(t *testing.T) {
	var chain strings.Builder
	chain.WriteString("p0(X, N) :- emp(X, N, _, _, _, _).")
	for i := range 1300 {
		fmt.Fprintf(&chain, "p%d(X, N) :- p%d(X, N). ", i+1, i/2)
		fmt.Fprintf(&chain, "all(X, N) :- p%d(X, N), p%d(X, M).\n", i+1, i)
	}
	onEachFirm(t, func(f firm) {
		f.expectBound(f.prepare("a(X) | b(X) :- emp(X, _, _, _, _, _). c(X) :- a(X). c(X) :- b(X).", rewritesql.Options{}), false,
			[]bound{{`?(P) :- c(P).`, map[string]string{"1": "1", "x": ""}}})
		f.expectBound(f.prepare(chain.String(), rewritesql.Options{}), false, []bound{{`?(N) :- all(P, N).`, map[string]string{"1": "Ann", "x": ""}}})
	})
}

func TestParametersOfSPARQL(t *testing.T) {
	onEachFirm(t, func(f firm) {
		const prefix = "PREFIX : <e:> "
		r := f.reasoner(firmAxioms+"ObjectPropertyAssertion(:boss :owner <e:emp/1>)", obdaOf(mapEmployees, mapUnits, mapOddities, mapExtras))
		f.expectBound(r, true, []bound{
			{prefix + `SELECT ?u { ?P :in ?u }`, map[string]string{"e:emp/2": "unit/ops unit/r%20d unit/top", "e:emp/02": "", "?e": "", "> ?u } #": ""}},
			{prefix + `SELECT ?b { ?P :boss ?b }`, map[string]string{"e:owner": "emp/1", "e:emp/3": "emp/2", "e:unit/top": ""}},
			{prefix + `SELECT ?v { ?P :partOf ?v }`, map[string]string{"e:unit/r%20d": "unit/top", "e:unit/r d": ""}},
			{prefix + `SELECT ?e { ?e :label ?P }`, map[string]string{"Ann": "emp/1", "Annie": "emp/1", `"Ann"`: ""}},
			{prefix + `SELECT ?e { ?e :pay ?P }`, map[string]string{"20.0": "emp/2", "much": ""}},
			{prefix + `SELECT ?e { ?e :band ?P }`, map[string]string{"e:band/10.5": "emp/1", "e:band/10.50": ""}},
			{prefix + `SELECT ?e { ?e a ?P }`, map[string]string{"e:Emp": "emp/1 emp/2 emp/3", "e:Firm": ""}},
			{prefix + `SELECT ?e { ?e :pay ?pay FILTER(?pay > ?P) }`, map[string]string{"9": "emp/1 emp/2", "10.5": "emp/2", "much": ""}},
			{prefix + `SELECT ?e { ?e :name ?n FILTER(CONTAINS(?n, ?P) || ?e = ?P) }`, map[string]string{"n": "emp/1", "e:emp/3": "emp/3", "%": ""}},
			{prefix + `SELECT ?e { ?e :name ?n FILTER(isIRI(?n) && ?n = ?P) }`, map[string]string{"Ann": ""}},
			{prefix + `SELECT ?P ?n { <e:emp/1> a :Emp OPTIONAL { ?P :name ?n } }`, map[string]string{"e:emp/3": "emp/3,Cy", "x": "x,"}},
			{prefix + `SELECT ?e { ?e :in ?u } GROUP BY ?e HAVING (COUNT(?u) > ?P)`, map[string]string{"2": "emp/2", "1": "emp/1 emp/2"}},
		})
	})
}

func TestParametersFindTheirRowsByIndex(t *testing.T) {
	onEachFirm(t, func(f firm) {
		explain, whole := "EXPLAIN QUERY PLAN ", "SCAN e"
		if f.isPostgres {
			explain, whole = "EXPLAIN ", "Seq Scan on emp"
			f.exec("INSERT INTO emp (id, name, boss) SELECT i, i, i / 2 FROM generate_series(10, 5000) AS i; ANALYZE")
		}
		plain, mapped := f.prepare(boundRules, rewritesql.Options{}), f.reasoner(firmAxioms, obdaOf(mapEmployees))
		for r, q := range map[*rewritesql.Reasoner]rewritesql.Query{
			plain:  rewritesql.Text("?(Y) :- above(P, Y).").Bind("P", "3"),
			mapped: sparqlOf("SELECT ?n { ?P :boss/:label ?n }").Bind("?P", "e:emp/3"),
		} {
			statement, err := r.Compile(f.Context(), q)
			f.must(err)
			if plan := f.plan(explain+statement.SQL, statement.Args...); strings.Contains(plan, whole) {
				f.Errorf("the whole table is read:\n%s\n%s", plan, statement.SQL)
			}
		}
	})
}

func TestAQueryIsCompiledOnceForAllValues(t *testing.T) {
	onEachFirm(t, func(f firm) {
		var notes sync.Map
		r := f.prepare(boundRules, rewritesql.Options{Note: func(text string) {
			if _, isRepeated := notes.LoadOrStore(text, true); isRepeated {
				f.Errorf("the query was read again: %s", text)
			}
		}})
		q := rewritesql.Text("?(Y) :- above(P, Y) | absent(Y).")
		f.ask(r, q.Bind("P", "0"))
		var clients sync.WaitGroup
		for i := range 12 {
			clients.Go(func() {
				if got, _ := f.ask(r, q.Bind("P", "0").Bind("P", strconv.Itoa(1+i%3))); got != []string{"", "1", "1 2"}[i%3] {
					f.Errorf("above %d: %s", 1+i%3, got)
				}
			})
		}
		clients.Wait()
	})
}

func TestWhatCannotBeAskedIsAQueryError(t *testing.T) {
	onEachFirm(t, func(f firm) {
		r := f.prepare(boundRules+"used(X) :- absent(X). ?(Y) :- above(P, Y).", rewritesql.Options{RefuseUnknown: true})
		for q, want := range map[rewritesql.Query]string{
			rewritesql.Text("?(X) :- abvoe(X, Y)."):                               "no table, fact or rule for abvoe (did you mean above?)",
			rewritesql.Text("?(X) :- above(X, Who).").Bind("who", "1"):            "no variable who to bind",
			rewritesql.Text("SELECT * { ?x <above> ?y }").Bind("z", "1"):          "no variable ?z to bind",
			rewritesql.Text("SELECT * { BIND(1 AS ?z) }").Bind("z", "1"):          "?z cannot be bound",
			rewritesql.SQL("SELECT * FROM above").Bind("X", "1"):                  "this one is SQL",
			rewritesql.Text("?(X) :- absent(X) | extra(X, _, _).").Bind("X", "1"): "",
			rewritesql.Query{}.Bind("P", "2"):                                     "",
		} {
			_, err := r.Compile(f.Context(), q)
			_, isFault := errors.AsType[*rewritesql.QueryError](err)
			if want == "" && err != nil || want != "" && (!isFault || !strings.Contains(err.Error(), want)) {
				f.Errorf("got %v, want %q", err, want)
			}
		}
	})
}

func TestFilesComeFromAFileSystem(t *testing.T) {
	files := fstest.MapFS{
		"owl/firm.ofn":   {Data: []byte("Prefix(:=<e:>) Ontology(<e:firm> Import(<e:people>) SubClassOf(:Emp :Person))")},
		"owl/people.ofn": {Data: []byte("Prefix(:=<e:>) Ontology(<e:people> SubClassOf(:Person :Agent))")},
		"firm.obda":      {Data: []byte(obdaOf(mapEmployees))},
		"agents.rq":      {Data: []byte("SELECT * { ?x a <e:Agent> }")},
	}
	rules, err := rewritesql.ReadRulesFS(files, "owl/firm.ofn")
	if err != nil {
		t.Fatal(err)
	}
	onEachFirm(t, func(f firm) {
		db, err := rewritesql.Wrap(f.handle)
		f.must(err)
		r, err := rewritesql.Prepare(f.Context(), rules, db, rewritesql.Options{FS: files, Mappings: []string{"./firm.obda"}})
		f.must(err)
		if got, _ := f.ask(r, rewritesql.File("agents.rq")); got != "emp/1 emp/2 emp/3" {
			f.Errorf("got %s", got)
		}
	})
	for _, path := range []string{"go.mod", "../firm.obda", "owl"} {
		if _, err := rewritesql.ReadRulesFS(files, path); err == nil || !strings.HasPrefix(err.Error(), path+": ") {
			t.Errorf("%s: got %v", path, err)
		}
	}
}
