package csv

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
)

// record is a row of the sample that a layout is told from.
type record struct {
	cells []cell
	line  int
	// beforeGap is set if an empty row follows.
	beforeGap bool
}

// sample returns the first rows that hold anything, as they read with a delimiter. It stops at a
// fault, which the pass over the file will report, and it leaves s where it is.
func (s *scanner) sample(delimiter byte) []record {
	const maxRecords = 200
	trial := scanner{delimiter: delimiter, input: s.input, text: s.text, passed: s.passed}
	var records []record
	for len(records) < maxRecords && trial.text != "" && trial.cut() == nil {
		if filled(trial.cells) > 0 {
			records = append(records, record{cells: slices.Clone(trial.cells), line: trial.line})
		} else if len(records) > 0 {
			records[len(records)-1].beforeGap = true
		}
	}
	return records
}

// usualWidth returns the most common number of fields, and how many records have it. Of equally
// common ones it returns the largest.
func usualWidth(records []record) (width, count int) {
	counts := map[int]int{}
	for _, r := range records {
		w := len(r.cells)
		if counts[w]++; counts[w] > count || counts[w] == count && w > width {
			width, count = w, counts[w]
		}
	}
	return width, count
}

// candidate says how well a delimiter explains the sample.
type candidate struct {
	delimiter byte
	records   []record
	// agreeing counts the records of the usual width.
	agreeing int
	// fromFirst is 1 if the first record is one of them, so that no title need be assumed.
	fromFirst int
}

func (c candidate) compare(other candidate) int {
	return cmp.Or(cmp.Compare(c.fromFirst, other.fromFirst), cmp.Compare(c.agreeing, other.agreeing))
}

// findDelimiter picks the delimiter that gives most rows the same number of fields.
func (s *scanner) findDelimiter(opts Options) (byte, error) {
	var best []candidate // equally good
	fallback := byte(',')
	if strings.EqualFold(filepath.Ext(s.path), ".tsv") {
		fallback = '\t'
		if opts.NoHeader {
			return fallback, nil
		}
	} else if opts.Decimal == Comma {
		fallback = ';'
	}
	for _, delimiter := range []byte("\t,;|") {
		c := candidate{delimiter: delimiter, records: s.sample(delimiter)}
		var width int
		width, c.agreeing = usualWidth(c.records)
		if width == 0 {
			continue
		}
		first := len(c.records[0].cells)
		if first == width {
			c.fromFirst = 1
		}
		switch {
		case width == 1 && (first == 1 || opts.NoHeader):
			continue
		case width == 1:
			c.fromFirst, c.agreeing = 0, 0 // it splits just the header, so the rows are ragged
		case first == 1 && (c.agreeing < 2 || delimiter == ',' && fallback != ','):
			continue
		case opts.NoHeader && 2*c.agreeing <= len(c.records):
			continue
		}
		if len(best) == 0 || c.compare(best[0]) > 0 {
			best = []candidate{c}
		} else if c.compare(best[0]) == 0 {
			best = append(best, c)
		}
	}
	switch {
	case len(best) == 0:
		return fallback, nil
	case len(best) == 1 || best[0].delimiter != ',' || best[1].delimiter != ';':
		return best[0].delimiter, nil
	case commasAreDecimal(best[1].records):
		return ';', nil
	}
	return 0, s.errorf(best[0].records[0].line, "the fields could be separated by ',' or by ';': say which with --delimiter")
}

// commasAreDecimal reports whether every comma in the records belongs to a number.
func commasAreDecimal(records []record) bool {
	for _, r := range records {
		for _, c := range r.cells {
			if strings.Contains(c.text, ",") && !fitsAny(c.trimmed(), commaNumber) {
				return false
			}
		}
	}
	return true
}

var separatorLine = lazy.NewRegexp(`^(?i)"?sep=(.)"?[,;\t ]*(?:[\r\n]|$)`)

// declaredDelimiter returns the delimiter that Excel's line "sep=;" names, if that comes next.
func (s *scanner) declaredDelimiter() byte {
	if match := separatorLine.FindStringSubmatch(s.text); match != nil && canDelimit(match[1][0]) {
		return match[1][0]
	}
	return 0
}
