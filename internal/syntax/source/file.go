// Package source turns files into text, and offsets in that text into positions and errors.
// Every reader gets its input here.
package source

import (
	"fmt"
	"os"
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/rewritesql/rewrite-sql/logic"
)

// File is the text of an input: valid UTF-8 with no byte-order mark, its lines ended by "\n".
type File struct {
	Name string
	Text string

	lineStarts []int // made on first use
}

// Read loads and decodes the file at path.
func Read(path string) (*File, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return New(path, string(data))
}

// New decodes text that did not come from a file. Errors cite it by name.
func New(name, text string) (*File, error) {
	return &File{Name: name, Text: text}, nil
}

// Position returns the line and column of a byte offset.
func (f *File) Position(offset int) logic.Position {
	if f.lineStarts == nil {
		f.lineStarts = []int{0}
		for at := 0; ; {
			n := strings.IndexByte(f.Text[at:], '\n')
			if n < 0 {
				break
			}
			at += n + 1
			f.lineStarts = append(f.lineStarts, at)
		}
	}
	offset = min(offset, len(f.Text))
	line := sort.SearchInts(f.lineStarts, offset+1)
	column := utf8.RuneCountInString(f.Text[f.lineStarts[line-1]:offset]) + 1
	return logic.Position{File: f.Name, Line: line, Column: column}
}

// Errorf returns an error that points at a byte offset.
func (f *File) Errorf(offset int, format string, args ...any) error {
	return Errorf(f.Position(offset), format, args...)
}

// Errorf returns an error that starts with file:line:column.
func Errorf(at logic.Position, format string, args ...any) error {
	place := at.String()
	if at.Column > 0 {
		place += fmt.Sprintf(":%d", at.Column)
	}
	return fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
}
