package sparql

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

// Each line is an expression and its value, where - is an error. A term between « and » is tried as
// a constant, in a column of its own type, and in a column of many types. One between ‹ and › is
// tried only as data.
const expressions = `
«1» + «2» → 3
«1» + «2.50» → 3.5
«0.1» + «0.2» = 0.3 → true
«100.10» - «100» → 0.1
«1.5» * «2» → 3:decimal
«0.00001» * «0.001» → 0.00000001
«1» / «3» → 0.333333333333333
«1» / «3» * 3 → 1:decimal
«6» / «3» → 2:decimal
«1» / «0» → -
«1e2» + «1» → 1.01E2:double
«1.5e-7» * «-2» → -3.0E-7:double
«0e0» * «-1» → 0.0E0:double
«1e300» * «1e300» → -
«"2"^^xsd:float» * «2.5» → 5.0E0:float
«"2"^^xsd:int» - -3 → 5
«2000000000» * «2000000000» → 4000000000000000000
«9007199254740993» > «9007199254740992» → true
-«"+03"^^xsd:integer» → -3
‹"x"^^xsd:integer› + 1 → -
‹"1.5"^^xsd:integer› > 1 → -
‹" 1"^^xsd:integer› > 0 → -
‹"1e"^^xsd:double› > 0 → -
«"1"» + 1 → -
«"INF"^^xsd:double» > «1e300» → true
ABS(«-1.5») → 1.5
ROUND(«-2.5») → -2:decimal
ROUND(«2.5») → 3:decimal
FLOOR(«-0.5») → -1:decimal
CEIL(«1.01e0») → 2.0E0:double
CEIL(«-0.5») → 0:decimal
«1» = «1.0» → true
«10» > «9» → true
«"10"» > «"9"» → false
«"Z"» < «"a"» → true
«"é"» > «"z"» → true
«1» = «"1"» → -
«1» != «"1"» → -
«1» != «:a» → true
«:a» = «:a» → true
«:a» < «:b» → -
«"a"@en» = «"a"» → false
«"a"@en» = «"a"@EN» → true
«"a"^^:t» = «"a"^^:t» → true
«"a"^^:t» = «"b"^^:t» → -
?none = «:a» → -
sameTerm(«1», «1.0») → false
sameTerm(?none, «1») → -
«true» = «"1"^^xsd:boolean» → true
«false» < «true» → true
«"2020-01-01T12:00:00+02:00"^^xsd:dateTime» = «"2020-01-01T10:00:00.0Z"^^xsd:dateTime» → true
«"2020-01-01T10:00:00"^^xsd:dateTime» = «"2020-01-01T10:00:00Z"^^xsd:dateTime» → true
«"2020-01-01T10:00:00.0001"^^xsd:dateTime» > «"2020-01-01T10:00:00"^^xsd:dateTime» → true
«"2020-02-29"^^xsd:date» < «"2020-03-01-05:00"^^xsd:date» → true
«"2020-01-01T24:00:00"^^xsd:dateTime» = «"2020-01-02"^^xsd:date» → true
‹"2021-02-29"^^xsd:date› < "2030-01-01"^^xsd:date → -
‹"0000-01-01"^^xsd:date› < "2030-01-01"^^xsd:date → -
‹"2021-01-01T25:00:00"^^xsd:dateTime› < "2030-01-01"^^xsd:date → -
‹"now"^^xsd:dateTime› < "2999-01-01"^^xsd:date → -
‹"2021-01-01 08:00:00"^^xsd:dateTime› > "2021-01-01"^^xsd:date → true
YEAR(«"2020-03-04T05:06:07.5Z"^^xsd:dateTime») + MONTH(«"2020-03-04"^^xsd:date») → 2023
DAY(«"2020-03-04T05:06:07.5Z"^^xsd:dateTime») → 4
HOURS(«"2020-03-04T05:06:07-05:00"^^xsd:dateTime») → 5
SECONDS(«"2020-03-04T05:06:07.5Z"^^xsd:dateTime») → 7.5
YEAR(«2020») → -
‹"sales"^^<plain>› = «:sales» → true
‹"7"^^<plain>› = «7» → true
‹"x"^^<plain>› != «7» → true
‹"10"^^<plain>› > «9» → true
‹"10"^^<plain>› > ‹"9"^^<plain>› → false
‹"1.5"^^<plain>› + ‹"2"^^<plain>› → 3.5
‹"2020-05-01"^^<plain>› > "2020-01-01"^^xsd:date → true
DATATYPE(‹"7"^^<plain>›) = xsd:string → true
«2» IN (1, 2.0, "a") → true
«2» IN (1, 3) → false
«2» IN (1, "a") → -
«:b» IN (:a, :b) → true
«"b"» NOT IN ("a", "c") → true
?none IN () → false
?none || «true» → true
?none && «false» → false
?none && «true» → -
!«""» → true
!«0.0» → true
!‹"x"^^xsd:integer› → true
!«:a» → -
IF(«1» < 2, «"y"@en», 1/0) → "y"@en
IF(«0», 1, «:no») → no
IF(?none, 1, 2) → -
COALESCE(?none, «1»/«0», «"z"») → "z"
COALESCE() → -
BOUND(?none) → false
isIRI(«:a») && isLiteral(«1») && isNumeric(«1e0») && !isNumeric(«"1"») && isBlank(‹_:b›) → true
isIRI(?none) → -
STR(«:a») → "a"
STR(«01») → "01"
STR(‹_:b›) → -
LANG(«"a"@en-GB») → "en-gb"
LANG(«1») → ""
LANG(«:a») → -
DATATYPE(«1» / «2») = xsd:decimal → true
DATATYPE(«"a"@en») = rdf:langString → true
LANGMATCHES(LANG(«"a"@en-gb»), «"EN"») → true
LANGMATCHES(«"eng"», "en") → false
LANGMATCHES(«""», "*") → false
STRLEN(«"né😀"») → 3
STRLEN(«1») → -
UCASE(«"blåbær ω"@no») → "BLÅBÆR Ω"@no
LCASE(«"ØST'S"») → "øst's"
LCASE(«"ABC"») < "b" → true
CONTAINS(«"a%b"», «"%"») → true
CONTAINS(«"abc"», «"B"») → false
CONTAINS(«""», «""») → true
CONTAINS(«"abc"@en», «"b"@fr») → -
STRSTARTS(«"abc"@en», «"ab"@en») → true
STRENDS(«"abc"», «""») → true
STRENDS(«"c"», «"abc"») → false
STRBEFORE(«"abc"@en», «"c"») → "ab"@en
STRBEFORE(«"abc"@en», «"x"») → ""
STRAFTER(«"abc"», «""») → "abc"
STRAFTER(STRAFTER(STRAFTER(«"a/b/c/d"», "/"), "/"), "/") → "d"
SUBSTR(«"hello"@en», «2», «3») → "ell"@en
SUBSTR(«"hello"», «0», «3») → "he"
SUBSTR(«"hello"», «-5») → "hello"
SUBSTR(«"hello"», «2», «-1») → ""
SUBSTR(«"hello"», «99999999999») → ""
CONCAT(«"a"@en», «"b"@en») → "ab"@en
CONCAT(«"a"@en», «"b"», STR(«1» + 1)) → "ab2"
CONCAT(«"a"», «1») → -
REGEX(«"Ålesund"@no», "^åLE", "i") → true
REGEX(«"a.c"», "^a\\.c$") && !REGEX(«"abc"», "a.c", "q") → true
REGEX(«"x-12"», "^[a-z][-+]\\d{2,3}$") → true
REGEX(«"a\nb"», "^b$", "m") && !REGEX(«"a\nb"», "^b$") → true
REGEX(«"a\nb"», "a.b", "s") && !REGEX(«"a\nb"», "a.b") → true
REGEX(«"é]"», "^(\\p{Ll}|x)+[^\\w]$") → true
REGEX(«"a"», "") → true
REGEX(«:a», "a") → -
xsd:integer(«"007"») → 7
xsd:integer(«-2.9») → -2
xsd:integer(«"2.9"») → -
xsd:integer(«true») → 1
xsd:decimal(«"1.50"») + 1 → 2.5
xsd:decimal(«1.5e-3») → 0.0015
xsd:double(«"12"») → 1.2E1:double
xsd:boolean(«"0"») || xsd:boolean(«0.0») → false
xsd:string(«1» < 2) → "true"
`

func TestExpressions(t *testing.T) {
	marked := regexp.MustCompile(`«.*?»|‹.*?›`)
	const noise = `:noise :value :i, _:n, 1, 1.5, 1e0, "2"^^xsd:float, "s", "s"@en, "p"^^<plain>, true, "2020-01-01"^^xsd:date, "o"^^:o .`
	for _, db := range databases(t) {
		for line := range strings.Lines(strings.TrimSpace(expressions)) {
			expr, want, _ := strings.Cut(strings.TrimSpace(line), " → ")
			for _, mode := range []string{"constant", "column", "mixed column"} {
				data, where, n := "", "", 0
				text := marked.ReplaceAllStringFunc(expr, func(m string) string {
					term := strings.Trim(m, "«»‹›")
					if mode == "constant" && strings.HasPrefix(m, "«") {
						return term
					}
					n++
					data += fmt.Sprintf(":s%d :value %s .\n", n, term)
					if mode == "mixed column" {
						where += fmt.Sprintf("OPTIONAL { ?s%d :value ?x%[1]d FILTER(?s%[1]d = :s%[1]d) } ", n)
					} else {
						where += fmt.Sprintf(":s%d :value ?x%[1]d . ", n)
					}
					return fmt.Sprint("?x", n, " ")
				})
				got := db.run(t, graph(t, data+noise), "SELECT ("+text+" AS ?result) { "+where+"}")
				if len(got) != 1 || got[0] != "("+want+")" {
					t.Errorf("%s, as %s: %s = %v, want %s", db.name, mode, expr, got, want)
				}
			}
		}
	}
}
