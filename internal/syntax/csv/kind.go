package csv

import (
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Kind is the type of a column. A column has a kind other than Text only if that type keeps every
// value, and no two that are written differently become one, 1.0 and 1 aside.
type Kind uint8

const (
	// Text is anything else: also 007, +1, 1e3 and numbers too long for the other kinds.
	Text Kind = iota
	// Integer is an int64.
	Integer
	// Decimal is a number that an int64 or a float64 keeps, with no zero at its end but that of ".0".
	Decimal
	// FixedDecimal has the same number of decimals in every row, and trailing zeros such as 12.50.
	FixedDecimal
	// Date is a day, as 2024-12-31.
	Date
)

func (k Kind) String() string {
	return [...]string{"text", "integer", "decimal", "fixed decimal", "date"}[k]
}

// exactDigits is how many decimal digits a float64 always keeps.
const exactDigits = 15

// numberShape tracks the kinds that fit all the normalised numbers of a column.
type numberShape struct {
	notInteger, notDecimal, notFixed bool
	hasFraction                      bool
	scale                            int // of the first number with a fraction
}

func (s *numberShape) add(number string) {
	unsigned := strings.TrimPrefix(number, "-")
	whole := digits(unsigned)
	scale := max(0, len(unsigned)-whole-1)
	if !s.hasFraction {
		s.hasFraction, s.scale = scale > 0, scale
	}
	long := whole+scale > exactDigits
	negativeZero := number[0] == '-' && strings.Trim(unsigned, "0.") == ""
	s.notInteger = s.notInteger || negativeZero || scale > 0 || long && !fitsInteger(number)
	s.notDecimal = s.notDecimal || negativeZero || scale > 1 && strings.HasSuffix(number, "0") || long && !fitsInteger(number) && !value.Double.Keeps(number)
	s.notFixed = s.notFixed || negativeZero || scale == 0 || scale != s.scale || long
}

func fitsInteger(number string) bool {
	_, err := strconv.ParseInt(number, 10, 64)
	return err == nil
}

func (s *numberShape) kind() Kind {
	switch {
	case !s.notInteger:
		return Integer
	case !s.notDecimal:
		return Decimal
	case !s.notFixed:
		return FixedDecimal
	}
	return Text
}
