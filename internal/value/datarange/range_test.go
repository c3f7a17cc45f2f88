package datarange_test

import (
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/internal/value/expr"
	"github.com/rewritesql/rewrite-sql/internal/value/valuetest"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/logic"
)

func TestMain(m *testing.M) { valuetest.Main(m) }

const prefixes = `@prefix xsd: <http://www.w3.org/2001/XMLSchema#> @prefix owl: <http://www.w3.org/2002/07/owl#>
	@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> `

func written(t *testing.T, text string) *logic.Expression {
	t.Helper()
	return chasetest.Parse(t, prefixes+"! :- p(X), within(X, "+text+") = true.").Rules[0].Body[1].Predicate.Condition.Operands[1]
}

func parse(t *testing.T, text string) *datarange.Range {
	t.Helper()
	r, err := datarange.Parse(written(t, text))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return r
}

const plenty = datarange.Plenty

var examples = []struct {
	text   string
	size   int
	values string
}{
	{`intersection(byte, unsignedInt)`, 128, ""},
	{`intersection(nonNegativeInteger, nonPositiveInteger)`, 1, "0"},
	{`restricted(integer, minExclusive, 1.5, maxExclusive, 4)`, 2, "2 3"},
	{`restricted(decimal, minExclusive, 1, maxExclusive, 2)`, plenty, ""},
	{`intersection(restricted(owl:real, minInclusive, 1, maxInclusive, 1), complement(integer))`, 0, ""},
	{`intersection(owl:rational, complement(decimal))`, plenty, ""},
	{`intersection(integer, complement(decimal))`, 0, ""},
	{`oneof(0.5, "1/2"^^owl:rational, "1/3"^^owl:rational, "03"^^xsd:int, 3, "3")`, 4, "3 1/3 0.5 03"},
	{`intersection(integer, union(double, string))`, 0, ""},
	{`restricted(float, minExclusive, "0"^^xsd:float, maxExclusive, "1.4e-45"^^xsd:float)`, 0, ""},
	{`restricted(float, minInclusive, 0, maxInclusive, 0)`, 2, "-0 0"},
	{`restricted(float, minInclusive, "0.1"^^xsd:float, maxExclusive, "0.10000002"^^xsd:float)`, 2, "0.1 0.10000001"},
	{`restricted(double, minExclusive, "1.7976931348623157e308"^^xsd:double)`, 1, "INF"},
	{`intersection(double, complement(restricted(double, minInclusive, "-INF"^^xsd:double)))`, 1, "NaN"},
	{`restricted(double, maxExclusive, 3)`, plenty, ""},
	{`oneof("-0"^^xsd:double)`, 1, "-0"},
	{`intersection(boolean, complement(oneof("1"^^xsd:boolean)))`, 1, "false"},
	{`restricted(date, minInclusive, "2024-02-28"^^xsd:date, maxExclusive, "2024-03-01"^^xsd:date)`, 2, "2024-02-28 2024-02-29"},
	{`restricted(dateTime, minInclusive, "2024-02-28T13:00:00.5+01:00"^^xsd:dateTime, maxInclusive, "2024-02-28T12:00:00.5"^^xsd:dateTime)`, 1, "2024-02-28T12:00:00.5Z"},
	{`intersection(restricted(string, pattern, "a(b|[Cc])?"), complement(oneof("ab")))`, 3, "a aC ac"},
	{`restricted(string, pattern, "(ab)*", minLength, 3, maxLength, 7)`, 2, "abab ababab"},
	{`restricted(string, pattern, "^\\d$", pattern, "[^0-9]*")`, -1, ""},
	{`restricted(string, pattern, "[a-c-[b]]")`, 2, "a c"},
	{`intersection(oneof("en-GB", "a:b", "1", "a\tb"), union(language, xsd:Name), complement(normalizedString))`, 0, ""},
	{`intersection(oneof("a", "a:b", "1", "a b"), xsd:NMTOKEN, complement(xsd:NCName))`, 2, "1 a:b"},
	{`intersection(oneof("P1Y"^^xsd:duration, "P1D"^^xsd:duration), yearMonthDuration)`, 1, "P1Y"},
	{`restricted(string, length, 0)`, 1, ""},
	{`intersection(xsd:NCName, complement(token))`, 0, ""},
	{`intersection(token, complement(xsd:Name))`, plenty, ""},
	{`intersection(restricted(rdf:PlainLiteral, langRange, "en"), oneof("a", "b"@en-GB, "c"@eng))`, 1, "b"},
	{`intersection(rdf:langString, restricted(rdf:PlainLiteral, length, 0))`, plenty, ""},
	{`restricted(hexBinary, length, 1)`, 256, ""},
	{`intersection(anyURI, oneof("a"))`, 0, ""},
	{`intersection(dayTimeDuration, complement(duration))`, 0, ""},
}

func TestMembers(t *testing.T) {
	for _, e := range examples {
		size, values, err := parse(t, e.text).Members(4)
		var texts []string
		for _, v := range values {
			texts = append(texts, v.Literal.Text)
		}
		hasSize := size == e.size || e.size < 0 && 0 < size && size < plenty // as many as Unicode has
		if got := strings.Join(texts, " "); err != nil || !hasSize || got != e.values {
			t.Errorf("%s has %d values, %q, %v; want %d, %q", e.text, size, got, err, e.size, e.values)
		}
	}
}

func TestWhatCannotBeTestedIsRefused(t *testing.T) {
	for _, text := range []string{
		`datetime`, `<e:own>`, `oneof("x"^^xsd:int)`, `restricted(integer, totalDigits, 2)`, `restricted(string, minInclusive, 1)`,
		`restricted(integer, minInclusive, "a")`, `restricted(string, pattern, "a{300}")`, `restricted(string, pattern, "(?i)a")`,
		`restricted(string, pattern, "a)(b")`, `restricted(string, length, -1)`, `complement(integer, string)`, `1`,
	} {
		if _, err := datarange.Parse(written(t, text)); err == nil {
			t.Errorf("%s is accepted", text)
		}
	}
	if _, _, err := parse(t, `restricted(string, pattern, ".*a.{30}")`).Members(1); err == nil {
		t.Error("an automaton of a billion states is built")
	}
}

const literals = `p(0, 3, "03"^^xsd:int, 2, 200, -5, 0.5, 1.5, 1.0, "x"^^xsd:integer, "1.5"^^xsd:integer, "1/3"^^owl:rational,
	"0"^^xsd:float, "-0.0"^^xsd:float, "0.1"^^xsd:float, "0.100000001"^^xsd:float, "0.10000002"^^xsd:float, "x"^^xsd:float,
	"INF"^^xsd:double, "-INF"^^xsd:double, "NaN"^^xsd:double, "-0"^^xsd:double, "0"^^xsd:double, "3"^^xsd:double, "2.9e0"^^xsd:double,
	true, "0"^^xsd:boolean, "no"^^xsd:boolean, "2024-02-29"^^xsd:date, "2024-03-01"^^xsd:date, "2024-02-30"^^xsd:date,
	"2024-02-29T01:00:00+01:00"^^xsd:dateTime, "2024-02-28T12:00:00.5Z"^^xsd:dateTime,
	"", "3", "a", "ab", "aC", "abab", "a b", " a", "^٣$", "b"@en-GB, "c"@eng, ""@fr, "a"^^xsd:anyURI, "0a"^^xsd:hexBinary, "P1D"^^xsd:duration).`

func TestSQLAgreesWithContains(t *testing.T) {
	terms := chasetest.Parse(t, prefixes+literals).Rules[0].Head[0][0].Args
	texts := []string{"integer", "decimal", "float", "boolean", "date", "dateTime", "string", "token", "complement(owl:real)"}
	for _, e := range examples {
		texts = append(texts, e.text)
	}
	for _, db := range valuetest.Databases(t) {
		w := &expr.Writer{Functions: xsd.Functions{Engine: db.Engine}, Typing: expr.Loose}
		for _, text := range texts {
			r := parse(t, text)
			for _, term := range terms {
				test := expr.TermWithin(&logic.Expression{Argument: 1}, written(t, text), termtype.Of(term), false)
				column := value.Expr{SQL: sqltree.Form("(SELECT {0})", sqltree.Text(term.Text)), Type: value.TextType}
				result, err := w.Test(test, []expr.Input{{Expr: column, As: value.TextType}})
				got := result.SQL == sqltree.True
				if err == nil && !got && result.SQL != sqltree.False {
					var answer string
					answer, err = db.Value(sqltree.If(result.SQL, sqltree.Text("yes")))
					got = answer == "yes"
				}
				v, misspelled := datarange.ValueOf(term)
				if misspelled != nil {
					v = datarange.Value{}
				}
				if err != nil || got != r.Contains(v) {
					t.Errorf("%s: %s within %s is %v, %v", db.Name, term, text, got, err)
				}
			}
		}
	}
}
