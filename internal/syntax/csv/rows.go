package csv

import (
	"fmt"
	"slices"
	"strings"
)

// rowReader reads the data rows of a file. Both passes use it, so that they skip the same rows.
type rowReader struct {
	*scanner
	header record // without cells if the file has none
	// width is the number of fields of the first row, at firstLine. Every row must have as many.
	width, firstLine int

	empty, repeated, brokenLines tally
}

// tally counts occurrences, and keeps the line of the first.
type tally struct{ count, line int }

func (t *tally) add(line int) {
	if t.count++; t.count == 1 {
		t.line = line
	}
}

// newRowReader moves s, which stands no further than the header, to the first row.
func newRowReader(s *scanner, l layout) (*rowReader, error) {
	s.delimiter = l.delimiter
	r := &rowReader{scanner: s}
	if err := s.skipLines(l.above - s.passed); err != nil {
		return nil, err
	}
	for !l.noHeader && r.header.cells == nil {
		switch more, err := s.next(); {
		case err != nil:
			return nil, err
		case !more && l.above > 0:
			return nil, s.errorf(0, "the file has no header below line %d; is --skip too large?", l.above)
		case !more:
			return nil, s.errorf(0, "the file is empty: it needs at least a header")
		case filled(s.cells) > 0:
			r.header = record{cells: slices.Clone(s.cells), line: s.line}
		default:
			r.empty.add(s.line)
		}
	}
	return r, nil
}

// nextRow reads a row into r.cells, and reports whether there was one.
func (r *rowReader) nextRow() (bool, error) {
	for {
		switch more, err := r.next(); {
		case !more:
			return false, err
		case isEmptyRow(r.cells):
			r.empty.add(r.line)
		case r.repeatsHeader():
			r.repeated.add(r.line)
		default:
			if r.rewroteBreaks {
				r.brokenLines.add(r.line)
			}
			err := r.checkWidth()
			return err == nil, err
		}
	}
}

// isEmptyRow reports whether nothing but delimiters was written. With "" in it, it is a row of NULLs.
func isEmptyRow(cells []cell) bool {
	for _, c := range cells {
		if c.quoted || c.trimmed() != "" {
			return false
		}
	}
	return true
}

// repeatsHeader reports whether the row is the header again, as where two exports were joined. In a
// single column it is not: one value is too little evidence to drop a row.
func (r *rowReader) repeatsHeader() bool {
	header := r.header.cells
	if len(header) < 2 || len(r.cells) != len(header) {
		return false
	}
	for i, c := range r.cells {
		if c.trimmed() != header[i].trimmed() {
			return false
		}
	}
	return true
}

// checkWidth refuses a ragged row. The rows may differ from the header only by empty fields at the
// end, and only if they all do: one row with a field too many has a stray delimiter in it.
func (r *rowReader) checkWidth() error {
	n, header := len(r.cells), r.header.cells
	if r.width == 0 {
		r.width, r.firstLine = n, r.line
	}
	switch {
	case header != nil && n != len(header) && (n < filled(header) || filled(r.cells) > len(header)):
		return r.ragged(len(header), fmt.Sprintf("the header on line %d", r.header.line))
	case n != r.width:
		return r.ragged(r.width, fmt.Sprintf("line %d", r.firstLine))
	}
	return nil
}

func (r *rowReader) ragged(width int, model string) error {
	texts := make([]string, len(r.cells))
	for i, c := range r.cells {
		texts[i] = c.text
	}
	return r.errorf(r.line, "%.60q has %s, but %s has %d: correct the row, or give --delimiter if that is not %q, "+
		"or --skip if lines stand above the table",
		strings.Join(texts, string(rune(r.delimiter))), plural(len(texts), "field"), model, width, r.delimiter)
}

// report notes what was skipped or changed.
func (r *rowReader) report(notes *notes) {
	notes.addTally(r.empty, "skipped %s", "empty row")
	notes.addTally(r.repeated, "skipped %s with the header repeated", "row")
	notes.addTally(r.brokenLines, "line breaks inside the fields of %s became LF", "row")
}
