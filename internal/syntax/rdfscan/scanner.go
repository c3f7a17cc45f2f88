// Package rdfscan reads the tokens that Turtle, SPARQL, Ontop's mappings and OWL's functional
// syntax share: IRIs, prefixed names, blank nodes and literals.
package rdfscan

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

// Scanner is a place in a file. Each method that looks at a token first skips the white space and
// the # comments before it. A parser may read and set Offset to scan tokens of its own.
type Scanner struct {
	File   *source.File
	Offset int
	// Base resolves relative IRIs. While it is empty they stay relative.
	Base string
	// Prefixes maps a prefix, without its colon, to its namespace.
	Prefixes map[string]string

	depth int
}

// New returns a scanner at the start of f.
func New(f *source.File) *Scanner { return &Scanner{File: f, Prefixes: map[string]string{}} }

// noBreakSpace comes with text that was copied from a web page.
const noBreakSpace = "\u00A0"

// Skip moves to the next token and returns its offset.
func (s *Scanner) Skip() int {
	for text := s.File.Text; s.Offset < len(text); s.Offset++ {
		switch text[s.Offset] {
		case ' ', '\t', '\n', '\r':
		case '#':
			for s.Offset+1 < len(text) && text[s.Offset+1] != '\n' {
				s.Offset++
			}
		case noBreakSpace[0]:
			if !strings.HasPrefix(text[s.Offset:], noBreakSpace) {
				return s.Offset
			}
			s.Offset++
		default:
			return s.Offset
		}
	}
	return s.Offset
}

// Rest returns the text from the next token on. It is empty at the end of the file.
func (s *Scanner) Rest() string { return s.File.Text[s.Skip():] }

// At reports whether the punctuation comes next.
func (s *Scanner) At(punctuation string) bool { return strings.HasPrefix(s.Rest(), punctuation) }

// Accept consumes the punctuation if it comes next.
func (s *Scanner) Accept(punctuation string) bool {
	if !s.At(punctuation) {
		return false
	}
	s.Offset += len(punctuation)
	return true
}

// Expect consumes the punctuation, or fails.
func (s *Scanner) Expect(punctuation string) error {
	if !s.Accept(punctuation) {
		return s.Expected("'" + punctuation + "'")
	}
	return nil
}

// Word returns, without consuming it, the bare word that comes next: a letter, then letters, digits
// and underscores. It is empty if there is none, or if the word starts a prefixed name.
func (s *Scanner) Word() string {
	rest := s.Rest()
	if rest == "" || !isLetter(rest[0]) || s.atPrefixedName() {
		return ""
	}
	return rest[:span(rest, func(c byte) bool { return isLetter(c) || isDigit(c) || c == '_' })]
}

// AcceptWord consumes the next word if it is exactly word.
func (s *Scanner) AcceptWord(word string) bool {
	return s.At(word) && s.Word() == word && s.Accept(word)
}

// AcceptKeyword consumes the next word if it is keyword in any letter case.
func (s *Scanner) AcceptKeyword(keyword string) bool {
	word := s.Word()
	return strings.EqualFold(word, keyword) && s.Accept(word)
}

// Enter counts one more level of nesting, and fails past the limit. Leave undoes it.
func (s *Scanner) Enter() error {
	if s.depth++; s.depth > limits.Nesting {
		return s.File.Errorf(s.Offset, "nested deeper than the limit of %d levels", limits.Nesting)
	}
	return nil
}

// Leave ends the level of nesting that Enter began.
func (s *Scanner) Leave() { s.depth-- }

// Expected returns the error that the next token is not what the grammar needs.
func (s *Scanner) Expected(what string) error {
	const shown = 30
	found := "the end of the file"
	if rest := s.Rest(); rest != "" {
		n := span(rest, func(c byte) bool { return c > ' ' })
		found = fmt.Sprintf("%.*q", shown, rest[:max(n, 1)])
	}
	return s.File.Errorf(s.Offset, "expected %s, found %s", what, found)
}

// span returns the length of the longest prefix of text whose bytes are all ok.
func span(text string, ok func(byte) bool) int {
	n := 0
	for n < len(text) && ok(text[n]) {
		n++
	}
	return n
}

func firstRune(text string) (r rune, size int) {
	if text == "" {
		return 0, 0
	}
	return utf8.DecodeRuneInString(text)
}

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return c >= '0' && c <= '9' }
func isHex(c byte) bool    { return isDigit(c) || c|0x20 >= 'a' && c|0x20 <= 'f' }
