package value

import (
	"math"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/logic"
)

// A number has one spelling: its digits, with no exponent, no + and no zero that says nothing, or else
// INF, -INF or NaN. The digits of a float are the fewest that read back as it, so that 0.1 is 0.1 in
// every type. A double that is also a 64-bit integer has that integer's digits.
const (
	infinity   = "INF"
	notANumber = "NaN"
)

const mantissa = `^[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)`

var (
	integerForm = lazy.NewRegexp(`^[-+]?[0-9]+$`)
	decimalForm = lazy.NewRegexp(mantissa + `$`)
	floatForm   = lazy.NewRegexp(mantissa + `([eE][-+]?0*[0-9]{1,3})?$`)

	wholeNumber   = lazy.NewRegexp(`^(0|-?[1-9][0-9]*)$`)
	decimalNumber = lazy.NewRegexp(`^-?(0|[1-9][0-9]*)\.[0-9]+$`)
)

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
	digits = strings.TrimRight(digits, "0")
	if strings.HasSuffix(digits, ".") {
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
