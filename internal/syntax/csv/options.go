package csv

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

// Options settle what a file leaves open. The zero value tells everything from the file.
type Options struct {
	// NoHeader says that every row is data. The columns are c1, c2, ….
	NoHeader bool
	// Delimiter is one ASCII character, or "tab".
	Delimiter string
	Decimal   DecimalMark
	Dates     DateOrder
	// AllText keeps every value exactly as it is written, in columns of kind Text.
	AllText bool
	// Skip is the number of lines above the header.
	Skip int
	// CodePage is the encoding of a file that does not say its own.
	CodePage source.CodePage
}

// DecimalMark is what stands before the fraction of a number.
type DecimalMark string

// The decimal marks.
const (
	Point DecimalMark = "point"
	Comma DecimalMark = "comma"
)

// DateOrder says how to read a date such as 01/02/2024.
type DateOrder string

// The orders of day and month. DatesAsText leaves all dates as text.
const (
	DayFirst    DateOrder = "dmy"
	MonthFirst  DateOrder = "mdy"
	DatesAsText DateOrder = "text"
)

// Validate refuses options that mean nothing, and names their flags.
func (o Options) Validate() error {
	switch {
	case o.Delimiter != "" && o.delimiter() == 0:
		return fmt.Errorf("--delimiter takes one punctuation mark or the word tab, not %q", o.Delimiter)
	case o.Decimal != "" && o.Decimal != Point && o.Decimal != Comma:
		return fmt.Errorf("--decimal takes point or comma, not %q", o.Decimal)
	case o.Dates != "" && o.Dates != DayFirst && o.Dates != MonthFirst && o.Dates != DatesAsText:
		return fmt.Errorf("--dates takes dmy, mdy or text, not %q", o.Dates)
	case o.Skip < 0:
		return fmt.Errorf("--skip takes a number of lines, not %d", o.Skip)
	}
	return o.CodePage.Validate()
}

// delimiter returns the byte that Delimiter names, or 0.
func (o Options) delimiter() byte {
	if strings.EqualFold(o.Delimiter, "tab") || o.Delimiter == `\t` {
		return '\t'
	}
	if len(o.Delimiter) == 1 && canDelimit(o.Delimiter[0]) {
		return o.Delimiter[0]
	}
	return 0
}

func canDelimit(c byte) bool {
	return c <= unicode.MaxASCII && !unicode.In(rune(c), unicode.L, unicode.N) && strings.IndexByte("\x00\"\r\n", c) < 0
}
