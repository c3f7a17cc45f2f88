package csv

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// layout says where in a file the table is.
type layout struct {
	delimiter byte
	// above is the number of lines above the header, or above the data if there is none.
	above    int
	noHeader bool
}

// findLayout looks at the start of the file that s reads.
func findLayout(s *scanner, opts Options, notes *notes) (layout, error) {
	if err := s.fill(); err != nil {
		return layout{}, err
	}
	l := layout{delimiter: opts.delimiter(), above: opts.Skip, noHeader: opts.NoHeader}
	if declared := s.declaredDelimiter(); declared != 0 {
		l.delimiter, l.above = cmp.Or(l.delimiter, declared), max(l.above, 1)
		notes.add(1, "skipped the line that declares the delimiter %q", declared)
	}
	if err := s.skipLines(l.above); err != nil {
		return layout{}, err
	}
	// The sample must hold a whole row, however long.
	for s.input != nil && (len(s.text) < chunkSize/2 || !strings.ContainsAny(s.text, "\r\n")) {
		if err := s.fill(); err != nil {
			return layout{}, err
		}
	}
	if l.delimiter == 0 {
		var err error
		if l.delimiter, err = s.findDelimiter(opts); err != nil {
			return layout{}, err
		}
		if opts.NoHeader && l.delimiter != ',' && l.delimiter != '\t' && strings.IndexByte(s.text, l.delimiter) >= 0 {
			notes.add(0, "took %q for the delimiter; --delimiter names another", l.delimiter)
		}
	}
	if opts.NoHeader || opts.Skip > 0 {
		return l, nil
	}
	records := s.sample(l.delimiter)
	titles, err := s.countTitles(records)
	for _, title := range records[:titles] {
		notes.add(title.line, "skipped the title %.60q", title.cells[0].trimmed())
		l.above = records[titles].line - 1
	}
	return l, err
}

// countTitles returns how many of the records stand above the header. A title fills just the first
// field, or is short of fields and set off by an empty row; and a header and data must follow it.
func (s *scanner) countTitles(records []record) (int, error) {
	const maxTitles = 20
	if len(records) < 3 {
		return 0, nil
	}
	first := records[0].cells[0].trimmed()
	isPhrase := strings.Contains(first, " ")
	doubt := s.errorf(records[0].line, "%.60q could be a title or the header: if it is a title, give --skip %d; "+
		"if not, check --delimiter, name every column and put no empty row after it", first, records[1].line-1)
	if !slices.ContainsFunc(records, func(r record) bool { return filled(r.cells) > 1 }) {
		if isPhrase && (records[0].beforeGap && !records[1].beforeGap || strings.Contains(first, ": ")) {
			return 0, doubt
		}
		return 0, nil
	}
	width, _ := usualWidth(records[len(records)/2:])
	n := slices.IndexFunc(records, func(r record) bool {
		return filled(r.cells) > 1 && (len(r.cells) >= width || !r.beforeGap)
	})
	if n <= 0 || n > maxTitles || n == len(records)-1 {
		return 0, nil
	}
	header, data := records[n], records[n+1:]
	if len(header.cells) != width || slices.ContainsFunc(header.cells, isValue) {
		return 0, nil
	}
	// Above rows of text, "name," may be a header with a name missing, and "tags" that of one column.
	last := records[n-1]
	couldBeHeader := len(last.cells) == width && filled(header.cells) == 2 || len(last.cells) == 1 && !isPhrase
	if couldBeHeader && !last.beforeGap && !slices.ContainsFunc(data[0].cells, isValue) {
		return 0, doubt
	}
	return n, nil
}

// isValue reports whether a cell is a number or a date, and so hardly the name of a column.
func isValue(c cell) bool {
	return fitsAny(c.trimmed(), pointNumber, commaNumber, dayFirstDate, monthFirstDate)
}

// columnNames makes count names that differ even ignoring case, as SQL needs. Beyond the header,
// and where it is empty, a column is named by its number.
func columnNames(header record, count int, notes *notes) []string {
	names := make([]string, count)
	owner := map[string]int{}
	for i, c := range header.cells[:min(count, len(header.cells))] {
		names[i] = strings.Join(strings.Fields(trim(c.text)), " ")
		if _, taken := owner[strings.ToLower(names[i])]; !taken {
			owner[strings.ToLower(names[i])] = i
		}
	}
	suffixes := map[string]int{}
	for i, written := range names {
		if written != "" && owner[strings.ToLower(written)] == i {
			continue
		}
		stem := cmp.Or(written, "c"+strconv.Itoa(i+1))
		for names[i] = stem; ; {
			if _, taken := owner[strings.ToLower(names[i])]; !taken {
				break
			}
			suffixes[strings.ToLower(stem)]++
			names[i] = stem + "_" + strconv.Itoa(suffixes[strings.ToLower(stem)]+1)
		}
		owner[strings.ToLower(names[i])] = i
		if written != "" {
			notes.add(header.line, "column %d repeats the name %.60q, and is called %.70q", i+1, written, names[i])
		} else if header.cells != nil {
			notes.add(header.line, "column %d has no name, and is called %s", i+1, names[i])
		}
	}
	return names
}
