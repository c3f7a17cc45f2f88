package csv

import (
	"cmp"
	"errors"
	"io"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

const (
	// chunkSize is how much is read at once. The layout of a file is told from its first chunk.
	chunkSize = 256 << 10
	// maxColumns is as many as a spreadsheet has, and more than either database allows.
	maxColumns = 1 << 14
)

type cell struct {
	text   string
	quoted bool
}

// scanner cuts decoded text into records. Unlike encoding/csv it tells a quoted cell from a bare
// one, ends a record at a lone CR, and allocates by the chunk: cells are substrings of one.
type scanner struct {
	path      string
	delimiter byte
	input     io.Reader  // nil once it is used up
	lookahead *lookahead // nil once the file has been checked
	buffer    []byte
	read      int64  // bytes of input
	text      string // read, but not yet cut
	passed    int    // lines before text
	lineEnd   string // of the last record that had one

	// The last record. Its cells are overwritten by the next.
	cells []cell
	line  int
	// rewroteBreaks is set if a cell of it has a line break that was written as CR or CRLF.
	rewroteBreaks bool
}

// errShort says that a record runs past the text that was read so far.
var errShort = errors.New("incomplete record")

func (s *scanner) errorf(line int, format string, args ...any) error {
	return source.Errorf(logic.Position{File: s.path, Line: line}, format, args...)
}

// fill reads more text. It at least doubles what is there, so that a long record takes linear time.
func (s *scanner) fill() error {
	if err := s.checkLength(); err != nil {
		return err
	}
	size := min(max(chunkSize, 2*len(s.text)), limits.Field+1)
	if size > len(s.buffer) {
		s.buffer = make([]byte, size)
	}
	kept := copy(s.buffer, s.text)
	n, err := io.ReadFull(s.input, s.buffer[kept:size])
	s.text, s.read = string(s.buffer[:kept+n]), s.read+int64(n)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		s.input, err = nil, nil
	}
	return err
}

// checkLength refuses the row that starts the text, if it is past the limit.
func (s *scanner) checkLength() (err error) {
	fits := len(s.text) <= limits.Field
	if fits && len(s.text) >= longRow && s.lookahead != nil {
		if fits, err = s.lookahead.fits(rowStart{s.read - int64(len(s.text)), s.delimiter}); err != nil {
			return err
		}
	}
	if !fits {
		return s.errorf(s.passed+1, "this row is longer than the limit of %d MiB; is a closing quote missing?", limits.Field>>20)
	}
	return nil
}

// skipLines passes over whole lines, whatever quotes they hold.
func (s *scanner) skipLines(count int) error {
	for count > 0 && (s.text != "" || s.input != nil) {
		end := strings.IndexAny(s.text, "\r\n")
		if end < 0 {
			end = len(s.text)
		}
		if end+1 < len(s.text) || s.input == nil {
			s.text = s.text[end+len(lineEnd(s.text[end:])):]
			s.passed, count = s.passed+1, count-1
		} else if err := s.fill(); err != nil {
			return err
		}
	}
	return nil
}

// next reads a record, and reports whether there was one.
func (s *scanner) next() (bool, error) {
	for s.text != "" || s.input != nil {
		if err := s.cut(); !errors.Is(err, errShort) {
			return err == nil, err
		}
		if err := s.fill(); err != nil {
			return false, err
		}
	}
	return false, nil
}

// cut takes one record off the text.
func (s *scanner) cut() error {
	text, delimiter, breaks := s.text, s.delimiter, 0
	s.cells, s.line, s.rewroteBreaks = s.cells[:0], s.passed+1, false
	for at := 0; ; at++ {
		start := at
		for at < len(text) && text[at] == ' ' && delimiter != ' ' {
			at++
		}
		var c cell
		c.quoted = at < len(text) && text[at] == '"'
		if c.quoted {
			var err error
			if c.text, at, err = s.quoted(at, s.line+breaks); err != nil {
				return err
			}
			breaks += countBreaks(c.text)
		} else {
			for at < len(text) && text[at] != delimiter && text[at] != '\n' && text[at] != '\r' {
				at++
			}
			c.text = text[start:at]
		}
		s.cells = append(s.cells, c)
		if len(s.cells) > maxColumns {
			return s.errorf(s.line, "this row has more than the limit of %d fields", maxColumns)
		}
		if at+1 >= len(text) && s.input != nil {
			return errShort
		}
		if at == len(text) || text[at] != delimiter {
			end := lineEnd(text[at:])
			s.lineEnd = cmp.Or(end, s.lineEnd)
			if breaks > 0 {
				s.normaliseBreaks()
			}
			s.text, s.passed = text[at+len(end):], s.line+breaks
			return nil
		}
	}
}

// quoted reads the cell whose opening quote is at start, and returns where it ends.
func (s *scanner) quoted(start, line int) (value string, end int, err error) {
	text := s.text
	for end = start + 1; ; end++ {
		n := strings.IndexByte(text[end:], '"')
		if n < 0 && s.input != nil {
			return "", 0, errShort
		}
		if n < 0 {
			return "", 0, s.errorf(line, "the quote that opens %.30q is never closed", text[start+1:])
		}
		end += n + 1
		if end == len(text) || text[end] != '"' {
			break
		}
	}
	value = strings.ReplaceAll(text[start+1:end-1], `""`, `"`)
	for end < len(text) && text[end] == ' ' && s.delimiter != ' ' {
		end++
	}
	if end < len(text) && text[end] != s.delimiter && lineEnd(text[end:]) == "" {
		return "", 0, s.errorf(line, "text follows the closing quote of %.30q: write a quote inside a field twice, "+
			"or give the right --delimiter", value)
	}
	return value, end, nil
}

// normaliseBreaks writes as LF the line breaks in cells that are like the file's own, so that a
// file means the same however it was saved. A break of another sort is data.
func (s *scanner) normaliseBreaks() {
	end := s.lineEnd
	for i, c := range s.cells {
		if strings.HasPrefix(end, "\r") && strings.Contains(c.text, end) {
			s.cells[i].text, s.rewroteBreaks = strings.ReplaceAll(c.text, end, "\n"), true
		}
	}
}

// lineEnd returns the line end that starts text, if any.
func lineEnd(text string) string {
	switch {
	case strings.HasPrefix(text, "\r\n"):
		return "\r\n"
	case text != "" && (text[0] == '\n' || text[0] == '\r'):
		return text[:1]
	}
	return ""
}

func countBreaks(text string) int {
	n := strings.Count(text, "\n")
	if returns := strings.Count(text, "\r"); returns > 0 {
		n += returns - strings.Count(text, "\r\n")
	}
	return n
}

// trimmed returns a cell without its padding. Padding inside quotes is data.
func (c cell) trimmed() string {
	if c.quoted || c.text == "" || isVisibleASCII(c.text[0]) && isVisibleASCII(c.text[len(c.text)-1]) {
		return c.text
	}
	return trim(c.text)
}

func isVisibleASCII(c byte) bool { return c > ' ' && c < 0x80 }

// trim takes off white space, and the byte-order mark that joining two files leaves behind.
func trim(text string) string { return strings.TrimSpace(strings.TrimLeft(text, "\uFEFF")) }

// filled returns the number of cells up to the last that holds anything.
func filled(cells []cell) int {
	n := len(cells)
	for n > 0 && cells[n-1].trimmed() == "" {
		n--
	}
	return n
}
