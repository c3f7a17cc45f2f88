package csv

import (
	"bufio"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
)

// Writer writes rows as UTF-8, with commas between the cells and LF after each row.
type Writer struct {
	// SpreadsheetSafe puts an apostrophe before each cell that a spreadsheet would run as a formula.
	SpreadsheetSafe bool

	out  *bufio.Writer
	line []byte
}

// NewWriter returns a writer whose output is complete only after Flush.
func NewWriter(w io.Writer) *Writer { return &Writer{out: bufio.NewWriterSize(w, 64<<10)} }

// Write writes a row.
func (w *Writer) Write(cells []string) error {
	// Readers skip an empty line, and some a line of commas, but none skips "".
	empty := !slices.ContainsFunc(cells, func(text string) bool { return text != "" })
	w.line = w.line[:0]
	for i, text := range cells {
		if i > 0 {
			w.line = append(w.line, ',')
		}
		if w.SpreadsheetSafe {
			text = defuse(text)
		}
		if empty || strings.ContainsAny(text, ",;|\t\"\r\n") || trim(text) != text {
			w.line = append(append(append(w.line, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
		} else {
			w.line = append(w.line, text...)
		}
	}
	w.line = append(w.line, '\n')
	_, err := w.out.Write(w.line)
	return err
}

// Flush writes what is still buffered.
func (w *Writer) Flush() error { return w.out.Flush() }

var negativeNumber = lazy.NewRegexp(`^-\d+(\.\d+)?([eE][-+]?\d+)?$`)

func defuse(text string) string {
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(text, " "))
	if strings.ContainsRune("=+-@\t\r\n＝＋－＠", first) && !negativeNumber.MatchString(text) {
		return "'" + text
	}
	return text
}
