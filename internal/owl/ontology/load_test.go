package ontology

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

func functional(axioms string) string { return "Prefix(:=<http://e/>) Ontology(\n" + axioms + ")" }

func inTurtle(triples string) string {
	return `PREFIX : <http://e/> PREFIX owl: <http://www.w3.org/2002/07/owl#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>` + "\n" + triples
}

func load(texts ...string) (*logic.Theory, error) {
	var files []*source.File
	for _, text := range texts {
		files = append(files, &source.File{Name: filepath.Join("nowhere", "t"), Text: text})
	}
	loaded, err := Load(files)
	if err != nil {
		return nil, err
	}
	return loaded.Theory, nil
}

var (
	namespace = regexp.MustCompile(`<http[^>]*[/#](\w+)>`)
	helper    = regexp.MustCompile(`<urn:rewrite-sql:owl-(\w+-\w*)[^>]*>`)
)

func sortedRules(theory *logic.Theory) []string {
	var lines []string
	for _, r := range theory.Rules {
		lines = append(lines, r.String())
	}
	slices.Sort(lines)
	return lines
}

// summary writes the rules with short names, and then what each gap affects.
func summary(theory *logic.Theory) string {
	lines := sortedRules(theory)
	for _, gap := range theory.Gaps {
		switch {
		case gap.AffectsAll || slices.Contains(gap.Affects, logic.Equality()):
			lines = append(lines, "gap[all]")
		case slices.Contains(gap.Needs, logic.Equality()):
			lines = append(lines, fmt.Sprint("gap-beside-equality", gap.Affects))
		default:
			lines = append(lines, fmt.Sprint("gap", gap.Affects))
		}
	}
	return helper.ReplaceAllString(namespace.ReplaceAllString(strings.Join(lines, " "), "$1"), "$1")
}

var translations = [][2]string{
	{functional(`SubClassOf(:A ObjectSomeValuesFrom(:r ObjectIntersectionOf(:B ObjectHasValue(:s :c))))`), `r(X, Y), B(Y), s(Y, c) :- A(X).`},
	{functional(`SubClassOf(ObjectUnionOf(:A ObjectHasSelf(:r)) :C)`), `C(X) :- A(X). C(X) :- r(X, X).`},
	{functional(`SubClassOf(owl:Thing ObjectAllValuesFrom(:r :A))`), `A(Y) :- r(X, Y).`},
	{functional(`SubClassOf(:A ObjectUnionOf(ObjectComplementOf(:B) ObjectAllValuesFrom(:r :C)))`), `C(Y) :- A(X), B(X), r(X, Y).`},
	{functional(`SubClassOf(ObjectOneOf(:a :b) :A) SubClassOf(:A ObjectOneOf(:a :b))`), `A(a). A(b). X = a | X = b :- A(X).`},
	{functional(`DisjointUnion(:A :B :C)`), `! :- B(X), C(X). A(X) :- B(X). A(X) :- C(X). B(X) | C(X) :- A(X).`},
	{functional(`ReflexiveObjectProperty(:r) AsymmetricObjectProperty(:s)`), `! :- s(X, Y), s(Y, X). r(X, X) :- Thing(X).`},
	{functional(`SubObjectPropertyOf(:r owl:topObjectProperty) SubClassOf(owl:Nothing :A)`), ``},
	{functional(`SubClassOf(:A ObjectExactCardinality(1 :r))`), `r(X, Y) :- A(X). Y = Z :- A(X), r(X, Y), r(X, Z).`},
	{functional(`SubClassOf(:A ObjectMinCardinality(20 :r)) DifferentIndividuals(:a :b)`), `! :- a = b. r(X, Y) :- A(X). gap-beside-equality[]`},
	{functional(`SubClassOf(ObjectMinCardinality(20 :r) :A)`), `gap[A]`},
	{functional(`SubClassOf(ObjectMinCardinality(2 :r) :A)`), `counted-r(X, Y) | A(X) :- r(X, Y). Y = Z :- counted-r(X, Y), counted-r(X, Z).`},
	{functional(`SameIndividual(:b :a) DifferentIndividuals(:a :b)`), `! :- a = b. a = b.`},
	{functional(`DataPropertyRange(:p xsd:int) SubClassOf(DataSomeValuesFrom(:p xsd:int) :A)`),
		`! :- p(X, Y), within(Y, complement(int)) = true. A(X) :- p(X, Y).`},
	{functional(`SubClassOf(DataSomeValuesFrom(:p :d) :A) DatatypeDefinition(:d DataOneOf("x"))`), `A(X) :- p(X, Y), within(Y, oneof("x")) = true.`},
	{functional(`SubClassOf(DataSomeValuesFrom(:p :d) :A)`), `gap[A]`},
	{functional(`SubClassOf(DataSomeValuesFrom(:p :d) :A) DatatypeDefinition(:d DataComplementOf(:d))`), `gap[A]`},
	{functional(`SubClassOf(:A DataSomeValuesFrom(:p xsd:int)) DataPropertyRange(:p xsd:integer)`),
		`! :- p(X, Y), within(Y, complement(integer)) = true. p(X, Y) :- A(X).`},
	{functional(`SubClassOf(:A DataExactCardinality(2 :p xsd:boolean))`), `p(X, false) :- A(X). p(X, true) :- A(X).`},
	{inTurtle(`:d a rdfs:Datatype ; owl:oneOf (1) . :p rdfs:range :d .`), `! :- p(X, Y), within(Y, complement(oneof(1))) = true.`},
	{functional(`ClassAssertion(ObjectSomeValuesFrom(:r :A) _:n)`), `r(X, Y), A(Y) :- then-r(X). Thing(<_:f1-n>). then-r(<_:f1-n>).`},
	{functional(`DLSafeRule(Body(DataPropertyAtom(:p Variable(:x) Variable(:n)) BuiltInAtom(:odd Variable(:n))) Head(ClassAtom(:A Variable(:x))))`), `gap[A]`},
	{inTurtle(`:A a owl:Class ; rdfs:label "A" ; :note "x" . :a a :A ; rdfs:label "a" ; :p [] .`), `p(a, <_:f1--1>). A(a). label(a, "a").`},
	{inTurtle(`:note a owl:AnnotationProperty ; rdfs:domain :A . :p rdfs:domain :B . :B :p :c .`), `B(X) :- p(X, Y). p(B, c).`},
	{inTurtle(`:A owl:unionOf (:B) .`), `A(X) :- B(X). B(X) :- A(X).`},
	{inTurtle(`:A rdfs:subClassOf [ owl:someValuesFrom :B ] .`), `gap[all] gap[all]`},
	{inTurtle(`:A rdfs:subclassOf :B .`), `gap[all]`},
	{inTurtle(`_:c owl:complementOf _:c .`), `gap[all]`},
	{inTurtle(`:p rdfs:subPropertyOf rdfs:subClassOf .`), `gap[all]`},
}

func TestTranslation(t *testing.T) {
	words := func(s string) []string { return slices.Sorted(strings.SplitSeq(s+" ", ". ")) }
	for _, c := range translations {
		theory, err := load(c[0])
		if err != nil {
			t.Errorf("%s: %v", c[0], err)
		} else if got := summary(theory); !slices.Equal(words(got), words(c[1])) {
			t.Errorf("%s\n got %s\nwant %s", c[0], got, c[1])
		}
	}
}

func zoo(t testing.TB) []string {
	var texts []string
	for _, name := range []string{"zoo.ofn", "zoo.owx", "zoo.ttl", "zoo.rdf"} {
		f, err := source.Reader{}.Read(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, f.Text)
	}
	return texts
}

func TestEverySyntaxGivesTheSameRules(t *testing.T) {
	var want []string
	for i, text := range zoo(t) {
		theory, err := load(text)
		if err != nil {
			t.Fatal(err)
		}
		got := sortedRules(theory)
		if i == 0 {
			want = got
		}
		if !Sniff(text) || !slices.Equal(got, want) || len(theory.Gaps) != 0 ||
			!slices.Contains(theory.Declared, logic.Predicate{Name: "http://e/Unused", Arity: 1}) {
			t.Errorf("file %d gives %s, and declares %v", i, summary(theory), theory.Declared)
		}
	}
}

func TestFilesShareDeclarationsButNotBlankNodes(t *testing.T) {
	theory, err := load(inTurtle(`_:n a :A . :p rdfs:range :D .`), functional(`Declaration(Datatype(:D)) ClassAssertion(:A _:n)`))
	if want := `A(<_:f1-n>). A(<_:f2-n>). gap[]`; err != nil || summary(theory) != want {
		t.Errorf("got %s, %v; want %s", summary(theory), err, want)
	}
}

func TestRulesStayFewWhereExpressionsAreSharedOrWide(t *testing.T) {
	shared, wide := ":A owl:equivalentClass _:c0 . _:c60 owl:complementOf :B .", ""
	for i := range 60 {
		shared += fmt.Sprintf(" _:c%d owl:unionOf ([owl:onProperty :r; owl:someValuesFrom _:c%d] [owl:onProperty :s; owl:allValuesFrom _:c%[2]d]) .", i, i+1)
	}
	for i := range 1000 {
		wide += fmt.Sprintf(" :C%d", i)
	}
	for _, text := range []string{inTurtle(shared), functional("DisjointClasses(" + wide + ")")} {
		if theory, err := load(text); err != nil || len(theory.Rules) > 20000 {
			t.Errorf("%.200s: %v, or too many rules", text, err)
		}
	}
}

func TestErrors(t *testing.T) {
	deep, wide := ":A rdfs:subClassOf _:c0 .", ""
	for i := range 1001 {
		deep += fmt.Sprintf(" _:c%d owl:complementOf _:c%d .", i, i+1)
		wide += fmt.Sprintf(" :C%d", i)
	}
	for _, c := range [][2]string{
		{functional(`SubClassOf(:A)`), "t:2:1: SubClassOf lacks a class"},
		{functional(`SubClassOf(:A :B :C)`), "t:2:18: SubClassOf has too many arguments"},
		{functional(`SubclassOf(:A :B)`), "expected an axiom, found SubclassOf"},
		{functional(`SubClassOf(:A "b")`), `expected a class, found "b"`},
		{functional(`SubClassOf(:A ObjectMinCardinality(-1 :r))`), "not negative"},
		{functional(`ClassAssertion(:A Variable(:x))`), "only stand in an atom"},
		{functional(strings.Repeat("ObjectComplementOf(", 600)), "limit of 500 levels"},
		{functional("SubClassOf(:A ObjectUnionOf(" + wide + "))"), "limit of 1000 atoms"},
		{inTurtle(deep), "limit of 500 levels"},
		{`<Ontology xmlns="http://www.w3.org/2002/07/owl#"><Declaration><Class abbreviatedIRI="x:A"/></Declaration></Ontology>`, `prefix "x:"`},
		{"Prefix: : <http://e/>\nClass: A", "Manchester syntax is not supported"},
	} {
		if _, err := load(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.100s: got %v, want %s", c[0], err, c[1])
		}
	}
}

func TestSniff(t *testing.T) {
	for want, texts := range map[bool][]string{
		true: {
			"<http://e/s> <http://e/p> 1 .", "<s><p><o>.", "# data\n_:a <p> _:b .", "@prefix p: <x> .\np:a a p:B .", "@prefix p: <x> .",
			"[] a <C> .", "[ <p> 1 ] .", "(<a> (1)) <p> 1 .", "prefix p: <x>", "<!-- c --><a/>", "<rdf:RDF\n xmlns:rdf='x'/>", "Ontology( )", "@prefix : <x>.\n:a\n # c\n :b :c.",
		},
		false: {
			"", "% <a> <b> <c> .", "@prefix p: <x>\np:q(X) :- p:r(X).", "@prefix p: <x> .\n<q>(a).", "<http://e/p>(X) :- <q>(X).", "<p> (a).",
			"[a rule] p(a).", "[r:1] <p>(a).", "[] <p>(a).", "[<p>(X), q(X)] :- r(X).", "@prefix p: <x>\n@facts\np(a).", "<a> = <b>.", "<p> :- q(a).",
			"Ontology(?X) -> Prefix(?X) .", "prefix(<a>).", "base (<a>).", "@prefix p: <x> .\n[r1] p:q(a).",
			"(p(X), q(X)) | r(X) :- s(X).", "@prefix p: <x>\n( p{a: X} ) | r(X) :- s(X).",
		},
	} {
		for _, text := range texts {
			if Sniff(text) != want {
				t.Errorf("Sniff(%q) is not %v", text, want)
			}
		}
	}
}

func fuzzLoad(f *testing.F, seeds ...string) {
	for _, text := range seeds {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(strings.ToLower(text), "import") {
			t.Skip("would read other files")
		}
		theory, err := load(text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), filepath.Join("nowhere", "t:")) {
				t.Errorf("an error without a place: %v", err)
			}
			return
		}
		for _, r := range theory.Rules {
			for _, a := range append(slices.Concat(r.Head...), r.Body...) {
				if len(a.Args) != a.Predicate.Arity || r.Position.Line == 0 {
					t.Errorf("a malformed rule: %v", r)
				}
			}
		}
	})
}

func seeds(s syntax) []string {
	var texts []string
	for _, c := range translations {
		if syntaxOf(c[0]) == s {
			texts = append(texts, c[0])
		}
	}
	return texts
}

func FuzzFunctional(f *testing.F) { fuzzLoad(f, append(seeds(functionalSyntax), zoo(f)[0])...) }
func FuzzOWLXML(f *testing.F)     { fuzzLoad(f, zoo(f)[1]) }
func FuzzRDF(f *testing.F)        { fuzzLoad(f, append(seeds(turtleSyntax), zoo(f)[2])...) }
