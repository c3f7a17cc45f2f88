package csv

import (
	"bufio"
	"errors"
	"io"

	"github.com/rewritesql/rewrite-sql/internal/limits"
)

// longRow is the length from which a row is measured before more of it is read into memory.
const longRow = 1 << 20

// lookahead measures rows on a second reading of the file, in constant memory.
type lookahead struct {
	// reopen gives the decoded file from its start.
	reopen func() (io.Reader, error)
	input  *bufio.Reader
	offset int64 // of input

	// fitting is the last row that was found to fit.
	fitting rowStart
}

// rowStart is where a row starts in the decoded file. Without a delimiter, the row is just a line.
type rowStart struct {
	offset    int64
	delimiter byte
}

// fits reports whether a row is within the limit.
func (l *lookahead) fits(row rowStart) (bool, error) {
	if l.input != nil && row == l.fitting {
		return true, nil
	}
	if err := l.seek(row.offset); err != nil {
		return false, err
	}
	// A quote opens at the start of a field, and again right after one that closed.
	inQuotes, mayOpen := false, true
	for l.offset-row.offset <= limits.Field {
		c, err := l.input.ReadByte()
		if errors.Is(err, io.EOF) {
			c, inQuotes = '\n', false // the row ends with the file
		} else if err != nil {
			return false, err
		}
		l.offset++
		switch {
		case !inQuotes && (c == '\n' || c == '\r'):
			l.fitting = row
			return true, nil
		case c == '"' && mayOpen && row.delimiter != 0:
			inQuotes = !inQuotes
		case !inQuotes:
			mayOpen = c == row.delimiter || c == ' ' && mayOpen
		}
	}
	return false, nil
}

func (l *lookahead) seek(offset int64) error {
	if l.input == nil || offset < l.offset {
		input, err := l.reopen()
		if err != nil {
			return err
		}
		l.input, l.offset = bufio.NewReaderSize(input, chunkSize), 0
	}
	_, err := io.CopyN(io.Discard, l.input, offset-l.offset)
	l.offset = offset
	return err
}
