package csv

import (
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

// notation is one way to write numbers or dates.
type notation uint8

const (
	verbatim       notation = iota
	pointNumber             // 1,234.5
	commaNumber             // 1.234,5
	dayFirstDate            // 31/12/2024, and the forms that leave no doubt
	monthFirstDate          // 12/31/2024, and the same
)

func (n notation) isDate() bool { return n == dayFirstDate || n == monthFirstDate }

// normalise returns a number as 1234.5 or a date as 2024-12-31, if text is one in this notation.
func (n notation) normalise(text string) (string, bool) {
	switch n {
	case pointNumber:
		return normaliseNumber(text, '.', ',')
	case commaNumber:
		return normaliseNumber(text, ',', '.')
	case dayFirstDate, monthFirstDate:
		if date, ok := normaliseDate(text, n == dayFirstDate); ok {
			return date, true
		}
		return normaliseNamedMonth(text)
	}
	return text, true
}

func fitsAny(text string, notations ...notation) bool {
	return slices.ContainsFunc(notations, func(n notation) bool {
		_, fits := n.normalise(text)
		return fits
	})
}

// normaliseNumber takes no plus sign, leading zero or exponent: such text may be a code.
func normaliseNumber(text string, mark, grouping byte) (string, bool) {
	if rest, typeset := strings.CutPrefix(text, "\u2212"); typeset {
		text = "-" + rest
	}
	unsigned := strings.TrimPrefix(text, "-")
	lead := digits(unsigned)
	if lead == 0 || lead > 1 && unsigned[0] == '0' {
		return "", false
	}
	rest, separator := unsigned[lead:], ""
	if rest != "" && rest[0] != mark {
		r, size := utf8.DecodeRuneInString(rest)
		if lead > 3 || unsigned[0] == '0' || r != rune(grouping) && !strings.ContainsRune(" '’\u00A0\u202F", r) {
			return "", false
		}
		for separator = rest[:size]; strings.HasPrefix(rest, separator) && digits(rest[size:]) == 3; {
			rest = rest[size+3:]
		}
	}
	if rest != "" && (rest[0] != mark || len(rest) == 1 || digits(rest[1:]) != len(rest)-1) {
		return "", false
	}
	if separator != "" {
		text = strings.ReplaceAll(text, separator, "")
	}
	if mark != '.' && rest != "" {
		text = strings.Replace(text, string(rune(mark)), ".", 1)
	}
	return text, true
}

// digits measures the run of digits that starts text.
func digits(text string) int {
	n := 0
	for n < len(text) && text[n] >= '0' && text[n] <= '9' {
		n++
	}
	return n
}

// normaliseDate takes only years of four digits: 01/02/03 does not even say its century.
func normaliseDate(text string, dayFirst bool) (string, bool) {
	n := digits(text)
	if n == 0 || n == len(text) || strings.IndexByte("-/.", text[n]) < 0 {
		return "", false
	}
	first, separator := text[:n], text[n:n+1]
	second, third, _ := strings.Cut(text[n+1:], separator)
	year, month, day := third, first, second
	if len(first) == 4 {
		year, month, day = first, second, third
	} else if dayFirst {
		month, day = second, first
	}
	if len(year) != 4 || len(month) > 2 || len(day) > 2 {
		return "", false
	}
	y, m, d := natural(year), natural(month), natural(day)
	if y < 1000 || m < 1 || m > 12 || d < 1 || d > 28 && d > time.Date(y, time.Month(m+1), 0, 0, 0, 0, 0, time.UTC).Day() {
		return "", false
	}
	if n == 4 && separator == "-" && len(text) == len(time.DateOnly) {
		return text, true
	}
	return year + "-" + "0"[len(month)-1:] + month + "-" + "0"[len(day)-1:] + day, true
}

// normaliseNamedMonth reads a date whose month is an English word.
func normaliseNamedMonth(text string) (string, bool) {
	if len(text) < len("2 Jan 2006") || natural(text[len(text)-4:]) < 1000 {
		return "", false
	}
	for _, layout := range [...]string{"2 Jan 2006", "2-Jan-2006", "2 January 2006", "Jan 2, 2006", "January 2, 2006"} {
		if date, err := time.Parse(layout, text); err == nil {
			return date.Format(time.DateOnly), true
		}
	}
	return "", false
}

// natural returns the value of a few digits, or 0 for any other text.
func natural(text string) int {
	if digits(text) < len(text) {
		return 0
	}
	value := 0
	for i := range len(text) {
		value = 10*value + int(text[i]-'0')
	}
	return value
}
