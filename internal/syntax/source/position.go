package source

import (
	"fmt"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/rewritesql/rewrite-sql/logic"
)

// stride is the most that Position scans, in bytes, however long the lines are.
const stride = 512

// mark is an offset, with the lines before it and the characters before it on its line.
type mark struct{ offset, lines, characters int }

func (m mark) advance(text string, offset int) mark {
	text, m.offset = text[m.offset:offset], offset
	if n := strings.Count(text, "\n"); n > 0 {
		m.lines, m.characters = m.lines+n, 0
		text = text[strings.LastIndexByte(text, '\n')+1:]
	}
	for i := range len(text) {
		if utf8.RuneStart(text[i]) {
			m.characters++
		}
	}
	return m
}

// index holds the marks that positions are counted from.
type index struct {
	mutex   sync.Mutex
	last    mark   // the last one asked for: a parser's next is just after it
	regular []mark // one for every stride bytes, made when last does not serve
}

// Position returns the line and column of a byte offset.
func (f *File) Position(offset int) logic.Position {
	x := &f.index
	x.mutex.Lock()
	defer x.mutex.Unlock()
	offset = max(0, min(offset, len(f.Text)))
	if offset < x.last.offset || offset > x.last.offset+stride {
		if x.regular == nil {
			x.regular = []mark{{}}
		}
		for n := len(x.regular); n <= offset/stride; n++ {
			x.regular = append(x.regular, x.regular[n-1].advance(f.Text, n*stride))
		}
		x.last = x.regular[offset/stride]
	}
	x.last = x.last.advance(f.Text, offset)
	return logic.Position{File: f.Name, Line: x.last.lines + 1, Column: x.last.characters + 1}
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
