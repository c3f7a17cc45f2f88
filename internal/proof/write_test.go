package proof

import (
	"bytes"
	"encoding/json"
	"html"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/logic"
)

func campus(t *testing.T) question {
	return ask(t, `takes(X, Y), course(Y) :- graduate(X).
		[enrolled] student(X) :- takes(X, Y), course(Y).
		staff(X) | host(X, H) :- student(X), badge(X, B).
		! :- staff(X), student(X).
		guest(X) :- host(X, H), open(campus).
		open(campus).`, "graduate(ann). badge(ann, null).", "guest(ann)")
}

func expectText(t *testing.T, q question, want string) {
	t.Helper()
	if got := "\n" + text(t, q.prove(t)); got != want {
		t.Errorf("got%s\nwant%s", got, want)
	}
}

func TestWriteText(t *testing.T) {
	expectText(t, campus(t), `
guest(ann)
│  in every case of staff(X) | host(X, H) :- student(X), badge(X, B).    test.dlgp:3
│  with X = ann, B = NULL
├─ [1] student(ann)
│  │  by [enrolled] student(X) :- takes(X, Y), course(Y).    test.dlgp:2
│  │  with X = ann, Y = some course#1
│  └─ takes(ann, some course#1), course(some course#1)
│     │  by takes(X, Y), course(Y) :- graduate(X).    test.dlgp:1
│     │  with X = ann
│     │  where course#1 is some Y such that takes(ann, Y), course(Y)
│     └─ graduate(ann)    table graduate
├─ badge(ann, NULL)    table badge
├─ case 1: staff(ann)
│  └─ contradiction
│     │  violates ! :- staff(X), student(X).    test.dlgp:4
│     │  with X = ann
│     ├─ staff(ann)    assumed in case 1
│     └─ student(ann)    see [1]
└─ case 2: host(ann, some value#1)
   │  where value#1 is some H such that host(ann, H)
   └─ guest(ann)
      │  by guest(X) :- host(X, H), open(campus).    test.dlgp:5
      │  with X = ann, H = some value#1
      ├─ host(ann, some value#1)    assumed in case 2
      └─ open(campus)    stated in test.dlgp:6
`)
}

func TestHelpersAndUnwrittenRulesAreSplicedOut(t *testing.T) {
	q := ask(t, `@prefix h: <`+logic.HelperNamespace+`>
		[head] chair(X) :- person(X), h:heads(X).
		[shared] h:heads(X) :- headOf(X, Y), unit(Y).
		unit(X) :- department(X).`, "person(ann). headOf(ann, maths). department(maths).", "chair(ann)")
	q.rules[0].Text, q.rules[1].Text, q.rules[2].Position = "", "", logic.Position{}
	expectText(t, q, `
chair(ann)
│  by [head]    test.dlgp:2
│  using [shared]    test.dlgp:3
├─ person(ann)    table person
├─ headOf(ann, maths)    table headOf
└─ department(maths)    table department
`)
}

func TestCasesOverHelpersNameNoHelper(t *testing.T) {
	q := ask(t, `@prefix h: <`+logic.HelperNamespace+`>
		h:secret1(X) | h:secret2(X, Y) :- p(X).
		h:secret3(X) :- h:secret1(X).
		h:secret3(X) :- h:secret2(X, Y).
		g(X) :- h:secret3(X).`, "p(a).", "g(a)")
	for _, r := range q.rules {
		r.Text = "" // as in a translation
	}
	if got := text(t, q.prove(t)); strings.Contains(got, "secret") || !strings.Contains(got, "case 2") {
		t.Errorf("got\n%s", got)
	}
}

func TestDeepProofContinuesAtTheMargin(t *testing.T) {
	got := text(t, ask(t, lines(20, "p{j}(X) :- p{i}(X)."), "p0(a).", "p20(a)").prove(t))
	if !strings.Contains(got, "p8(a)    see [1]\n\n[1] p8(a)\n") || !strings.HasSuffix(got, "p0(a)    table p0\n") {
		t.Errorf("got\n%s", got)
	}
}

func TestWriteJSON(t *testing.T) {
	var out bytes.Buffer
	var got struct{ Steps []entry }
	if err := campus(t).prove(t).WriteJSON(&out); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(out.Bytes(), &got); err != nil {
		t.Fatal(err)
	}
	root := got.Steps[0]
	student, closing := got.Steps[root.Premises[0]-1], got.Steps[root.Cases[0].Premises[0]-1]
	if !slices.Equal(root.Facts, []string{"guest(ann)"}) || student.Rule.Label != "enrolled" || student.Rule.Line != 2 ||
		!closing.Contradiction || !slices.Contains(closing.Premises, student.ID) {
		t.Errorf("got %s", &out)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	q := campus(t)
	q.rows[0].Source = "\"]; x -> y \\N &lt; \x1b\n" + strings.Repeat("é", 20_000)
	const want = `"]; x -> y \N &lt; \x1b\né`
	p := q.prove(t)
	if !strings.Contains(text(t, p), want) {
		t.Errorf("the text lacks %s", want)
	}

	var graph bytes.Buffer
	if err := p.WriteDot(&graph); err != nil {
		t.Fatal(err)
	}
	if _, err := exec.LookPath("dot"); err != nil {
		t.Skip("Graphviz is not installed")
	}
	dot := exec.CommandContext(t.Context(), "dot", "-Tsvg")
	dot.Stdin = &graph
	picture, err := dot.CombinedOutput()
	if err != nil || !strings.Contains(html.UnescapeString(string(picture)), want) {
		t.Errorf("%v: the picture lacks %s", err, want)
	}
}
