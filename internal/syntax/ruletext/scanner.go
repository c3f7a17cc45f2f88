// Package ruletext holds what the readers of DLGP and ChaseBench share: the tokens of a rule file,
// and the step from a statement as it is written to rules and queries.
package ruletext

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdfscan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

// Scanner is a place in a rule file. It keeps the first error and then stands at the end of the
// text, where every loop of a parser stops: a parser looks at Err once a statement.
type Scanner struct {
	File *source.File
	// Offset is the next byte to read. A parser may advance it to scan tokens of its own.
	Offset int
	Err    error
	// RDF reads the tokens that rule files take from Turtle; see Borrow.
	RDF *rdfscan.Scanner
	// comments has the offsets of those that were skipped since the last call of Written.
	comments []int
}

// NewScanner returns a scanner at the start of f.
func NewScanner(f *source.File) Scanner { return Scanner{File: f, RDF: rdfscan.New(f)} }

// Peek skips white space and % comments, and returns the next byte, or 0 at the end.
func (s *Scanner) Peek() byte {
	for text := s.File.Text; s.Offset < len(text); {
		switch c := text[s.Offset]; {
		case c == ' ' || c >= '\t' && c <= '\r':
			s.Offset++
		case c == '%':
			comment, _, _ := strings.Cut(text[s.Offset:], "\n")
			s.comments = append(s.comments, s.Offset)
			s.Offset += len(comment)
		case c < utf8.RuneSelf:
			return c
		default:
			// Text pasted from a web page has no-break spaces, and joined files have inner BOMs.
			r, size := utf8.DecodeRuneInString(text[s.Offset:])
			if !unicode.IsSpace(r) && r != '\uFEFF' {
				return c
			}
			s.Offset += size
		}
	}
	return 0
}

// Written returns the text from start up to Offset, on one line and without comments.
func (s *Scanner) Written(start int) string {
	text, comments := s.File.Text[start:s.Offset], s.comments
	s.comments = s.comments[:0]
	if !strings.Contains(text, "\n") && !strings.Contains(text, "\t") {
		return text
	}
	slices.Sort(comments) // a parser may have gone back
	var parts []string
	for line := range strings.Lines(text) {
		end := start + len(line)
		if i, _ := slices.BinarySearch(comments, start); i < len(comments) && comments[i] < end {
			line = line[:comments[i]-start]
		}
		line = strings.TrimSpace(line)
		if line != "" {
			parts = append(parts, strings.ReplaceAll(line, "\t", " "))
		}
		start = end
	}
	return strings.Join(parts, " ")
}

// Skip moves to the next token and returns its offset.
func (s *Scanner) Skip() int {
	s.Peek()
	return s.Offset
}

// Rest returns the text from the next token on.
func (s *Scanner) Rest() string { return s.File.Text[s.Skip():] }

// Accept consumes the punctuation if it comes next.
func (s *Scanner) Accept(punctuation string) bool {
	if s.Peek() != punctuation[0] || len(punctuation) > 1 && !strings.HasPrefix(s.Rest(), punctuation) {
		return false
	}
	s.Offset += len(punctuation)
	return true
}

// Word consumes the letters, digits and underscores, of any script, that stand at Offset.
func (s *Scanner) Word() string {
	text := s.File.Text[s.Offset:]
	n := 0
	for n < len(text) {
		if c := text[n]; c|0x20 >= 'a' && c|0x20 <= 'z' || c >= '0' && c <= '9' || c == '_' {
			n++
		} else if c < utf8.RuneSelf {
			break
		} else if r, size := utf8.DecodeRuneInString(text[n:]); unicode.In(r, unicode.L, unicode.M, unicode.Nd) {
			n += size
		} else {
			break
		}
	}
	s.Offset += n
	return text[:n]
}

// StartsNumber reports whether text starts with a number, which rdfscan reads as a literal.
func StartsNumber(text string) bool {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		text = text[1:]
	}
	text = strings.TrimPrefix(text, ".")
	return text != "" && text[0] >= '0' && text[0] <= '9'
}

// Borrow reads the token at Offset with a method of s.RDF.
func Borrow[T any](s *Scanner, read func(*rdfscan.Scanner) (T, error)) T {
	s.RDF.Offset = s.Offset
	token, err := read(s.RDF)
	s.Offset = s.RDF.Offset
	if err != nil {
		s.stop(err)
	}
	return token
}

// foreignComment matches how SQL, Turtle and C start a comment.
var foreignComment = lazy.NewRegexp(`^(?:--|#|//|/\*)`)

// Failf records an error at an offset.
func (s *Scanner) Failf(offset int, format string, args ...any) {
	if s.Err != nil {
		return
	}
	if mark := foreignComment.FindString(s.File.Text[min(offset, len(s.File.Text)):]); mark != "" {
		format, args = "a comment starts with %% in a rule file, not with %s", []any{mark}
	}
	s.stop(s.File.Errorf(offset, format, args...))
}

// Expected records that the next token is not what the grammar needs.
func (s *Scanner) Expected(what string) {
	if rest := s.Rest(); rest == "" {
		s.Failf(s.Offset, "expected %s, found the end of the text", what)
	} else {
		end := strings.IndexAny(rest, " \t\n")
		if end <= 0 {
			end = len(rest)
		}
		s.Failf(s.Offset, "expected %s, found %.30q", what, rest[:end])
	}
}

func (s *Scanner) stop(err error) {
	if s.Err == nil {
		s.Err = err
	}
	s.Offset = len(s.File.Text)
}
