package value

import (
	"math"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// A number has one spelling: its digits, with no exponent, no + and no zero that says nothing, or else
// INF, -INF or NaN. The digits of a float are the fewest that read back as it, so that 0.1 is 0.1 in
// every type. A double that is also a 64-bit integer has that integer's digits.
const (
	infinity   = "INF"
	notANumber = "NaN"
)

// Rank orders XML Schema's numeric types. An operation has the highest rank of its operands.
type Rank int

// The ranks.
const (
	IntegerRank Rank = iota + 1
	DecimalRank
	FloatRank
	DoubleRank
)

// RankOf returns 0 for a datatype that is not numeric.
func RankOf(datatype string) Rank {
	name, isXSD := strings.CutPrefix(datatype, logic.XSD)
	if !isXSD {
		return 0
	}
	if _, isInteger := integerRanges[name]; isInteger {
		return IntegerRank
	}
	switch name {
	case "decimal":
		return DecimalRank
	case "float":
		return FloatRank
	case "double":
		return DoubleRank
	}
	return 0
}

// integerRanges has the least and the greatest value of each type of integers, where there is one.
var integerRanges = map[string][2]string{
	"integer": {}, "nonNegativeInteger": {"0", ""}, "positiveInteger": {"1", ""}, "nonPositiveInteger": {"", "0"}, "negativeInteger": {"", "-1"},
	"long": {"-9223372036854775808", "9223372036854775807"}, "int": {"-2147483648", "2147483647"}, "short": {"-32768", "32767"}, "byte": {"-128", "127"},
	"unsignedLong": {"0", "18446744073709551615"}, "unsignedInt": {"0", "4294967295"}, "unsignedShort": {"0", "65535"}, "unsignedByte": {"0", "255"},
}

// NumericDatatypes returns all that have a rank.
func NumericDatatypes() []string {
	datatypes := []string{DecimalRank.Datatype(), FloatRank.Datatype(), DoubleRank.Datatype()}
	for name := range integerRanges {
		datatypes = append(datatypes, logic.XSD+name)
	}
	return datatypes
}

// HoldsAs reports whether the values of a kind are numbers of a datatype just as they are, and FiniteNumber can give them.
func (engine Engine) HoldsAs(k Kind, datatype string) bool {
	switch RankOf(datatype) {
	case IntegerRank:
		return k.IsInteger()
	case DecimalRank:
		return k.IsInteger() || k == Decimal
	case DoubleRank:
		return k == Double && engine == SQLite
	default:
		return false
	}
}

// FiniteNumber returns such a value as PostgreSQL's numeric, or as SQLite has it. It is NULL for an infinity,
// for NaN, and for whatever else a SQLite column holds.
func (engine Engine) FiniteNumber(e Expr, datatype string) *sqltree.Expr {
	switch {
	case engine == Postgres && e.Type.Kind.IsInteger():
		return sqltree.Cast(e.SQL, "numeric")
	case engine == Postgres:
		return sqltree.If(sqltree.Test("{0} * 0 = 0", e.SQL), e.SQL)
	case RankOf(datatype) == IntegerRank:
		return sqltree.If(sqltree.Test("typeof({0}) = 'integer'", e.SQL), e.SQL)
	}
	return sqltree.If(sqltree.And(sqltree.Test("typeof({0}) IN ('integer', 'real')", e.SQL), sqltree.Test("{0} * 0 = 0", e.SQL)), e.SQL)
}

// InRangeOf tests whether a number lies within the bounds of a datatype, such as xsd:byte.
func InRangeOf(datatype string, n *sqltree.Expr) *sqltree.Expr {
	switch bounds := integerRanges[strings.TrimPrefix(datatype, logic.XSD)]; {
	case n == sqltree.Null:
		return n
	case bounds[0] != "" && bounds[1] != "":
		return sqltree.Test("{0} BETWEEN {1} AND {2}", n, sqltree.Number(bounds[0]), sqltree.Number(bounds[1]))
	case bounds[0] != "":
		return sqltree.Compare(n, ">=", sqltree.Number(bounds[0]))
	case bounds[1] != "":
		return sqltree.Compare(n, "<=", sqltree.Number(bounds[1]))
	}
	return sqltree.True
}

// Datatype returns the IRI of the type that results of this rank have.
func (r Rank) Datatype() string {
	return logic.XSD + [...]string{IntegerRank: "integer", DecimalRank: "decimal", FloatRank: "float", DoubleRank: "double"}[r]
}

// Kind returns the kind that holds results of this rank.
func (r Rank) Kind() Kind {
	return [...]Kind{IntegerRank: BigInt, DecimalRank: Decimal, FloatRank: Double, DoubleRank: Double}[r]
}

// SQL returns the rank as a constant.
func (r Rank) SQL() *sqltree.Expr { return sqltree.Int(int(r)) }

const mantissa = `^[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)`

var (
	integerForm = lazy.NewRegexp(`^[-+]?[0-9]+$`)
	decimalForm = lazy.NewRegexp(mantissa + `$`)
	floatForm   = lazy.NewRegexp(mantissa + `([eE][-+]?0*[0-9]{1,3})?$`)

	wholeNumber   = lazy.NewRegexp(`^(0|-?[1-9][0-9]*)$`)
	decimalNumber = lazy.NewRegexp(`^-?(0|[1-9][0-9]*)\.[0-9]+$`)
)

// Form returns the pattern of the rank's finite numbers. PostgreSQL reads it as Go does.
func (r Rank) Form() *lazy.Regexp {
	switch r {
	case IntegerRank:
		return integerForm
	case DecimalRank:
		return decimalForm
	}
	return floatForm
}

// Has reports whether text is a lexical form of the rank.
func (r Rank) Has(text string) bool {
	return r >= FloatRank && (isNonFinite(text) || text == "+"+infinity) || r.Form().MatchString(text)
}

func isNonFinite(spelling string) bool {
	return spelling == infinity || spelling == "-"+infinity || spelling == notANumber
}

// IsNumber reports whether the constant was written as a number, rather than as text that looks like one.
func IsNumber(t logic.Term) bool {
	rank := RankOf(t.Datatype)
	return rank != 0 && rank.Has(t.Text)
}

// IsWholeNumber reports whether the text is what a whole number prints as.
func IsWholeNumber(text string) bool { return wholeNumber.MatchString(text) }

// IsPadded reports whether a constant is a decimal with zeros at its end, as 1.10 is. Beside numbers it
// is 1.1, and beside text it is as it was written.
func IsPadded(t logic.Term) bool {
	return strings.HasSuffix(t.Text, "0") && RankOf(t.Datatype) == DecimalRank && decimalNumber.MatchString(t.Text)
}

// SpellNumber returns the spelling of a constant that was written as a number.
func SpellNumber(t logic.Term) string {
	switch RankOf(t.Datatype) {
	case FloatRank:
		return Real.Respell(t.Text)
	case DoubleRank:
		return Double.Respell(t.Text)
	}
	return SpellDecimal(t.Text)
}

// SpellDecimal returns the spelling of a decimal, such as +01.50 or PostgreSQL's Infinity.
func SpellDecimal(text string) string {
	digits, isNegative := strings.CutPrefix(strings.TrimPrefix(text, "+"), "-")
	if digits == "Infinity" {
		digits = infinity
	}
	if strings.Contains(digits, ".") {
		digits = strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
	}
	digits = strings.TrimLeft(digits, "0")
	if digits == "" || digits[0] == '.' {
		digits = "0" + digits
	}
	if isNegative && digits != "0" {
		return "-" + digits
	}
	return digits
}

// SpellFloat returns the spelling of a Real or a Double.
func SpellFloat(f float64, k Kind) string {
	switch {
	case math.IsNaN(f):
		return notANumber
	case math.IsInf(f, 1):
		return infinity
	case math.IsInf(f, -1):
		return "-" + infinity
	case f == 0, k == Double && f == math.Trunc(f) && -(1<<63) <= f && f < 1<<63:
		return strconv.FormatInt(int64(f), 10)
	}
	return positional(scientific(f, k))
}

// floatFormat describes a binary float. Each decimal of the fewest digits is a different float, and each
// float a different decimal of the most.
type floatFormat struct{ bits, fewestDigits, mostDigits int }

func formatOf(k Kind) floatFormat {
	if k == Real {
		return floatFormat{bits: 32, fewestDigits: 6, mostDigits: 9}
	}
	return floatFormat{bits: 64, fewestDigits: 15, mostDigits: 17}
}

// nearlyLargest is the largest double of 15 digits. Rounding one beyond it can overflow.
const nearlyLargest = 1.79769313486231e308

// parseFloat rounds a numeral to a float, which is infinite beyond the kind's range.
func parseFloat(text string, k Kind) float64 {
	f, _ := strconv.ParseFloat(text, formatOf(k).bits)
	return f
}

// scientific writes a finite float as in 1.50000e+03. It adds digits until they read back, as SQL can too.
func scientific(f float64, k Kind) string {
	format := formatOf(k)
	for n := format.fewestDigits; n < format.mostDigits && math.Abs(f) <= nearlyLargest; n++ {
		if text := strconv.FormatFloat(f, 'e', n-1, 64); parseFloat(text, k) == f {
			return text
		}
	}
	return strconv.FormatFloat(f, 'e', format.mostDigits-1, 64)
}

// positional moves the point of a number such as 1.50000e+03 to where it needs no exponent.
func positional(scientific string) string {
	unsigned := strings.TrimPrefix(scientific, "-")
	sign := scientific[:len(scientific)-len(unsigned)]
	digits, exponent, _ := strings.Cut(strings.Replace(unsigned, ".", "", 1), "e")
	shift, _ := strconv.Atoi(exponent)
	digits = strings.Repeat("0", max(0, -shift)) + digits + strings.Repeat("0", max(0, shift))
	point := 1 + max(0, shift)
	return SpellDecimal(sign + digits[:point] + "." + digits[point:])
}

// doubleForm returns the lexical form of a float in RDF, as in 1.5E3.
func doubleForm(spelling string, k Kind) string {
	if isNonFinite(spelling) {
		return spelling
	}
	digits, exponent, _ := strings.Cut(scientific(parseFloat(spelling, k), k), "e")
	if digits = strings.TrimRight(digits, "0"); strings.HasSuffix(digits, ".") {
		digits += "0"
	}
	return digits + "E" + SpellDecimal(exponent)
}

// Respell returns the spelling of the Real or the Double that a numeral rounds to.
func (k Kind) Respell(numeral string) string { return SpellFloat(parseFloat(numeral, k), k) }

// Keeps reports whether a Real or a Double holds the decimal without changing its value.
func (k Kind) Keeps(decimal string) bool { return k.Respell(decimal) == SpellDecimal(decimal) }

// NumberTerm returns the constant for a number as it is spelled.
func NumberTerm(spelling string) logic.Term {
	switch {
	case isNonFinite(spelling):
		return logic.Typed(spelling, DoubleRank.Datatype())
	case strings.Contains(spelling, "."):
		return logic.Typed(spelling, DecimalRank.Datatype())
	}
	return logic.Typed(spelling, logic.XSD+"integer")
}
