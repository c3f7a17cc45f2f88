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
ROUND(IF(«true», 9007199254740993, 0.5)) → 9007199254740993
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
STRBEFORE(«"abc"», «""@en») → -
CONCAT(«"a"@en», «"b"») → "ab"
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
xsd:string(«1.50») → "1.50"
xsd:integer(«" 7\n"») → 7
xsd:double(«"+INF"») → INF:double
xsd:float(«"-INF"^^xsd:double») < -1e300 → true
xsd:decimal(«"INF"^^xsd:double») → -
xsd:boolean(«"NaN"^^xsd:double») → false
xsd:byte(«"12"») → 12:byte
xsd:byte(«200») → -
xsd:dateTime(«"2020-03-04T05:06:07.50-05:00"») → 2020-03-04T05:06:07.50-05:00:dateTime
xsd:dateTime(«"2020-03-04Z"^^xsd:date») → 2020-03-04T00:00:00Z:dateTime
xsd:dateTime(‹"2020-03-04 05:06+02"^^<plain>›) → 2020-03-04T05:06:00+02:00:dateTime
xsd:dateTime(«"2020-02-30T00:00:00"») → -
xsd:date(«"2020-03-04T23:00:00-05:00"^^xsd:dateTime») → 2020-03-04-05:00:date
isNumeric(«"NaN"^^xsd:float») && !isNumeric(«"1200"^^xsd:byte») && isNumeric(«"12"^^xsd:byte») → true
CONCAT(TZ(«"2020-03-04T05:06:07.5-05:30"^^xsd:dateTime»), TZ(«"2020-03-04Z"^^xsd:date»), TZ(«"2020-03-04"^^xsd:date»)) → "-05:30Z"
TIMEZONE(«"2020-03-04T05:06:07-05:30"^^xsd:dateTime») → -PT5H30M:dayTimeDuration
TIMEZONE(«"2020-03-04T05:06:07+10:00"^^xsd:dateTime») → PT10H:dayTimeDuration
TIMEZONE(«"2020-03-04T05:06:07"^^xsd:dateTime») → -
NOW() = NOW() && NOW() > "2020-01-01T00:00:00Z"^^xsd:dateTime && TZ(NOW()) = "Z" → true
ENCODE_FOR_URI(«"a b/é€😀~%"@fr») → "a%20b%2F%C3%A9%E2%82%AC%F0%9F%98%80~%25"
MD5(«""») → "d41d8cd98f00b204e9800998ecf8427e"
CONCAT(SUBSTR(SHA1(«"abc"»), 1, 4), SUBSTR(SHA256("abc"), 1, 4), SUBSTR(SHA384("abc"), 1, 4), SUBSTR(SHA512("abc"), 1, 4)) → "a999ba78cb00ddaf"
SHA1(«"a"@en») → -
REPLACE(«"banana"@en», «"a(n)"», «"[$1\\$$0$2]"») → "b[n$an][n$an]a"@en
REPLACE(«"abcd"», "a|ab", "") → "bcd"
REPLACE(«"<a><b>"», "<.*?>|x*y", «"\\\\"») → "\\\\"
REPLACE(«"a.B"», «".b"», «"$"», «"qi"») → "a$"
REPLACE(«"a"», «"a"», «""») → ""
REPLACE("a", "a", ‹"$"›) → -
REPLACE("a", ‹"b*"›, "c") → -
REPLACE(STR(«:ab»), CONCAT("^", STR(:a)), "") → "b"
REGEX(«"a\nC"», «"^ a [\\n] c $"», «"ix"») && !REGEX("a\rc", «"a.c"») && REGEX("a\nc", «"^c"», «"m"») → true
REGEX(«"bcd"», "^[a-z-[aeiou]]+$") && !REGEX("bEd", "^[a-z-[aeiou]]+$", "i") && REGEX("a-1 ", "^\\i\\c+\\C$") → true
IRI(«"http://e/a"») = <http://e/a> && IRI(«:a») = :a → true
IRI(«"a b"») → -
IRI(«1») → -
STRLANG(«"a"», «"EN-gb"») → "a"@en-gb
STRLANG(«"a"», «"e n"») → -
STRLANG(«"a"@en», "fr") → -
CONCAT(STRLANG("a", «"de"»), «"b"@de») → "ab"@de
STRLANG("a", «"de"») = «"a"@de» && CONTAINS(STRLANG("ab", «"de"»), "b") → true
STRDT(«"02"», «xsd:int») → 02:int
STRDT("02", «xsd:int») + 1 → 3
STRDT("a", «<x:t>») = «"a"^^<x:t>» && isLiteral(STRDT("a", «<x:t>»)) → true
STRLEN(STRDT("a", «<x:t>»)) → -
STRDT(«1», xsd:string) → -
BNODE(«"a"») = BNODE("a") && BNODE("a") != BNODE("b") && BNODE() != BNODE() && isBlank(BNODE()) → true
RAND() < 1 && RAND() >= 0 && RAND() != RAND() && isIRI(UUID()) → true
REGEX(STRUUID(), "^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$") → true
`

// standardExpressions are those to which --w3c gives another value.
const standardExpressions = `
«"2020-01-01"^^xsd:date» < «"2020-01-02T00:00:00"^^xsd:dateTime» → -
«"2020-01-01"^^xsd:date» = «"2020-01-01T00:00:00"^^xsd:dateTime» → false
«"2020-01-01"^^xsd:date» = «"2020-01-01Z"^^xsd:date» → -
«"2020-01-01"^^xsd:date» < «"2020-01-02Z"^^xsd:date» → true
«"NaN"^^xsd:double» = «"NaN"^^xsd:double» || «1» < «"NaN"^^xsd:float» || «"NaN"^^xsd:float» IN (1, 2) → false
«"x"^^xsd:integer» + 1 → -
«-1e0» / «0» → -INF:double
«1» / «0» → -
ABS(-«"INF"^^xsd:float» * «2») → INF:float
«"INF"^^xsd:double» - «"INF"^^xsd:double» → NaN:double
«1» / «"INF"^^xsd:double» + 1 → 1.0E0:double
<x:unknown>(«1») → -
CONCAT(xsd:string(«1.50»), xsd:string(«"1"^^xsd:boolean»), xsd:string(«1.5e2»), xsd:string(«1e7»), xsd:string(«:a»)) → "1.5true1501.0E7a"
xsd:dateTime(«"2020-03-04"») → -
REGEX(«"é٣"», "^\\w\\d$") && REGEX("_", "^\\W$") → true
`

func TestExpressions(t *testing.T) {
	t.Run("default", func(t *testing.T) { testExpressions(t, expressions, "") })
	t.Run("w3c", func(t *testing.T) { testExpressions(t, standardExpressions, w3c) })
}

func testExpressions(t *testing.T, expressions, suffix string) {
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
				got := db.run(t, graph(t, data+noise), "SELECT ("+text+" AS ?result) { "+where+"}"+suffix)
				if len(got) != 1 || got[0] != "("+want+")" {
					t.Errorf("%s, as %s: %s = %v, want %s", db.name, mode, expr, got, want)
				}
			}
		}
	}
}
