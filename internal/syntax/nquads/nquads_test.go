package nquads_test

import (
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/syntax/nquads"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

func fact(name string, args ...logic.Term) logic.Atom {
	return logic.Atom{Predicate: logic.Predicate{Name: name, Arity: len(args)}, Args: args}
}

func TestLines(t *testing.T) {
	a, none := logic.Name("e:a"), logic.Term{}
	for _, c := range []struct {
		fact  logic.Atom
		graph logic.Term
		want  string
	}{
		{fact("e:C", a), none, "<e:a> <" + rdf.Type + "> <e:C> ."},
		{fact("e:p", a, a), logic.Name("e:g"), "<e:a> <e:p> <e:a> <e:g> ."},
		{fact("e:p", a, logic.Typed("\"é\\\r\n", "")), none, `<e:a> <e:p> "\"é\\\r\n" .`},
		{fact("e:p", a, logic.Typed("7", "e:t")), none, `<e:a> <e:p> "7"^^<e:t> .`},
		{fact("e:p", a, logic.Term{Kind: logic.Literal, Text: "x", Language: "en"}), none, `<e:a> <e:p> "x"@en .`},
		{fact("e:p", rdf.Labelled("a b"), rdf.Labelled("a_20b")), none, "_:ba_20b <e:p> _:ba_5F20b ."},
	} {
		if got, err := nquads.Append(nil, c.fact, c.graph); err != nil || string(got) != c.want+"\n" {
			t.Errorf("%s: got %q, %v; want %s", c.fact, got, err, c.want)
		}
	}
}

func TestWhatRDFCannotSayIsRefused(t *testing.T) {
	a := logic.Name("e:a")
	for want, f := range map[string]logic.Atom{
		"is no triple":           fact("e:p", a, a, a),
		`"e:a b" is not a valid`: fact("e:p", a, logic.Name("e:a b")),
		`"knows" is not a valid`: fact("knows", a, a),
		`"Ann" is not a valid`:   fact("e:C", logic.Typed("Ann", "")),
	} {
		if _, err := nquads.Append(nil, f, logic.Term{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", f, err, want)
		}
	}
}
