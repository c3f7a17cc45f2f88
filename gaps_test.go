package rewritesql_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

// outcome asks strictly, and returns the rows, "incomplete" or "inconsistent".
func (f firm) outcome(rules *rewritesql.Rules, query rewritesql.Query, options rewritesql.Options) string {
	f.Helper()
	db, err := rewritesql.Wrap(f.handle)
	f.must(err)
	r, err := rewritesql.Prepare(f.Context(), rules, db, options)
	f.must(err)
	answers, err := r.Query(f.Context(), query)
	if _, ok := errors.AsType[*rewritesql.IncompleteError](err); ok {
		return "incomplete"
	}
	if _, ok := errors.AsType[*rewritesql.InconsistentError](err); ok {
		proof, err := r.WhyInconsistent(f.Context())
		f.must(err)
		f.must(proof.WriteText(&strings.Builder{}))
		return "inconsistent"
	}
	f.must(err)
	var rows []string
	for row, err := range answers.Rows() {
		f.must(err)
		rows = append(rows, "("+briefly(row...)+")")
	}
	return strings.Join(rows, " ")
}

func TestWarningsAreGivenJustWhereNeeded(t *testing.T) {
	const (
		members  = "SELECT ?x { ?x a :C }"
		twoNames = "FunctionalObjectProperty(:r) ObjectPropertyAssertion(:r :a :b) "
		twoAges  = `FunctionalDataProperty(:age) DataPropertyAssertion(:age :a "1") `
	)
	onEachFirm(t, func(f firm) {
		_, err := f.handle.ExecContext(f.Context(), "CREATE TABLE nobody (id text); CREATE TABLE weight (id text, kg integer)")
		f.must(err)
		for _, c := range []struct {
			axioms, query, want string
			ignoreConstraints   bool
		}{
			{axioms: "SubClassOf(owl:Thing :A) SubClassOf(:A :nobody) DisjointClasses(:A :nobody)", query: members, want: "inconsistent"},
			{axioms: "SubClassOf(owl:Thing ObjectSomeValuesFrom(:r :C))", query: "ASK { ?x a :C }", want: "()"},
			{axioms: "SubClassOf(owl:Thing :C)", query: members, want: ""},
			{axioms: "SubClassOf(owl:Thing ObjectUnionOf(:A :C)) SubClassOf(:A owl:Nothing)", query: "ASK { ?x a :C }", want: "()"},
			{axioms: "SubClassOf(owl:Thing ObjectUnionOf(:A :C)) SubClassOf(:A owl:Nothing)", query: "ASK { ?x a :A }", want: ""},
			{axioms: "SubClassOf(owl:Thing :C) ClassAssertion(ObjectAllValuesFrom(:r :A) :a)", query: members, want: "(a)"},
			{axioms: "SubClassOf(owl:Thing :C) SubClassOf(:A ObjectOneOf(:a))", query: members, want: "(a)"},
			{axioms: "ReflexiveObjectProperty(:r) TransitiveObjectProperty(:r)", query: "SELECT ?x { ?x :r ?y }", want: ""},
			{axioms: twoNames + "ClassAssertion(:C :c)", query: members, want: "(c)"},
			{axioms: twoNames + "ObjectPropertyAssertion(:r :a :c) DifferentIndividuals(:b :c)", query: members, want: "inconsistent"},
			{axioms: twoNames, query: members, want: ""},
			{axioms: twoNames + "DifferentIndividuals(:a :b)", query: members, want: ""},
			{axioms: "FunctionalObjectProperty(:r) DifferentIndividuals(:a :b) ClassAssertion(:C :a)", query: members, want: "(a)"},
			{axioms: "SubClassOf(:A ObjectOneOf(:a :b)) ClassAssertion(:A :c)", query: members, want: ""},
			{axioms: `SubClassOf(:A DataMaxCardinality(2 :age)) ClassAssertion(:A :a) DataPropertyAssertion(:age :a "1")`, query: members, want: ""},
			{axioms: `SubClassOf(:A DataMaxCardinality(20 :age)) ClassAssertion(:A :a) DataPropertyAssertion(:age :a "1")`, query: members, want: "incomplete"},
			{axioms: twoAges, query: members, want: ""},
			{axioms: twoAges + `DataPropertyAssertion(:age :a "2")`, query: members, want: "inconsistent"},
			{axioms: "FunctionalDataProperty(:weight)", query: members, want: ""},
			{axioms: twoAges, query: members, want: "", ignoreConstraints: true},
		} {
			rules, err := rewritesql.ParseRules("test.ofn", "Prefix(:=<e:>) Ontology("+c.axioms+")")
			f.must(err)
			if got := f.outcome(rules, sparqlOf(c.query), rewritesql.Options{IgnoreConstraints: c.ignoreConstraints}); got != c.want {
				f.Errorf("%s\n%s: got %q, want %q", c.axioms, c.query, got, c.want)
			}
		}
	})
}

// No rule adds to the table extra, but an equality does.
func TestSQLOverAPlainTableIsJudgedToo(t *testing.T) {
	onEachFirm(t, func(f firm) {
		rules, err := rewritesql.ParseRules("test.dlgp", "<http://www.w3.org/2002/07/owl#sameAs>(E, 2) :- extra(E, nick, V).")
		f.must(err)
		if got := f.outcome(rules, rewritesql.SQL("SELECT emp FROM extra"), rewritesql.Options{}); !strings.Contains(got, "(2)") {
			f.Errorf("got %q", got)
		}
	})
}

func TestAScriptThatLooksForNoTablesSaysSo(t *testing.T) {
	for count, wantsWarning := range map[int]bool{10: false, 400: true} {
		var text strings.Builder
		for i := range count {
			fmt.Fprintf(&text, "p%d(X) :- source(X).\n", i)
		}
		rules, err := rewritesql.ParseRules("many.dlgp", text.String())
		if err != nil {
			t.Fatal(err)
		}
		r, err := rewritesql.Prepare(t.Context(), rules, nil, rewritesql.Options{})
		if err != nil {
			t.Fatal(err)
		}
		_, err = r.Script(t.Context())
		if _, warned := errors.AsType[*rewritesql.IncompleteError](err); warned != wantsWarning || !warned && err != nil {
			t.Errorf("%d predicates: %v", count, err)
		}
	}
}
