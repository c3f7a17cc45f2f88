package rewritesql_test

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// hardAxioms go beyond guarded rules, and some calls do not use them in full. Each has rules that say all of it to the chase.
// There, same is equality, and every age is 10 or 30. A, B and R stand for predicates.
var hardAxioms = []struct{ axiom, meaning string }{
	{"FunctionalObjectProperty(<R>)", "same(Y, Z) :- R(X, Y), R(X, Z)."},
	{"InverseFunctionalObjectProperty(<R>)", "same(Y, Z) :- R(Y, X), R(Z, X)."},
	{"SameIndividual(<k> <m>)", "same(k, m)."},
	{"DifferentIndividuals(<k> <m>)", "! :- same(k, m)."},
	{"SubClassOf(<A> ObjectMaxCardinality(1 <R>))", "same(Y, Z) :- A(X), R(X, Y), R(X, Z)."},
	{"SubClassOf(<A> ObjectOneOf(<k> <m>))", "same(X, k) | same(X, m) :- A(X)."},
	{"SubClassOf(ObjectIntersectionOf(ObjectOneOf(<k>) ObjectOneOf(<m>)) <B>)", "B(k) :- same(k, m)."},
	{"SubClassOf(ObjectMinCardinality(2 <R>) <B>)", "B(X) | same(Y, Z) :- R(X, Y), R(X, Z)."},
	{"SubClassOf(<A> ObjectMinCardinality(2 <R>))", "R(X, E), R(X, F), differ(E, F) :- A(X). ! :- differ(X, Y), same(X, Y)."},
	{"SubClassOf(<A> ObjectMinCardinality(2 <R> ObjectOneOf(<k>)))", "! :- A(X)."},
	{"FunctionalDataProperty(<age>)", "! :- age(X, 10), age(X, 30)."},
	{"DataPropertyRange(<age> " + adultAges + ")", "! :- age(X, 10)."},
	{"SubClassOf(DataSomeValuesFrom(<age> " + adultAges + ") <B>)", "B(X) :- age(X, 30)."},
	{"SubClassOf(DataSomeValuesFrom(<age> " + adultAges + ") <B>)", "B(X) :- age(X, 30)."},
	{"DLSafeRule(Body(DataPropertyAtom(<age> Variable(<x>) Variable(<y>)) BuiltInAtom(<http://www.w3.org/2003/11/swrlb#lessThan> Variable(<y>) \"18\"^^xsd:integer)) " +
		"Head(ClassAtom(<B> Variable(<x>))))", "B(X) :- age(X, 10)."},
}

const adultAges = `DatatypeRestriction(xsd:integer xsd:minInclusive "18"^^xsd:integer)`

// Random rules get hard axioms, and data as facts, files and tables. Every call must
// give what the chase does with those axioms, or warn.
func TestNothingIsSilentlyIncomplete(t *testing.T) {
	for _, engine := range engines {
		t.Run(engine.name, func(t *testing.T) {
			emptied, folder := engine.open(t), t.TempDir()
			mattered, claimed := 0, 0
			chasetest.Check(t, engine.cases/2+2, func(t *rapid.T) {
				trial := &trial{T: t, world: rapid.Custom(worldWithAxioms).Draw(t, "world"), handle: emptied(t), separator: engine.separator, folder: folder}
				trial.writeFiles()
				trial.expectMore()
				trial.run()
				trial.runOtherCalls(t.Context(), rewritesql.Dialect(engine.name))
				claimed += trial.claimed
				without := chasetest.Chase(slices.Concat(trial.written, trial.stored))
				if trial.want.Only(trial.isMentioned).Judge(without.Only(trial.isMentioned).Lower, true) != nil {
					mattered++
				}
			})
			if mattered == 0 || claimed == 0 {
				t.Errorf("the axioms mattered in %d cases, and %d calls gave no warning", mattered, claimed)
			}
		})
	}
}

func worldWithAxioms(t *rapid.T) world {
	d := chasetest.Dice{T: t}
	c := chasetest.Cases(chasetest.Fragment{Small: true, Disjunction: d.OneIn(5)}).Draw(t, "case")
	w := world{written: c.Rules, query: c.Query, via: chasetest.Pick(d, everyVia...), choice: d.Roll(60), files: map[string]string{}}

	var axioms, meaning, facts []string
	for range chasetest.Pick(d, 1, 1, 2, 3) {
		names := strings.NewReplacer("<A>", "<a>", "A(", "a(", "<R>", "<r>", "R(", "r(", "<B>", "<b>", "B(", "b(")
		if d.OneIn(2) { // predicates that the rules know little or nothing of
			names = strings.NewReplacer("<A>", "<d>", "A(", "d(", "<R>", "<link>", "R(", "link(", "<B>", "<adult>", "B(", "adult(")
		}
		picked := chasetest.Pick(d, hardAxioms...)
		axioms = append(axioms, names.Replace(picked.axiom))
		meaning = append(meaning, names.Replace(picked.meaning))
	}
	for _, fact := range []string{"age(k, 10).", "age(k, 30).", "age(m, 30).", "link(k, k).", "link(k, m).", "link(m, m).", "r(k, k).", "r(k, m).", "d(k)."} {
		if name, _, _ := strings.Cut(fact, "("); strings.Contains(strings.Join(meaning, " "), name+"(") && !d.OneIn(3) {
			facts = append(facts, fact)
		}
	}
	if strings.Contains(strings.Join(meaning, " "), "same(") {
		nameLiterals(c)
	}
	w.axioms = "Ontology(\n" + strings.Join(axioms, "\n") + "\n)"
	w.meaning = chasetest.Parse(t, strings.Join(meaning, "\n")).Rules
	all := slices.Concat(c.Facts, chasetest.Parse(t, strings.Join(facts, "\n")).Rules)
	if d.OneIn(2) {
		about := chasetest.Pick(d, predicatesOf(slices.Concat(c.Rules, all))...)
		w.query = &logic.Query{Answer: numbered(about.Arity), Branches: [][]logic.Atom{{{Predicate: about, Args: numbered(about.Arity)}}}}
	}
	w.meaning = append(w.meaning, congruence(t, slices.Concat(c.Rules, all, w.meaning))...)
	w.place(d, all)
	return w
}

// nameLiterals turns a case's literals into names. In OWL a literal differs from every name, and the chase does not know that.
func nameLiterals(c chasetest.Case) {
	atoms := append(slices.Concat(c.Query.Branches...), logic.Atom{Args: c.Query.Answer})
	for _, r := range c.All() {
		atoms = slices.Concat(atoms, r.Body, slices.Concat(r.Head...))
	}
	for _, a := range atoms {
		for i, t := range a.Args {
			if t.Kind == logic.Literal {
				a.Args[i] = logic.Name("n" + t.Text)
			}
		}
	}
}

// place makes the facts of each predicate written ones, or rows of a file or of a table.
func (w *world) place(d chasetest.Dice, facts []*logic.Rule) {
	for _, p := range predicatesOf(facts) {
		own := slices.DeleteFunc(slices.Clone(facts), func(fact *logic.Rule) bool { return fact.Head[0][0].Predicate != p })
		where := chasetest.Pick(d, "written", "file", "table")
		if where == "written" || p.Arity == 0 {
			w.written = append(w.written, own...)
			continue
		}
		w.stored = append(w.stored, own...)
		var rows [][]logic.Term
		for _, fact := range own {
			rows = append(rows, fact.Head[0][0].Args)
		}
		if where == "table" {
			w.setup = append(w.setup, randomTable(d, p, rows)...)
		} else {
			w.files[p.Name+".csv"] = csvOf(append([][]logic.Term{numbered(p.Arity)}, rows...))
		}
	}
}

func csvOf(rows [][]logic.Term) string {
	var text strings.Builder
	for _, row := range rows {
		var fields []string
		for _, t := range row {
			fields = append(fields, t.Text)
		}
		text.WriteString(strings.Join(fields, ",") + "\n")
	}
	return text.String()
}

func numbered(arity int) []logic.Term {
	return []logic.Term{logic.Var("X"), logic.Var("Y"), logic.Var("Z")}[:arity]
}

func predicatesOf(rules []*logic.Rule) []logic.Predicate {
	var found []logic.Predicate
	for _, r := range rules {
		for _, a := range append(slices.Concat(r.Head...), r.Body...) {
			if !slices.Contains(found, a.Predicate) {
				found = append(found, a.Predicate)
			}
		}
	}
	return found
}

// congruence returns the rules that make same an equality for the predicates of some rules.
func congruence(t *rapid.T, rules []*logic.Rule) []*logic.Rule {
	same := logic.Predicate{Name: "same", Arity: 2}
	predicates := predicatesOf(rules)
	if !slices.Contains(predicates, same) {
		return nil
	}
	added := chasetest.Parse(t, "same(Y, X) :- same(X, Y).").Rules
	for _, p := range predicates {
		for i, old := range numbered(p.Arity) {
			replaced := numbered(p.Arity)
			replaced[i] = logic.Var("Other")
			added = append(added, &logic.Rule{
				Body: []logic.Atom{{Predicate: p, Args: numbered(p.Arity)}, {Predicate: same, Args: []logic.Term{old, replaced[i]}}},
				Head: [][]logic.Atom{{{Predicate: p, Args: replaced}}},
			})
		}
	}
	return added
}

func (t *trial) isMentioned(p logic.Predicate) bool { return slices.Contains(t.mentioned, p) }

func (t *trial) isInAxiom(p logic.Predicate) bool { return strings.Contains(t.axioms, "<"+p.Name+">") }

// expectMore adds the predicates that files and axioms bring. What only an axiom derives needs a
// result as much as what the rules do.
func (t *trial) expectMore() {
	for _, p := range predicatesOf(slices.Concat(t.stored, t.meaning)) {
		inAxiom := t.isInAxiom(p)
		if inAxiom || t.files[p.Name+".csv"] != "" {
			t.mentioned = append(t.mentioned, p)
		}
		if inAxiom && (p.Name == "b" || p.Name == "adult") {
			t.derived = append(t.derived, p)
		}
	}
}

func (t *trial) writeFiles() {
	files := map[string]string{"test.dlgp": chasetest.Text(t.written), "axioms": t.axioms}
	maps.Copy(files, t.files)
	for name, text := range files {
		t.must(os.WriteFile(filepath.Join(t.folder, name), []byte(text), 0o600))
	}
}

// runOtherCalls tries the calls that run does not: those that print SQL or rules, and Check.
func (t *trial) runOtherCalls(ctx context.Context, dialect rewritesql.Dialect) {
	offline := func(into string) *rewritesql.Reasoner {
		options := t.options(t.via, into)
		options.Dialect = dialect
		r, err := rewritesql.Prepare(ctx, t.rules(), nil, options)
		t.must(err)
		return r
	}
	t.verdict("Script", t.derived, func(got *chasetest.Outcome) error {
		return t.script(ctx, t.reasoner(ctx, t.via, "scripted").Script, "scripted", got)
	})
	t.verdict("ViewsSQL", t.derived, func(got *chasetest.Outcome) error {
		return t.script(ctx, t.reasoner(ctx, t.via, "printed").ViewsSQL, "printed", got)
	})
	t.verdict("Script without a database", t.derived, func(got *chasetest.Outcome) error {
		return t.script(ctx, offline("blind").Script, "blind", got)
	})
	t.verdict("ViewsSQL without a database", t.derived, func(got *chasetest.Outcome) error {
		// They may name tables that there are not, so they are run only if they claim to be complete.
		if _, err := offline("unseen").ViewsSQL(ctx); err != nil || t.warned {
			return err
		}
		return t.script(ctx, offline("unseen").ViewsSQL, "unseen", got)
	})
	t.verdict("Check", nil, func(*chasetest.Outcome) error {
		report, err := t.reasoner(ctx, t.via, "").Check(ctx)
		t.warned = report != nil && report.Gaps != nil
		return err
	})
	// A rewriting knows nothing of the files, and so merges no names in a predicate that only they have.
	inRules := predicatesOf(t.written)
	isRewritten := func(p logic.Predicate) bool {
		return t.isMentioned(p) && (slices.Contains(inRules, p) || t.isInAxiom(p))
	}
	t.verdict("Rewrite", lists.Filter(t.mentioned, isRewritten), func(got *chasetest.Outcome) error {
		datalog, err := t.rules().Rewrite(ctx, t.options(t.via, ""))
		if err != nil {
			return err
		}
		if slices.ContainsFunc(datalog, hasCondition) {
			return t.readBack(ctx, slices.Concat(datalog, t.stored), isRewritten, got)
		}
		*got = chasetest.Chase(slices.Concat(datalog, t.stored)).Only(isRewritten).Lower
		return nil
	})
}

func hasCondition(r *logic.Rule) bool {
	return slices.ContainsFunc(r.Body, func(a logic.Atom) bool { return a.Predicate.Condition != nil })
}

// readBack evaluates printed rules with the library, since the chase knows no conditions.
func (t *trial) readBack(ctx context.Context, datalog []*logic.Rule, isWanted func(logic.Predicate) bool, got *chasetest.Outcome) error {
	rules, err := rewritesql.ParseRules("rewritten.dlgp", chasetest.Text(datalog))
	t.must(err)
	handle := openForCase(t.T, "sqlite3", filepath.Join(t.folder, "empty.db"))
	db, err := rewritesql.Wrap(handle)
	t.must(err)
	r, err := rewritesql.Prepare(ctx, rules, db, rewritesql.Options{})
	t.must(err)
	for a, err := range r.Facts(ctx) {
		if err != nil {
			return err
		}
		if isWanted(a.Predicate) {
			got.Add(a)
		}
	}
	return nil
}

// clientCommand finds the lines of a script that only psql or sqlite3 understands.
var clientCommand = regexp.MustCompile(`(?m)^[.\\].*$`)

// script runs what a call prints, and reads the results.
func (t *trial) script(ctx context.Context, write func(context.Context) (string, error), into string, got *chasetest.Outcome) error {
	text, err := write(ctx)
	if err != nil {
		return err
	}
	conn, err := t.handle.Conn(ctx)
	t.must(err)
	if _, err = conn.ExecContext(ctx, clientCommand.ReplaceAllString(text, "")); err != nil {
		_, _ = conn.ExecContext(ctx, "ROLLBACK")
		_, _ = conn.ExecContext(ctx, "DETACH absent") // SQLite's stand-ins for missing tables, if there are any
	}
	t.must(conn.Close())
	if err != nil && strings.Contains(err.Error(), "the data violates") {
		return &rewritesql.InconsistentError{}
	}
	if violations := into + t.separator + "violations"; err == nil && regexp.MustCompile(`VIEW \S*violations`).MatchString(text) {
		got.Inconsistent = t.hasRows("SELECT * FROM " + violations)
	}
	return t.results(err, into, got)
}
