package dlgp

import (
	"strings"
	"testing"
)

func TestConditionsNegationAndAggregates(t *testing.T) {
	for text, want := range map[string]string{
		"h(X) :- p(X,Y), X<Y, X<=3, X>-1, Y>=.5, X!=a.": `h(X) :- p(X, Y), X < Y, X <= 3, X > -1, Y >= ".5"^^<xsd:decimal>, X != a.`,
		"h(M) :- p(N), M=N-1, N -1<2*N.":                "h(M) :- p(N), M = N - 1, N - 1 < 2 * N.",
		"h(X) :- p(X), (X+1)*2 > X-(1-X), (X < 2).":     "h(X) :- p(X), (X + 1) * 2 > X - (1 - X), X < 2.",
		"h(X) :- p(X), -X < 1, -abs(X) < - -1, -1 < X.": "h(X) :- p(X), -(X) < 1, -(abs(X)) < -(-1), -1 < X.",
		"h(X) :- p(X), X < <a>, <not> < X, X=<b>.":      "h(b) :- p(b), b < a, <not> < b.",
		"h(B) :- p(X), B = A * 2, X + 1 = A.":           "h(B) :- p(X), B = A * 2, X + 1 = A.",
		"h(X) :- p(X), (X < 1 | X > 2).":                "h(X) :- p(X), X < 1. h(X) :- p(X), X > 2.",
		"h(X) :- p(X), (X) = (a).":                      "h(a) :- p(a).",

		"h(X) :- p(X), lcase(X) = lcase(ucase(X)), lcase(X).": "h(X) :- p(X), lcase(X) = lcase(ucase(X)), lcase(X).",
		"@base <u:> h(X) :- p(X), abs(X) > 1.":                "<u:h>(X) :- <u:p>(X), abs(X) > 1.",

		"h(X) :- p(X), not q(X, _), -r(X), -(s(a)).": "h(X) :- p(X), not q(X, _), not r(X), not s(a).",
		"h(X) :- p(X), not(q(X)), not (r(X)).":       "h(X) :- p(X), not q(X), not r(X).",
		"h(X) :- not(X), not (a), not not(X).":       "h(X) :- not(X), not(a), not not(X).",
		"h(X) :- note(X), not = X.":                  "h(not) :- note(not).",
		"@prefix not: <u:> h(X) :- not:p(X).":        "h(X) :- <u:p>(X).",
		"[warn: w] ! :- not <u:p>().":                "! :- not <u:p>().",
		"?(X) :- p(Y), not q(X), X = Y.":             "?(X) :- p(X), not q(X).",

		"t(C, #sum(A), #count(A)) :- p(C, A).": "t(C, #sum(A), #count(A)) :- p(C, A).",
		"?(#max(A)) :- p(A).":                  "?(#max(A)) :- p(A).",
	} {
		for _, text := range []string{text, strings.ReplaceAll(want, "<xsd:", "<http://www.w3.org/2001/XMLSchema#")} {
			if theory, err := parse(text); err != nil {
				t.Errorf("%s: %v", text, err)
			} else if got := printed(theory); got != want {
				t.Errorf("%s\n got %s\nwant %s", text, got, want)
			}
		}
	}
}

func TestErrorsInConditionsNegationAndAggregates(t *testing.T) {
	for text, want := range map[string]string{
		"h(X) :- p(X), not q(X, Y).":             "f:1:19: Y gets no value, as a negated atom gives none",
		"h(X) :- p(X), X < Y.":                   "f:1:19: Y gets no value, as a comparison gives none",
		"h(X) :- p(X), X < _.":                   "f:1:19: _ gets no value",
		"h(X) :- p(X), M = N + 1.":               "f:1:19: N gets no value",
		"h(X) :- p(X), M = M + 1.":               "f:1:15: M gets no value",
		"?(X) :- p(X) | not q(X).":               "f:1:20: X gets no value",
		"not h(X) :- p(X).":                      "f:1:1: a head cannot be negated",
		"X < 1 :- p(X).":                         "f:1:1: a condition cannot stand in a head",
		"h(X + 1) :- p(X).":                      "f:1:5: an argument is a variable or a constant",
		"h(X) :- p(X), not X < 1.":               "f:1:15: only an atom can be negated",
		"h(X) :- p(X), -(q(X), r(X)).":           "f:1:15: only one atom can be negated",
		"h(X) :- p(X), ~q(X).":                   "f:1:15: a negated atom is written not p(X)",
		"h(X) :- p(X), 1 < X < 3.":               "f:1:21: a condition has one comparison",
		"h(X) :- p(X), X <> 3.":                  "f:1:17: write != for <>",
		"h(X) :- p(X), X != 2024-02-05.":         `f:1:20: a date needs quotes: "2024-02-05"`,
		"h(X) :- p(X, 2024-02-05).":              "f:1:14: a date needs quotes",
		"h(X) :- p(X), X in (1, 2).":             "f:1:17: write (X = 1 | X = 2) for",
		"h(X) :- p(X), X < 1 OR X > 2.":          "f:1:21: write | for or",
		"h(X) :- p(X), (q(X) and r(X)).":         "f:1:21: write a comma for and",
		"h(X) :- p(X), X is not null.":           "f:1:17: a variable is never NULL",
		"h(X) :- p(X), X not like 'a%'.":         "f:1:17: write strstarts",
		"h(X) :- p(X), upper(X) = a.":            "f:1:15: there is no function upper: write ucase",
		"h(COUNT(X)) :- p(X).":                   "f:1:3: an aggregate starts with #: write #count",
		`h(X) :- crm."Account"{id: X}.`:          "f:1:9: a table's name has no quotes",
		`h(X) :- "Order Details"(X).`:            "f:1:9: a table's name has no quotes",
		"h(X) :- p(X), X + 1.":                   "f:1:20: expected a comparison",
		"h(X) :- p(X), X > 1 -- why\n.":          "f:1:21: a comment starts with %",
		"h(X) :- p(X), foo(X) = 1.":              "f:1:15: there is no function foo",
		"h(X) :- p(X), LCASE(X) = a.":            "f:1:15: a function's name is in lower case",
		"h(X) :- p(X), abs(X, X) = 1.":           "f:1:15: the number of arguments of abs is 1, not 2",
		"h(#sum(Y)) :- p(X).":                    "f:1:8: Y is not in the body",
		"h(G, #sum(X)) :- p(X).":                 "f:1:1: G is not in the body",
		"h(#total(X)) :- p(X).":                  "there is no aggregate #total",
		"h(#sum(X + 1)) :- p(X).":                "f:1:8: #sum takes one variable",
		"h(N) :- p(X), N = #count(X).":           "an aggregate stands only among the arguments of a head",
		"h(X) :- p(#count(X)).":                  "an aggregate stands only among the arguments of a head",
		"h(#sum(X)), g(X) :- p(X).":              "a head with an aggregate is one atom",
		"h(#sum(X)) :- p(X) | q(X).":             "cannot have alternatives",
		"! :- 1 < " + strings.Repeat("(", 1000):  "limit of 500 levels",
		"! :- 1 < " + strings.Repeat("1+", 1000): "limit of 500 levels",
	} {
		if _, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50s: got %v, want %s", text, err, want)
		}
	}
}
