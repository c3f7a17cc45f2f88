package ontology

import (
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owlfs"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owlrdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

func TestTriplesSayWhatTheAxiomsDo(t *testing.T) {
	f := &source.File{Name: "zoo", Text: zoo(t)[0]}
	doc, err := owlfs.Parse(f)
	if err != nil {
		t.Fatal(err)
	}
	doc.Axioms = slices.DeleteFunc(doc.Axioms, func(a owl.Axiom) bool { return a.Op == owl.Rule })
	triples := owlrdf.Triples(doc)
	var rules [2][]string
	for i, p := range []part{{Document: doc}, {owlrdf.Header(f, triples), triples}} {
		o, err := translate([]part{p}, nil)
		if err != nil {
			t.Fatal(err)
		}
		rules[i] = sortedRules(o.Theory)
	}
	if len(rules[0]) == 0 || !slices.Equal(rules[0], rules[1]) {
		t.Errorf("the axioms give\n%s\nand their triples\n%s", strings.Join(rules[0], "\n"), strings.Join(rules[1], "\n"))
	}
}

func TestOnlyWhatIsNoFactIsStated(t *testing.T) {
	o, err := Load([]*source.File{{Name: "t", Text: `@prefix : <e:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
		:C a owl:Class ; :note "of the class" . _:x a :C ; :note "of data" ; :p 1 . :o a owl:Ontology, :Vocabulary .`}})
	if err != nil {
		t.Fatal(err)
	}
	triples, err := o.Triples()
	var objects []string
	for _, triple := range triples {
		objects = append(objects, owlrdf.Short(triple.Object.Text))
	}
	if want := []string{"owl:Class", "of the class", "owl:Ontology", "e:Vocabulary"}; err != nil || !slices.Equal(objects, want) {
		t.Errorf("got %q and %v", objects, err)
	}
	for p, want := range map[logic.Predicate]bool{
		{Name: "e:note", Arity: 2}: true, {Name: "e:Vocabulary", Arity: 1}: true, {Name: "e:p", Arity: 2}: false, {Name: "e:C", Arity: 1}: false,
	} {
		if o.MayState(p) != want {
			t.Errorf("%s: not %t", p, want)
		}
	}
}
