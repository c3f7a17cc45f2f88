package rewritesql_test

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
	"github.com/rewritesql/rewrite-sql/testcontainers"
)

// Random rules, data and queries go through every door of the library, on both engines, and must give
// what the chase does. After a warning they may give less, and never more.
func TestEverythingAgreesWithTheChase(t *testing.T) {
	for _, engine := range engines {
		t.Run(engine.name, func(t *testing.T) {
			emptied := engine.open(t)
			for _, fragment := range []chasetest.Fragment{{}, {Unguarded: true}, {Disjunction: true, Unguarded: true},
				{Small: true, Unguarded: true, Equality: chasetest.Keys}, {Small: true, Equality: chasetest.Merges}} {
				t.Run(fragment.String(), func(t *testing.T) {
					cases := engine.cases
					if fragment.Small { // with equality, each is evaluated several times over
						cases /= 2
					}
					chasetest.Check(t, cases, func(t *rapid.T) {
						trial := &trial{T: t, world: worlds(fragment).Draw(t, "world"), handle: emptied(t), separator: engine.separator}
						trial.run()
					})
				})
			}
		})
	}
}

var engines = []struct {
	name, separator string
	cases           int
	open            func(*testing.T) (emptied func(*rapid.T) *sql.DB)
}{{"sqlite", "_", 24, emptiedSQLite}, {"postgres", ".", 5, emptiedPostgres}}

func emptiedSQLite(t *testing.T) func(*rapid.T) *sql.DB {
	dir, made := t.TempDir(), 0
	return func(t *rapid.T) *sql.DB {
		made++
		return openForCase(t, "sqlite3", filepath.Join(dir, fmt.Sprint(made, ".db?_sync=off")))
	}
}

func openForCase(t *rapid.T, driver, address string) *sql.DB {
	handle, err := sql.Open(driver, address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { handle.Close() })
	return handle
}

func emptiedPostgres(t *testing.T) func(*rapid.T) *sql.DB {
	address := testcontainers.Postgres(t)
	// The tests read views of a few rows, whose plans are large enough to be compiled.
	setup, err := sql.Open("pgx", address)
	if err == nil {
		_, err = setup.Exec(`DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET jit = off', current_database()); END $$`)
		err = errors.Join(err, setup.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	return func(t *rapid.T) *sql.DB {
		handle := openForCase(t, "pgx", address)
		_, err := handle.Exec(`DO $$ DECLARE s text; BEGIN
			FOR s IN SELECT nspname FROM pg_namespace WHERE nspname !~ '^(pg_|information_schema)' LOOP
				EXECUTE format('DROP SCHEMA %I CASCADE', s);
			END LOOP;
			CREATE SCHEMA public;
		END $$`)
		if err != nil {
			t.Fatal(err)
		}
		return handle
	}
}

// world is a case with some of its facts moved into tables.
type world struct {
	// written has the rules and the facts that stay beside them, and stored the tables' rows.
	written, stored []*logic.Rule
	setup           []string
	query           *logic.Query
	via             rewritesql.Via
	// choice picks the fact to prove.
	choice int
	// axioms is a further rule file, and meaning what it says, for the chase.
	axioms  string
	meaning []*logic.Rule
	// text, if set, is how the rules and the query are written.
	text chasetest.Statements
	// files has the content of CSV files, by name. Their rows are among the stored ones.
	files map[string]string
}

func (w world) GoString() string {
	return fmt.Sprintf("\n%s%s\n%s\n%s;\n%q\n--via %s", chasetest.Text(w.written), w.axioms, w.query, strings.Join(w.setup, ";\n"), w.files, w.via)
}

func worlds(fragment chasetest.Fragment) *rapid.Generator[world] {
	return rapid.Custom(func(t *rapid.T) world {
		d, c := chasetest.Dice{T: t}, chasetest.Cases(fragment).Draw(t, "case")
		w := world{written: c.Rules, query: c.Query, via: chasetest.Pick(d, everyVia...), choice: d.Roll(60)}
		var tables []logic.Predicate
		rows := map[logic.Predicate][][]logic.Term{}
		for _, fact := range c.Facts {
			a := fact.Head[0][0]
			if len(a.Args) == 0 || d.OneIn(5) {
				w.written = append(w.written, fact)
				continue
			}
			if rows[a.Predicate] == nil {
				tables = append(tables, a.Predicate)
			}
			for range chasetest.Pick(d, 1, 1, 2, 3) {
				row := slices.Clone(a.Args)
				if d.OneIn(4) {
					row[d.Roll(len(row))] = chasetest.Null()
				}
				rows[a.Predicate] = append(rows[a.Predicate], row)
				w.stored = append(w.stored, &logic.Rule{Head: [][]logic.Atom{{{Predicate: a.Predicate, Args: row}}}})
			}
		}
		for _, p := range tables {
			w.setup = append(w.setup, randomTable(d, p, rows[p])...)
		}
		return w
	})
}

var everyVia = []rewritesql.Via{rewritesql.Auto, rewritesql.Recursive, rewritesql.Fixpoint}

// randomTable returns SQL for a table of the rows, with any types and indexes that suit them.
func randomTable(d chasetest.Dice, p logic.Predicate, rows [][]logic.Term) []string {
	var columns, values, indexes []string
	for i := range p.Arity {
		declared := "text"
		if !slices.ContainsFunc(rows, func(row []logic.Term) bool { return row[i].Kind == logic.IRI }) {
			declared = chasetest.Pick(d, "integer", "bigint", "text")
		}
		if !slices.ContainsFunc(rows, func(row []logic.Term) bool { return row[i] == chasetest.Null() }) && d.OneIn(3) {
			declared += " NOT NULL"
		}
		if columns = append(columns, fmt.Sprint("v", i, " ", declared)); d.OneIn(3) {
			indexes = append(indexes, fmt.Sprintf("CREATE INDEX %[1]s_%[2]d ON %[1]s (v%[2]d)", p.Name, i))
		}
	}
	for _, row := range rows {
		var fields []string
		for _, t := range row {
			fields = append(fields, strings.ReplaceAll("'"+t.Text+"'", "'NULL'", "NULL"))
		}
		values = append(values, "("+strings.Join(fields, ", ")+")")
	}
	return append([]string{
		fmt.Sprintf("CREATE TABLE %s (%s)", p.Name, strings.Join(columns, ", ")),
		fmt.Sprintf("INSERT INTO %s VALUES %s", p.Name, strings.Join(values, ", ")),
	}, indexes...)
}

// trial is a world in a database.
type trial struct {
	*rapid.T
	world
	handle *sql.DB
	// separator stands between a target and the name of a result.
	separator string
	want      chasetest.Bounds
	// mentioned lists the predicates of the written rules, and derived those of them that get results.
	mentioned, derived []logic.Predicate
	// warned is set by a warning, until the next verdict.
	warned bool
	// hasWarned is set by any.
	hasWarned bool
	// folder holds the world's files. Without any, it is empty.
	folder string
	// claimed counts the calls that gave no warning.
	claimed int
}

func (t *trial) must(err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (t *trial) run() {
	t.want = chasetest.Chase(slices.Concat(t.written, t.stored, t.meaning), chasetest.Questions(t.query)...)
	t.check()
	t.proves(t.Context(), t.reasoner(t.Context(), t.via, ""))
}

// check holds each call to what is wanted.
func (t *trial) check() {
	for _, statement := range t.setup {
		_, err := t.handle.Exec(statement)
		t.must(err)
	}
	for _, r := range t.written {
		for i, a := range append(slices.Concat(r.Head...), r.Body...) {
			if a.Predicate == logic.Equality() || a.Predicate == equality.SameAs() {
				continue
			}
			t.mentioned = append(t.mentioned, a.Predicate)
			if i < len(slices.Concat(r.Head...)) && len(r.Body) > 0 && !slices.Contains(t.derived, a.Predicate) {
				t.derived = append(t.derived, a.Predicate)
			}
		}
	}
	if t.text.Rules != "" { // the facts of a table are listed with just the columns that rules name
		t.mentioned = t.derived
	}
	ctx := t.Context()
	for _, via := range t.vias() {
		r := t.reasoner(ctx, via, "")
		t.verdict("Facts via "+string(via), t.mentioned, func(got *chasetest.Outcome) error { return t.facts(ctx, r, got) })
		t.verdict("Query via "+string(via), t.answer(), func(got *chasetest.Outcome) error { return t.answers(ctx, r, got) })
	}
	r := t.reasoner(ctx, t.via, "live")
	t.verdict("Compile", t.answer(), func(got *chasetest.Outcome) error { return t.compiled(ctx, r, got) })
	t.verdict("Query once saturated", t.answer(), func(got *chasetest.Outcome) error { return t.answers(ctx, r, got) })
	t.verdict("InstallViews", t.derived, func(got *chasetest.Outcome) error {
		names, err := r.InstallViews(ctx)
		if violations := "live" + t.separator + "violations"; slices.Contains(names, violations) {
			got.Inconsistent = t.hasRows("SELECT * FROM " + violations)
		}
		return t.results(err, "live", got)
	})
	t.verdict("Materialize", t.derived, func(got *chasetest.Outcome) error {
		_, err := t.reasoner(ctx, t.via, "kept").Materialize(ctx, rewritesql.MaterializeOptions{})
		return t.results(err, "kept", got)
	})
}

// vias returns the ways in which to ask: the world's own, or in a long run all.
func (t *trial) vias() []rewritesql.Via {
	if chasetest.IsLongRun(t) {
		return everyVia
	}
	return []rewritesql.Via{t.via}
}

func (t *trial) answer() []logic.Predicate { return []logic.Predicate{chasetest.Answer(t.query)} }

func (t *trial) asked() rewritesql.Query {
	return rewritesql.Text(cmp.Or(t.text.Query, t.query.String()))
}

func (t *trial) reasoner(ctx context.Context, via rewritesql.Via, into string) *rewritesql.Reasoner {
	db, err := rewritesql.Wrap(t.handle)
	t.must(err)
	r, err := rewritesql.Prepare(ctx, t.rules(), db, t.options(via, into))
	t.must(err)
	return r
}

func (t *trial) rules() *rewritesql.Rules {
	rules, err := rewritesql.ParseRules("test.dlgp", cmp.Or(t.text.Rules, chasetest.Text(t.written)))
	if t.axioms != "" {
		rules, err = rewritesql.ReadRules(filepath.Join(t.folder, "test.dlgp"), filepath.Join(t.folder, "axioms"))
	}
	t.must(err)
	return rules
}

func (t *trial) options(via rewritesql.Via, into string) rewritesql.Options {
	options := rewritesql.Options{Via: via, Into: into, MaxRules: 1000, Warn: func(*rewritesql.IncompleteError) { t.warned, t.hasWarned = true, true }}
	for _, name := range slices.Sorted(maps.Keys(t.files)) {
		options.Data = append(options.Data, filepath.Join(t.folder, name))
	}
	return options
}

// verdict holds what a call gives for some predicates to the chase.
func (t *trial) verdict(call string, about []logic.Predicate, gather func(*chasetest.Outcome) error) {
	var got chasetest.Outcome
	t.warned = false
	err := gather(&got)
	if errors.Is(err, rewriter.ErrTooManyRules) {
		t.Skip(err)
	}
	if err != nil && isTooLarge(err) && call != "Query via auto" {
		return // only a query is free to take another way
	}
	if _, ok := errors.AsType[*rewritesql.InconsistentError](err); ok {
		got.Inconsistent, err = true, nil
	}
	if err == nil {
		err = t.want.Only(func(p logic.Predicate) bool { return slices.Contains(about, p) }).Judge(got, !t.warned)
	}
	if err != nil {
		t.Fatalf("%s: %v", call, err)
	}
	if !t.warned {
		t.claimed++
	}
}

// isTooLarge reports whether rules do not fit one statement. Packing, which they then need, can make a recursion non-linear.
func isTooLarge(err error) bool {
	return strings.Contains(err.Error(), "subqueries nested too deep") || strings.Contains(err.Error(), "one statement cannot stop a recursion")
}

func (t *trial) addOnce(got *chasetest.Outcome, a logic.Atom) {
	if !got.Add(a) {
		t.Fatalf("%s came twice", a)
	}
}

func (t *trial) facts(ctx context.Context, r *rewritesql.Reasoner, got *chasetest.Outcome) error {
	for a, err := range r.Facts(ctx) {
		if err != nil {
			return err
		}
		if a.Predicate == equality.SameAs() { // the chase gives each fact with each name instead
			continue
		}
		isMentioned := func(p logic.Predicate) bool { return p.Name == a.Predicate.Name }
		if t.text.Rules == "" || slices.ContainsFunc(t.mentioned, isMentioned) {
			t.addOnce(got, a)
		}
	}
	return nil
}

func (t *trial) answers(ctx context.Context, r *rewritesql.Reasoner, got *chasetest.Outcome) error {
	answers, err := r.Query(ctx, t.asked())
	if err != nil {
		return err
	}
	for row, err := range answers.Rows() {
		if err != nil {
			return err
		}
		t.addOnce(got, logic.Atom{Predicate: chasetest.Answer(t.query), Args: slices.Clone(row[:len(t.query.Answer)])})
	}
	return nil
}

func (t *trial) compiled(ctx context.Context, r *rewritesql.Reasoner, got *chasetest.Outcome) error {
	statement, err := r.Compile(ctx, t.asked())
	if err != nil {
		return err
	}
	got.Inconsistent = statement.Violations != "" && t.hasRows(statement.Violations)
	return t.read(got, chasetest.Answer(t.query), statement.SQL, statement.Args...)
}

// results reads the derived predicates from a target, unless writing them failed.
func (t *trial) results(err error, into string, got *chasetest.Outcome) error {
	for _, p := range t.derived {
		if err == nil {
			err = t.read(got, p, "SELECT * FROM "+into+t.separator+p.Name)
		}
	}
	return err
}

func (t *trial) hasRows(query string) (found bool) {
	t.must(t.handle.QueryRow("SELECT EXISTS (" + query + ")").Scan(&found))
	return found
}

func (t *trial) read(got *chasetest.Outcome, p logic.Predicate, query string, args ...any) error {
	rows, err := t.handle.Query(query, args...)
	if err != nil {
		return fmt.Errorf("%w\n%s", err, query)
	}
	defer rows.Close()
	for rows.Next() {
		row := make([]logic.Term, max(p.Arity, 1)) // SQL has no table without columns
		var places []any
		for i := range row {
			places = append(places, &row[i].Text)
		}
		t.must(rows.Scan(places...))
		for i := range row {
			row[i] = chasetest.Plain(row[i])
		}
		t.addOnce(got, logic.Atom{Predicate: p, Args: row[:p.Arity]})
	}
	return rows.Err()
}

// proves asks for a proof of an entailed fact, or of the contradiction.
func (t *trial) proves(ctx context.Context, r *rewritesql.Reasoner) {
	var proof *rewritesql.Proof
	var err error
	t.warned = false
	lower := t.want.Only(func(p logic.Predicate) bool { return slices.Contains(t.derived, p) }).Lower
	goal := "the contradiction"
	switch keys := slices.Sorted(maps.Keys(lower.Facts)); {
	case lower.Inconsistent:
		proof, err = r.WhyInconsistent(ctx)
	case len(keys) > 0 && !t.want.Upper.Inconsistent:
		goal = lower.Facts[keys[t.choice%len(keys)]].String()
		proof, err = r.Why(ctx, goal)
	default:
		return
	}
	if err == nil {
		err = proof.WriteText(io.Discard)
	}
	if err != nil && (!t.warned || !errors.Is(err, rewritesql.ErrNotEntailed)) {
		t.Fatalf("proving %s: %v", goal, err)
	}
}

// A question's constant is pushed down to columns whose type cannot hold it.
func TestConstantsOfAnotherTypeReachNoColumn(t *testing.T) {
	emptied := emptiedPostgres(t)
	theory := chasetest.Parse(t, "a(X) :- b(X). a(m). b(1) :- b(X). ? :- a(m).")
	w := world{written: theory.Rules, query: theory.Queries[0], setup: []string{"CREATE TABLE b (v bigint)"}, via: rewritesql.Fixpoint}
	chasetest.Check(t, 1, func(t *rapid.T) { (&trial{T: t, world: w, handle: emptied(t), separator: "."}).run() })
}
