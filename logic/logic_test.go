package logic_test

import (
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/logic"
)

func TestRulesPrintAsTheyAreRead(t *testing.T) {
	for _, text := range []string{
		`p(Été, Xé) :- q(Été, Xé, V_x).`,
		`a(X), b(X) | c(X, Y) :- d(X).`,
		`! :- a(X), z().`,
		`! :- .`,
		`X = Y :- r(Z, X), r(Z, Y).`,
		`<http://e.org/p>(<true>, true, -1, 1.50, "a\"\n", "b"@en, "1"^^<http://e.org/t>, <_:b>, <a\u0020b>).`,
		`<urn:rewrite-sql:exists-1>(k).`,
	} {
		if got := chasetest.Parse(t, text).Rules[0].String(); got != text {
			t.Errorf("%s prints as %s", text, got)
		}
	}
}

func TestAVariableInLowerCasePrintsAsAVariable(t *testing.T) {
	for name, want := range map[string]string{"x": "V_x", "é": "V_é", "1": "V_1"} {
		if got := logic.Var(name).String(); got != want {
			t.Errorf("%s prints as %s, want %s", name, got, want)
		}
	}
}

func TestAQueryWithNoBranchStaysFalse(t *testing.T) {
	for _, answer := range [][]logic.Term{nil, {logic.Var("X")}} {
		text := (&logic.Query{Answer: answer}).String()
		if q := chasetest.Parse(t, text).Queries[0]; len(q.Branches) != 0 || len(q.Answer) != len(answer) {
			t.Errorf("%s is read as %#v", text, q)
		}
	}
}

func TestOriginsListsEachWrittenRuleOnce(t *testing.T) {
	first, second := &logic.Rule{}, &logic.Rule{}
	derived := &logic.Rule{Parents: []*logic.Rule{{Parents: []*logic.Rule{first, second}}, first}}
	if got := derived.Origins(); len(got) != 2 || got[0] != first || got[1] != second {
		t.Errorf("got %d origins, or in another order", len(got))
	}
}
