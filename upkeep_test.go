package rewritesql_test

import (
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

// Random rules are kept up through random series of changes, on both engines and in both modes. After
// each, the results must be those of a fresh run, and must not have come from one unless names merge.
func TestUpkeepAgreesWithAFreshRun(t *testing.T) {
	kinds := []struct {
		name  string
		jobs  func(*rapid.T) job
		cases map[string]int
	}{
		{"stratified", stratifiedJob, map[string]int{"sqlite": 16, "postgres": 4}},
		{"existential", existentialJobs(chasetest.Fragment{Unguarded: true}), map[string]int{"sqlite": 8, "postgres": 2}},
		{"keys", existentialJobs(chasetest.Fragment{Small: true, Unguarded: true, Equality: chasetest.Keys}), map[string]int{"sqlite": 3}},
		{"merges", existentialJobs(chasetest.Fragment{Small: true, Equality: chasetest.Merges}), map[string]int{"sqlite": 2}},
		{"graphs", graphJob, map[string]int{"sqlite": 8, "postgres": 2}},
	}
	for _, engine := range engines {
		t.Run(engine.name, func(t *testing.T) {
			emptied := engine.open(t)
			for _, kind := range kinds {
				t.Run(kind.name, func(t *testing.T) {
					if kind.cases[engine.name] == 0 {
						chasetest.OnlyInLongRuns(t)
					}
					chasetest.Check(t, max(1, kind.cases[engine.name]), func(t *rapid.T) {
						d := chasetest.Dice{T: t}
						s := &series{T: t, job: kind.jobs(t), handle: emptied(t), engine: engine.name, triggers: d.OneIn(2)}
						s.run(d)
					})
				})
			}
		})
	}
}

// job is rules over tables that change.
type job struct {
	rules, mapping string
	tables         []chasetest.Table
	// newRow returns one that a table could have.
	newRow func(chasetest.Table, chasetest.Dice) []logic.Term
}

func stratifiedJob(t *rapid.T) job {
	p := chasetest.Programs().Draw(t, "program")
	return job{rules: p.Named.Rules, tables: slices.Clone(p.Tables), newRow: chasetest.Table.Row}
}

func existentialJobs(fragment chasetest.Fragment) func(*rapid.T) job {
	return func(t *rapid.T) job { return jobOf(chasetest.Cases(fragment).Draw(t, "case")) }
}

// jobOf has a table for each predicate of the facts. Its rows mix their values.
func jobOf(c chasetest.Case) job {
	j := job{rules: chasetest.Text(c.Rules)}
	values := []logic.Term{chasetest.Null()}
	for _, fact := range c.Facts {
		a := fact.Head[0][0]
		if len(a.Args) == 0 {
			j.rules += fact.String() + "\n"
			continue
		}
		i := slices.IndexFunc(j.tables, func(t chasetest.Table) bool { return t.Predicate == a.Predicate })
		if i < 0 {
			i = len(j.tables)
			j.tables = append(j.tables, tableOf(a.Predicate.Name, slices.Repeat([]string{"text"}, len(a.Args))...))
		}
		j.tables[i].Rows = append(j.tables[i].Rows, a.Args)
		values = append(values, a.Args...)
	}
	j.newRow = rowsFrom(values...)
	return j
}

func tableOf(name string, types ...string) chasetest.Table {
	return chasetest.Table{Predicate: logic.Predicate{Name: name, Arity: len(types)}, Types: types}
}

func rowsFrom(values ...logic.Term) func(chasetest.Table, chasetest.Dice) []logic.Term {
	return func(t chasetest.Table, d chasetest.Dice) []logic.Term {
		return chasetest.Several(d, len(t.Types), len(t.Types), func(d chasetest.Dice) logic.Term { return chasetest.Pick(d, values...) })
	}
}

// graphRules are recursions of every form, and what may be built on them.
var graphRules = []string{
	"path(X, Y) :- edge(X, Y).  path(X, Z) :- path(X, Y), path(Y, Z).",
	"path(X, Y) :- edge(X, Y).  path(Y, X) :- path(X, Y).  path(X, Z) :- path(X, Y), path(Y, Z).",
	"path(X, Y) :- edge(X, Y).  path(X, W) :- link(X, Y), path(Y, Z), path(Z, W).  path(Z, W) :- link(X, Y), path(X, Z), path(Y, W).",
	"path(X, Y) :- edge(X, Y).  even(X, Z) :- path(X, Y), edge(Y, Z).  path(X, Z) :- even(X, Y), link(Y, Z).",
	"path(X, Y) :- edge(X, P), edge(Y, P).  path(X, Y) :- edge(X, P), path(P, Q), link(Y, Q).",
	"path(X, Y) :- edge(X, Y).  path(X, Z) :- path(X, Y), edge(Y, Z), not link(Y, Z), not link(Z, Y).",
	"joins(X, E), joins(Y, E) :- edge(X, Y).  path(X, Z) :- joins(X, E), joins(Y, E), link(Y, Z).",
	"joins(X, E), joins(Y, E) :- edge(X, Y).  E = F :- joins(X, E), joins(X, F).  path(X, Y) :- joins(X, E), joins(Y, E).",
	"joins(X, E), path(Y, E) :- edge(X, Y).  joins(X, 1) :- link(X, _).  E = F :- joins(X, E), joins(X, F).",
	"path(X, Y) :- edge(X, Y).  <http://www.w3.org/2002/07/owl#sameAs>(X, Y) :- link(X, Y), edge(Y, _).",
}

var rulesOnPaths = []string{
	"apart(X, Y) :- edge(X, _), link(_, Y), not path(X, Y).",
	"acyclic(X) :- edge(X, _), not path(X, X).  last(Y) :- acyclic(X), path(X, Y), not acyclic(Y).",
	"reach(X, #count(Y)) :- path(X, Y).  widest(#max(N)) :- reach(_, N).  hubs(#count(X)) :- reach(X, N), N > 2.",
	"weight(X, #sum(W)) :- path(X, Y), edge(Y, W).",
	"hops(Y, 1) :- edge(1, Y).  hops(Z, M) :- hops(Y, N), path(Y, Z), M = N + 1, M < 4.",
	"gap(X) :- edge(X, Y), Z = Y + 1, not edge(X, Z).",
}

// graphMapping builds IRIs from the keys of the edges. Those of links read the same, but are strings.
const graphMapping = `@prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix : <http://example.org/> .
:edges rr:logicalTable [ rr:tableName "edge" ]; rr:subjectMap [ rr:template "http://example.org/n/{v0}" ];
  rr:predicateObjectMap [ rr:predicate :near; rr:objectMap [ rr:template "http://example.org/n/{v1}" ] ],
    [ rr:predicate :label; rr:objectMap [ rr:template "http://example.org/n/{v1}" ] ] .
:links rr:logicalTable [ rr:tableName "link" ]; rr:subjectMap [ rr:template "http://example.org/n/{v0}" ];
  rr:predicateObjectMap [ rr:predicate :near; rr:objectMap [ rr:template "http://example.org/pair/{v0}/{v1}" ] ],
    [ rr:predicate :label; rr:objectMap [ rr:template "http://example.org/n/{v1}"; rr:termType rr:Literal ] ] .
`

const mappedRules = `@prefix : <http://example.org/>
:near(X, Z) :- :near(X, Y), :near(Y, Z).  :loop(X) :- :near(X, X).  :start(X) :- :near(X, <http://example.org/n/1>).
`

// graphJob has few nodes, and so many cycles for the changes to cut.
func graphJob(t *rapid.T) job {
	d := chasetest.Dice{T: t}
	nodes := []logic.Term{chasetest.Null()}
	for _, n := range "112233456" {
		nodes = append(nodes, logic.Typed(string(n), logic.XSD+"integer"))
	}
	j := job{newRow: rowsFrom(nodes...), tables: []chasetest.Table{
		tableOf("edge", "integer", "integer"), tableOf("link", chasetest.Pick(d, "integer", "bigint"), "integer"),
	}}
	for i := range j.tables {
		j.tables[i].Rows = chasetest.Several(d, 4, 9, func(d chasetest.Dice) []logic.Term { return j.newRow(j.tables[i], d) })
	}
	j.rules = chasetest.Pick(d, graphRules...) + "\n" + chasetest.Pick(d, rulesOnPaths...) + "\n" + chasetest.Pick(d, rulesOnPaths...) + "\n"
	switch d.Roll(6) {
	case 0, 1:
		j.rules, j.mapping = mappedRules, graphMapping
	case 2:
		j.rules = graphRules[0] + "\n! :- path(1, 2), path(2, 1), link(1, _).\n"
	}
	if d.OneIn(4) { // so many predicates are packed, and so are their results
		for i := range 510 {
			j.rules += fmt.Sprintf("class%d(X) :- class%d(X).\n", i/2, i+1)
		}
		j.rules += "class300(X) :- edge(X, Y), class2(Y).  class5(X) :- link(X, _).  class511(X) :- edge(X, 1).\n"
	}
	return j
}

// series is a job in a database.
type series struct {
	*rapid.T
	job
	handle   *sql.DB
	engine   string
	triggers bool
	// isKept is set once an incremental run has succeeded, and last has its results.
	isKept bool
	last   map[string][]string
}

func (s *series) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *series) exec(statement string) {
	s.Log(statement)
	_, err := s.handle.Exec(statement)
	s.must(err)
}

func (s *series) run(d chasetest.Dice) {
	s.Logf("triggers: %t\n%.2000s", s.triggers, s.rules)
	for _, t := range s.tables {
		s.exec(strings.Join(t.Setup(t.Predicate.Name), ";\n"))
	}
	s.compare()
	for i := 0; i < 4 && len(s.tables) > 0; i++ {
		for range 1 + d.Roll(4) {
			s.change(d, &s.tables[d.Roll(len(s.tables))])
		}
		s.compare()
	}
}

// change inserts, deletes or updates a row. Of one that is repeated, it changes one copy.
func (s *series) change(d chasetest.Dice, t *chasetest.Table) {
	name := t.Predicate.Name
	insert := func(row []logic.Term) {
		t.Rows = append(slices.Clip(t.Rows), row)
		s.exec(fmt.Sprintf("INSERT INTO %s VALUES (%s)", name, strings.Join(chasetest.Literals(row), ", ")))
	}
	take := func() (row []logic.Term, where string) {
		i := d.Roll(len(t.Rows))
		row, t.Rows = t.Rows[i], slices.Concat(t.Rows[:i], t.Rows[i+1:])
		return row, s.oneCopy(*t, row)
	}
	switch roll := d.Roll(20); {
	case roll < 6 || len(t.Rows) == 0:
		insert(s.newRow(*t, d))
	case roll < 8:
		insert(chasetest.Pick(d, t.Rows...))
	case roll < 14:
		_, where := take()
		s.exec("DELETE FROM " + name + where)
	case roll < 17:
		replacement := s.newRow(*t, d)
		_, where := take()
		t.Rows = append(t.Rows, replacement)
		s.exec(fmt.Sprintf("UPDATE %s SET (%s) = (SELECT %s)%s", name, strings.Join(t.Columns(), ", "), strings.Join(typed(*t, replacement), ", "), where))
	case roll < 19:
		row, where := take()
		s.exec("DELETE FROM " + name + where)
		insert(row)
	default:
		t.Rows = nil
		s.exec("DELETE FROM " + name)
	}
}

func typed(t chasetest.Table, row []logic.Term) []string {
	values := chasetest.Literals(row)
	for i := range values {
		values[i] = fmt.Sprintf("CAST(%s AS %s)", values[i], t.Types[i])
	}
	return values
}

// oneCopy returns a WHERE for one of the rows with these values.
func (s *series) oneCopy(t chasetest.Table, row []logic.Term) string {
	address := map[string]string{"postgres": "ctid", "sqlite": "rowid"}[s.engine]
	return fmt.Sprintf(" WHERE %[1]s = (SELECT %[1]s FROM %s WHERE (%s) IS NOT DISTINCT FROM (%s) LIMIT 1)",
		address, t.Predicate.Name, strings.Join(t.Columns(), ", "), strings.Join(typed(t, row), ", "))
}

// compare runs the job both ways. Where the data violates a constraint, the changes wait for the next run.
func (s *series) compare() {
	fresh, freshErr := s.materialize("fresh", rewritesql.MaterializeOptions{Rebind: true})
	if errors.Is(freshErr, rewriter.ErrTooManyRules) {
		s.Skip(freshErr)
	}
	kept, err := s.materialize("kept", rewritesql.MaterializeOptions{Rebind: true, Incremental: true, Triggers: s.triggers})
	if want := violationsIn(freshErr); want != nil {
		if !slices.Equal(violationsIn(err), want) {
			s.Fatalf("the incremental run gives %v, want %v", err, freshErr)
		}
		return
	}
	s.must(freshErr)
	s.must(err)
	if s.isKept && kept.Recomputed != "" && !strings.Contains(kept.Recomputed, "merge") {
		s.Fatalf("it recomputed: %s", kept.Recomputed)
	}
	got, want := s.results("kept", kept), s.results("fresh", fresh)
	if !maps.EqualFunc(got, want, slices.Equal) {
		s.Fatalf("the results are\n%.3000s, want\n%.3000s", fmt.Sprint(got), fmt.Sprint(want))
	}
	for _, c := range kept.Changes {
		name := c.Relation[len("kept."):]
		if grown := int64(len(got[name]) - len(s.last[name])); c.Added-c.Removed != grown {
			s.Fatalf("the run reports %+v, but that has grown by %d", c, grown)
		}
	}
	s.isKept, s.last = true, got
}

// violationsIn leaves out the rows that lead to each, since those are looked for only for a while.
func violationsIn(err error) (violations []string) {
	if inconsistent, ok := errors.AsType[*rewritesql.InconsistentError](err); ok {
		for _, v := range inconsistent.Violations {
			violations = append(violations, fmt.Sprint(v.Constraint, v.Values, v.More))
		}
	}
	return slices.Sorted(slices.Values(violations))
}

func (s *series) materialize(into string, options rewritesql.MaterializeOptions) (*rewritesql.Run, error) {
	rules, err := rewritesql.ParseRules("test.dlgp", s.rules)
	s.must(err)
	db, err := rewritesql.Wrap(s.handle)
	s.must(err)
	settings := rewritesql.Options{Into: into, MaxRules: 1000, Warn: func(*rewritesql.IncompleteError) {}}
	if s.mapping != "" {
		settings.Mappings, settings.FS = []string{"map.ttl"}, fstest.MapFS{"map.ttl": {Data: []byte(s.mapping)}}
	}
	r, err := rewritesql.Prepare(s.Context(), rules, db, settings)
	if err != nil {
		return nil, err
	}
	return r.Materialize(s.Context(), options)
}

// results returns the sorted rows of each table of a run. Of equal numbers, a run may keep any spelling.
func (s *series) results(target string, run *rewritesql.Run) map[string][]string {
	tables := map[string][]string{}
	for _, c := range run.Changes {
		rows, err := s.handle.Query("SELECT * FROM " + c.Relation)
		s.must(err)
		columns, err := rows.Columns()
		s.must(err)
		var texts []string
		for rows.Next() {
			row, places := make([]logic.Term, len(columns)), make([]any, len(columns))
			for i := range row {
				places[i] = &row[i].Text
			}
			s.must(rows.Scan(places...))
			text := ""
			for _, t := range row {
				text += chasetest.Plain(t).Text + ","
			}
			texts = append(texts, text)
		}
		s.must(errors.Join(rows.Err(), rows.Close()))
		tables[c.Relation[len(target)+1:]] = slices.Sorted(slices.Values(texts))
	}
	return tables
}
