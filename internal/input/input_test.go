package input_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/sparql"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

const r2rml = `@prefix rr: <http://www.w3.org/ns/r2rml#> .
	[] rr:logicalTable [ rr:tableName "t" ] ; rr:subjectMap [ rr:template "e:{id}" ; rr:class <e:C> ] .`

func read(texts ...string) (*input.Rules, error) {
	var files []*source.File
	for i, text := range texts {
		files = append(files, &source.File{Name: fmt.Sprint("f", i+1), Text: text})
	}
	return input.ReadRules(files)
}

func mustRead(t *testing.T, texts ...string) *input.Rules {
	t.Helper()
	rules, err := read(texts...)
	if err != nil {
		t.Fatal(err)
	}
	return rules
}

func TestRuleFilesAreToldApart(t *testing.T) {
	for text, isRDF := range map[string]bool{
		`b(X) :- a(X).`:                     false,
		`a(?X) -> b(?X) .`:                  false,
		`Ontology(SubClassOf(<e:a> <e:b>))`: true,
		`<e:a> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <e:b> .`: true,
	} {
		rules := mustRead(t, text, `c(X) :- d(X).`)
		if all := rules.Theory.Rules; rules.IsRDF != isRDF || len(all) != 2 || all[0].Head[0][0].Predicate.LocalName() != "b" {
			t.Errorf("%s: got %v, RDF: %t", text, all, rules.IsRDF)
		}
	}
}

func TestRuleFilesThatDoNotFit(t *testing.T) {
	for want, texts := range map[string][]string{
		"give it with --map":              {r2rml},
		"has arity 2 here, but 1 at f1:1": {`p(a).`, `p(a, b).`},
	} {
		if _, err := read(texts...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestDataPropertiesAreFound(t *testing.T) {
	rules := mustRead(t, `Prefix(:=<e:>) Ontology(
		Declaration(DataProperty(:declared)) SubDataPropertyOf(:below :declared) DataPropertyRange(:ranged xsd:date)
		DataPropertyAssertion(:asserted :a "x") SubDataPropertyOf(:asserted :above) ObjectPropertyAssertion(:knows :a :b))`,
		`<e:typed> a <http://www.w3.org/2002/07/owl#DatatypeProperty> .`)
	var got []string
	for _, p := range rules.Theory.Valued {
		got = append(got, p.LocalName())
	}
	if slices.Sort(got); strings.Join(got, " ") != "above asserted below declared ranged typed" {
		t.Errorf("got %s", got)
	}
}

func TestQueriesAreToldApart(t *testing.T) {
	rules := mustRead(t, "@prefix e: <e:>\ne:p(e:a).")
	for text, want := range map[string]string{
		`?(X) :- e:p(X)`:                            "[[?(X) :- <e:p>(X).]]",
		`q(?X) <- p(?X) .`:                          "[[?(X) :- p(X).]]",
		`[q] ?(X) :- p(X). [q] ?(X) :- r(X).`:       "[[?(X) :- p(X) | r(X).]]",
		`SELECT ?X { ?X a <e:p> }`:                  "[[?(X) :- <e:p>(X).]]",
		`ASK { ?X a ?C VALUES ?C { <e:p> <e:q> } }`: "[[?(<e:p>) :- <e:p>(X). ?(<e:q>) :- <e:q>(X).]]",
		`p(a).`:                       "not a query",
		`?(X) :- p(X). ?(X) :- r(X).`: "a second query",
	} {
		q, err := rules.ReadQuery(&source.File{Name: "q", Text: text}, sparql.Options{})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint([]any{q.Patterns[0].Cases})
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestAQueryHasTheFirstPrefixesThatAreDeclared(t *testing.T) {
	rules := mustRead(t, "@rules\nb(X) :- a(X).", "@base <e:>\nc(X) :- b(X).")
	q, err := rules.ReadQuery(&source.File{Text: "?(X) :- c(X)"}, sparql.Options{})
	if err != nil || q.Patterns[0].Cases[0].String() != "?(X) :- <e:c>(X)." {
		t.Errorf("got %v, %v", q, err)
	}
}

func TestMappingsAreToldApart(t *testing.T) {
	for _, text := range []string{
		r2rml,
		"[MappingDeclaration] @collection [[\nmappingId m\ntarget <e:{id}> a <e:C> .\nsource SELECT id FROM t\n]]",
		"-- predicate: <e:C>\nSELECT id FROM t;",
	} {
		path := filepath.Join(t.TempDir(), "mapping")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		assertions, err := input.ReadMappings(source.Reader{}, []string{path})
		if err != nil || len(assertions) != 1 {
			t.Fatalf("%s: got %v, %v", text, assertions, err)
		}
		if class, _ := assertions[0].Predicate.Constant(); class.Text != "e:C" {
			t.Errorf("%s: got the class %s", text, class)
		}
	}
}

func TestEachPlainValueGetsOneSpelling(t *testing.T) {
	rules := mustRead(t, `p(sales, 7.0, 1.50). p("sales", "7", 1.5).`).Theory.Rules
	for keepKinds, wantSame := range map[bool]bool{false: true, true: false} {
		respelled := input.ConstantsOf(rules, keepKinds).Respell(rules)
		if same := respelled[0].String() == respelled[1].String(); same != wantSame {
			t.Errorf("keeping kinds: %t: got %v", keepKinds, respelled)
		}
	}
}

func TestTwoRewritingsDoNotShareAHelper(t *testing.T) {
	_, err := read(`<urn:rewrite-sql:exists-1>(X) :- a(X).`, `b(X) :- <urn:rewrite-sql:exists-1>(X).`)
	if err == nil || !strings.Contains(err.Error(), "f2:1:1: <urn:rewrite-sql:exists-1> is a helper in f1 too") {
		t.Errorf("got %v", err)
	}
}
