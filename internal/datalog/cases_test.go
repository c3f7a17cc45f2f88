package datalog_test

import (
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/syntax/dlgp"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

var update = flag.Bool("update", false, "write what the passes give into testdata")

// TestCases runs the files of testdata. Each has rules, and then the program after each of some passes.
func TestCases(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txtar")
	hasFired := map[string]bool{}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			p := parse(string(archive.Files[0].Data))
			if first := archive.Files[1].Name; first != "infer types" && first != "merge names" && first != "join on keys" && first != "read constants" {
				p = datalog.Pass("infer types")(p)
			}
			for i, section := range archive.Files[1:] {
				p = checkPass(t, section, p)
				archive.Files[i+1].Data = []byte(p.String())
				hasFired[section.Name] = true
			}
			if *update {
				if err := os.WriteFile(path, txtar.Format(archive), 0o644); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
	for _, name := range datalog.PassNames() {
		if !hasFired[name] && !strings.Contains(flag.Lookup("test.run").Value.String(), "/") {
			t.Errorf("no case shows the pass %s", name)
		}
	}
}

func checkPass(t *testing.T, want txtar.File, before *datalog.Program) *datalog.Program {
	t.Helper()
	run := datalog.Pass(want.Name)
	after := run(before)
	if after.String() == before.String() {
		t.Errorf("%s changes nothing", want.Name)
	}
	if after.String() != string(want.Data) && !*update {
		t.Errorf("%s gives\n%s\nwant\n%s", want.Name, after, want.Data)
	}
	for seed := range uint64(10) {
		if other := run(shuffled(before, seed)); !slices.Equal(outline(other), outline(after)) {
			t.Fatalf("with its bodies in another order, %s gives\n%s", want.Name, other)
		}
	}
	return after
}

// shuffled returns the program with the atoms of each body in a random order.
func shuffled(p *datalog.Program, seed uint64) *datalog.Program {
	random := rand.New(rand.NewPCG(seed, 0))
	var rules []*datalog.Rule
	for _, r := range p.Rules {
		own := *r
		own.Body = slices.Clone(r.Body)
		random.Shuffle(len(own.Body), func(i, j int) { own.Body[i], own.Body[j] = own.Body[j], own.Body[i] })
		rules = append(rules, &own)
	}
	return p.WithRules(rules)
}

// outline names the relations of each rule, in no order.
func outline(p *datalog.Program) []string {
	var rules []string
	for _, r := range p.Rules {
		var body []string
		for _, a := range r.Body {
			body = append(body, a.Relation.Name)
		}
		slices.Sort(body)
		rules = append(rules, r.Head.Relation.Name+" :- "+strings.Join(body, ", "))
	}
	slices.Sort(rules)
	return rules
}

var atomText = regexp.MustCompile(`(not )?(stored )?(\w+)\(([^)]*)\)`)

// parse reads a rule a line, with any conditions after a semicolon.
// A stored relation reads a table of integers, and given_P is the parameter P, and same links names. Three other lines are
//
//	% outputs p q
//	% iris table x/{} y/{}
//	% words table
func parse(text string) *datalog.Program {
	p := &datalog.Program{}
	relations := map[string]*datalog.Relation{}
	atoms := func(text string) []datalog.Atom {
		var found []datalog.Atom
		for _, match := range atomText.FindAllStringSubmatch(text, -1) {
			name, args := match[3], terms(match[4])
			if relations[name] == nil {
				relations[name] = newRelation(name, len(args), match[2] != "")
				relations[name].Links = name == "same"
			}
			found = append(found, datalog.Atom{Relation: relations[name], Args: args, Not: match[1] != ""})
		}
		return found
	}
	for line := range strings.Lines(strings.TrimSpace(text)) {
		switch words := strings.Fields(line); words[0] + " " + words[1] {
		case "% outputs":
			for _, name := range words[2:] {
				p.Outputs = append(p.Outputs, datalog.Output{Predicate: predicateOf(relations[name]), Relation: relations[name]})
			}
		case "% iris":
			for i, template := range words[3:] {
				relations[words[2]].Values[i].Shape = &datalog.Shape{Type: termtype.Of(logic.Name("x")), Texts: strings.Split(template, "{}"), Encoded: true}
			}
		case "% words":
			for i := range relations[words[2]].Values {
				relations[words[2]].Table.Columns[i].Type = value.Defined(value.Definition{Name: "word"}, "word")
			}
		default:
			head, body, _ := strings.Cut(line, ":-")
			heads := atoms(aggregateText.ReplaceAllString(head, "$2"))
			heads[0].Relation.Aggregates = aggregatesIn(head)
			body, conditions, _ := strings.Cut(body, ";")
			p.Rules = append(p.Rules, &datalog.Rule{Head: heads[0], Or: heads[1:], Body: withConditions(atoms(body), conditions)})
		}
	}
	return p
}

// withConditions adds those in DLGP to a body.
func withConditions(body []datalog.Atom, conditions string) []datalog.Atom {
	if conditions == "" {
		return body
	}
	bound := logic.Atom{Predicate: logic.Predicate{Name: "bound"}, Args: datalog.Variables(body...)}
	file, err := source.New("test.dlgp", "! :- "+bound.String()+","+conditions)
	if err != nil {
		panic(err)
	}
	theory, err := dlgp.Parse(file)
	if err != nil {
		panic(err)
	}
	return datalog.WithConditions(body, theory.Rules[0])
}

var aggregateText = regexp.MustCompile(`#(\w+)\((\w+)\)`)

func aggregatesIn(head string) []datalog.Aggregate {
	var found []datalog.Aggregate
	for i, argument := range strings.Split(head, ",") {
		if match := aggregateText.FindStringSubmatch(argument); match != nil {
			found = append(found, datalog.Aggregate{Column: i, Function: logic.AggregateFunction(match[1])})
		}
	}
	return found
}

func newRelation(name string, arity int, isStored bool) *datalog.Relation {
	if given, isParameter := strings.CutPrefix(name, "given_"); isParameter {
		return datalog.Parameter(given)
	}
	if !isStored {
		return &datalog.Relation{Name: name, Arity: arity}
	}
	table := &catalog.Table{Name: name, Columns: slices.Repeat([]catalog.Column{{Type: value.Type{Kind: value.Integer}}}, arity)}
	return datalog.Stored(table, name, []int{0, 1, 2}[:arity]...)
}

func terms(text string) []logic.Term {
	var found []logic.Term
	for word := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		switch {
		case value.IsWholeNumber(word):
			found = append(found, logic.Typed(word, logic.XSD+"integer"))
		case strings.Contains(word, "."):
			found = append(found, logic.Typed(word, logic.XSD+"decimal"))
		case word[0] >= 'a':
			found = append(found, logic.Name(word))
		default:
			found = append(found, logic.Var(word))
		}
	}
	return found
}

func TestTraceSeesThePassesThatChangeTheProgram(t *testing.T) {
	p := parse(`
		p(X, Y) :- stored e(X, Y).
		p(X, W) :- stored f(X, Y), p(Y, Z), p(Z, W).
		unused(X) :- p(X, X).
		% outputs p`)
	var seen []string
	var last *datalog.Program
	finished := datalog.ForTables(datalog.Compile(p, datalog.Goal{Trace: func(pass string, after *datalog.Program) {
		seen = append(seen, pass)
		last = after
	}}))
	if want := []string{"prune", "infer types", "pair joins"}; !slices.Equal(seen, want) {
		t.Errorf("got %q, want %q", seen, want)
	}
	if last.String() != finished.String() {
		t.Errorf("the trace ends with\n%s\nbut the program is\n%s", last, finished)
	}
}

func TestTraceIgnoresANewOrderOfRules(t *testing.T) {
	p := parse(`
		a(X) :- b(X), stored e(X, X).
		b(X) :- stored f(X, Y), stored g(Y).
		% outputs a b`)
	p.Outputs[1].Relation.Name = "a" // so that the order decides which is printed as a#2
	datalog.Compile(p, datalog.Goal{Trace: func(pass string, after *datalog.Program) {
		if pass != "infer types" {
			t.Errorf("%s is said to have made\n%s", pass, after)
		}
	}})
}

func TestSpellingsOfAnEquivalenceGetASymmetricStep(t *testing.T) {
	const linked, transitive = "t(X, Y) :- stored e(X, Y).\n", "t(X, Z) :- t(X, Y), t(Y, Z).\n"
	for rules, want := range map[string]bool{
		linked + transitive:                                                     false,
		linked + "t(Y, Z) :- t(X, Y), t(X, Z).\n":                               false,
		linked + transitive + "t(Y, X) :- t(X, Y).\n":                           true,
		linked + transitive + "t(A, B) :- stored e(B, A).\n":                    true,
		linked + transitive + "t(X, Y) :- u(Y, X).\nu(X, Y) :- t(X, Y).\n":      true,
		linked + "t(Y, X) :- t(X, Y).\nt(Y, Z) :- t(X, Y), t(X, Z).\n":          true,
		linked + "t(X, X) :- t(X, Y).\nt(Y, Z) :- t(X, Y), t(X, Z).\n":          true,
		transitive + "t(X, Y) :- stored mail(X, M), stored mail(Y, M).\n":       true,
		transitive + "t(X, Y) :- stored mail(X, M), stored other_mail(Y, M).\n": false,
	} {
		p := datalog.Compile(parse(rules+"% outputs t"), datalog.Goal{})
		closure := p.Outputs[0].Relation
		step, isClosure := datalog.ClosureStep(closure, p.ByHead()[closure])
		if got := isClosure && datalog.IsSymmetric(step, p.Rules); got != want {
			t.Errorf("%sbecomes\n%swhose step is symmetric: %v", rules, p, got)
		}
	}
}
