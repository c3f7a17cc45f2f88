package sqlmap

import (
	"fmt"
	"iter"
	"strings"
)

type kind uint8

const (
	space kind = iota
	comment
	word         // a keyword, a bare identifier or a number
	quotedName   // "a" or `a`
	plainString  // 'a'
	escapeString // the quoted part of E'a', or of a string that continues one
	dollarString // $tag$a$tag$
	symbol       // one character, or ::
	unclosed     // the rest of the text, from a quote or comment that never ends
)

type token struct {
	kind   kind
	text   string
	offset int
}

func (t token) is(keyword string) bool { return t.kind == word && strings.EqualFold(t.text, keyword) }

func (t token) isBlank() bool { return t.kind == space || t.kind == comment }

func (t token) isString() bool {
	return t.kind == plainString || t.kind == escapeString || t.kind == dollarString
}

// syntaxError is a fault at an offset. The caller knows how to cite the text.
type syntaxError struct {
	offset  int
	message string
}

func errorAt(t token, format string, args ...any) *syntaxError {
	return &syntaxError{t.offset, fmt.Sprintf(format, args...)}
}

// tokens cuts all of text into tokens as PostgreSQL does, but with SQLite's backticks.
func tokens(text string) iter.Seq[token] {
	return func(yield func(token) bool) {
		var previous, lastSolid token
		for offset := 0; offset < len(text); {
			k, n := scan(text[offset:], previous.is("e") || lastSolid.kind == escapeString)
			if n < 0 {
				k, n = unclosed, len(text)-offset
			}
			previous = token{k, text[offset : offset+n], offset}
			if !previous.isBlank() {
				lastSolid = previous
			}
			if !yield(previous) {
				return
			}
			offset += n
		}
	}
}

// scan returns the kind and length of the first token. The length is -1 if it is not closed.
func scan(text string, escapes bool) (kind, int) {
	switch c := text[0]; {
	case isSpace(c):
		return space, span(text, isSpace)
	case strings.HasPrefix(text, noBreakSpace):
		return space, len(noBreakSpace)
	case strings.HasPrefix(text, "--"):
		return comment, span(text, func(c byte) bool { return c != '\n' && c != '\r' })
	case strings.HasPrefix(text, "/*"):
		return comment, commentLength(text)
	case strings.HasPrefix(text, "::"):
		return symbol, 2
	case c == '\'' && escapes:
		return escapeString, quotedLength(text, true)
	case c == '\'':
		return plainString, quotedLength(text, false)
	case c == '"' || c == '`':
		return quotedName, quotedLength(text, false)
	case isWordByte(c):
		return word, wordLength(text)
	case dollarTag(text) != "":
		tag := dollarTag(text)
		if n := strings.Index(text[len(tag):], tag); n >= 0 {
			return dollarString, n + 2*len(tag)
		}
		return dollarString, -1
	}
	return symbol, 1
}

// noBreakSpace comes with SQL that was copied from a web page. Both engines would take it for a letter.
const noBreakSpace = "\u00A0"

func wordLength(text string) int {
	n := 0
	for n < len(text) && (isWordByte(text[n]) || text[n] == '$') && !strings.HasPrefix(text[n:], noBreakSpace) {
		n++
	}
	return n
}

// dollarTag returns the $$ or $tag$ that starts text, if any.
func dollarTag(text string) string {
	if text[0] != '$' {
		return ""
	}
	n := 1 + span(text[1:], isWordByte)
	if n == len(text) || text[n] != '$' || isDigit(text[1]) {
		return ""
	}
	return text[:n+1]
}

func commentLength(text string) int {
	depth := 0
	for i := 0; i+1 < len(text); i++ {
		switch text[i : i+2] {
		case "/*":
			depth, i = depth+1, i+1
		case "*/":
			depth, i = depth-1, i+1
			if depth == 0 {
				return i + 1
			}
		}
	}
	return -1
}

// quotedLength measures a token in which its own quote is written twice.
func quotedLength(text string, escapes bool) int {
	for i := 1; i < len(text); i++ {
		switch {
		case escapes && text[i] == '\\', text[i] == text[0] && i+1 < len(text) && text[i+1] == text[0]:
			i++
		case text[i] == text[0]:
			return i + 1
		}
	}
	return -1
}

// unquote returns the name in a quotedName.
func unquote(text string) string {
	quote := text[:1]
	return strings.ReplaceAll(text[1:len(text)-1], quote+quote, quote)
}

func span(text string, ok func(byte) bool) int {
	n := 0
	for n < len(text) && ok(text[n]) {
		n++
	}
	return n
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' || c == '\n' || c == '\r' || c == '\f' }
func isDigit(c byte) bool { return c >= '0' && c <= '9' }
func isWordByte(c byte) bool {
	return c|0x20 >= 'a' && c|0x20 <= 'z' || isDigit(c) || c == '_' || c >= 0x80
}

// Words returns the identifiers that a query mentions, without their quotes, each once and in the
// order written. Keywords are among them: only the database can tell the two apart.
func Words(text string) []string {
	var words []string
	seen := map[string]bool{"": true}
	add := func(name string) {
		if !seen[name] {
			seen[name] = true
			words = append(words, name)
		}
	}
	bracket := -1
	for t := range tokens(text) {
		switch {
		case t.kind == word && !isDigit(t.text[0]):
			add(t.text)
		case t.kind == quotedName:
			add(unquote(t.text))
		case t.text == "[":
			bracket = t.offset
		case t.text == "]" && bracket >= 0:
			add(text[bracket+1 : t.offset]) // a name to SQLite
			bracket = -1
		}
	}
	return words
}
