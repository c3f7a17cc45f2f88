package slip_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/slip"
	"github.com/rewritesql/rewrite-sql/internal/syntax/chasebench"
	"github.com/rewritesql/rewrite-sql/internal/syntax/dlgp"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

func TestSlips(t *testing.T) {
	for rule, want := range map[string]string{
		"p(OrderId) :- q(OrderID).":                      "did you mean OrderID?",
		"p(Id) :- q(ID).":                                "did you mean ID?",
		"p(Order_Id) :- q(OrderId).":                     "did you mean OrderId?",
		"p(Ctiy) :- q(City) | r(City).":                  "did you mean City?",
		"a(Customer), b(Custmer) :- q(Customer).":        "did you mean Customer?",
		"q(?title) -> p(?titel) .":                       "did you mean title?",
		"p(X) :- q(X, NULL), r(NULL).":                   "NULL starts with a capital",
		"p(a, TRUE).":                                    "write true",
		"?(X) :- p(X, False).":                           "write false",
		"s(x1, y) :- r(x1, x2).":                         "for a variable, write X1",
		"R(x1, x2) -> S(x1, y) .":                        "for a variable, write ?x1",
		"r(X) -> s(X, Y) .":                              "for a variable, write ?X",
		"p(x). a() :- b(). p(a) :- q(x). p(x) :- q(xy).": "",
		`p(X) :- axis(X, y). p("x") :- q("y").`:          "",
		"p(X, Y) :- q(X).":                               "",
		"p(X2), r(X12), s(Person2) :- q(X1, Person).":    "",
		"p(X12) :- q(X1_2).":                             "",
		"p(PersonB) :- q(PersonA).":                      "",
		"p(Game), r(Pid) :- q(Name, Cid).":               "",
		"p(Employee, Employer) :- q(Employee).":          "",
		"p(_) :- q(_), r(Any).":                          "",
		"p(X) :- q(X, true, null).":                      "",
		"q(?x, ?NULL) -> p(?X) .":                        "",
	} {
		parse := dlgp.Parse
		if chasebench.Sniff(rule) {
			parse = chasebench.Parse
		}
		theory, err := parse(&source.File{Name: "rules", Text: rule})
		if err != nil {
			t.Fatal(err)
		}
		got := slices.Concat(slip.Misspellings(theory), slip.Keywords(theory), slip.Ground(theory))
		if want == "" && got != nil || want != "" && (len(got) != 1 || !strings.Contains(got[0], want)) {
			t.Errorf("%s: got %q, want %q", rule, got, want)
		}
	}
}
