package rdfscan

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rewritesql/rewrite-sql/logic"
)

// AtLiteral reports whether a string, a number, true or false comes next.
func (s *Scanner) AtLiteral() bool {
	if n, _ := number(s.Rest()); n > 0 || s.At(`"`) || s.At("'") {
		return true
	}
	return (s.At("true") || s.At("false")) && (s.Word() == "true" || s.Word() == "false")
}

// Literal reads a number, true, false, or a string with its language or datatype.
func (s *Scanner) Literal() (logic.Term, error) {
	rest := s.Rest()
	if n, datatype := number(rest); n > 0 {
		s.Offset += n
		return logic.Typed(rest[:n], logic.XSD+datatype), nil
	}
	for _, word := range [...]string{"true", "false"} {
		if s.AcceptWord(word) {
			return logic.Typed(word, logic.XSD+"boolean"), nil
		}
	}
	text, err := s.Quoted()
	if err != nil {
		return logic.Term{}, err
	}
	return s.Annotate(text)
}

// Annotate reads the language tag or the datatype, if any, that follows a string, and returns the
// literal with that text.
func (s *Scanner) Annotate(text string) (logic.Term, error) {
	switch {
	case s.Accept("^^"):
		datatype, err := s.IRI()
		return logic.Typed(text, datatype), err
	case s.Accept("@"):
		rest := s.File.Text[s.Offset:]
		tag := rest[:span(rest, func(c byte) bool { return isLetter(c) || isDigit(c) || c == '-' })]
		primary, _, _ := strings.Cut(tag, "-")
		if primary == "" || span(primary, isLetter) < len(primary) || strings.Contains(tag+"-", "--") {
			return logic.Term{}, s.Expected("a language tag, such as en-GB")
		}
		s.Offset += len(tag)
		return logic.Term{Kind: logic.Literal, Text: text, Language: strings.ToLower(tag)}, nil
	}
	return logic.Typed(text, ""), nil
}

// Quoted reads a string in single, double or tripled quotes, and returns its text.
func (s *Scanner) Quoted() (string, error) {
	for _, quote := range [...]string{`"""`, "'''", `"`, "'"} {
		if s.At(quote) {
			return s.delimited(quote, len(quote) > 1)
		}
	}
	return "", s.Expected("a string")
}

// Multiline reads a string between double quotes that may span lines, as in OWL's functional syntax.
func (s *Scanner) Multiline() (string, error) {
	const multiline = true
	return s.delimited(`"`, multiline)
}

// delimited reads a string between two of the given quote.
func (s *Scanner) delimited(quote string, multiline bool) (string, error) {
	start := s.Skip()
	if err := s.Expect(quote); err != nil {
		return "", err
	}
	text := s.File.Text
	var unescaped []byte
	for from := s.Offset; s.Offset < len(text) && (multiline || text[s.Offset] != '\n'); {
		switch c := text[s.Offset]; {
		case c == quote[0] && strings.HasPrefix(text[s.Offset:], quote):
			last := text[from:s.Offset]
			s.Offset += len(quote)
			return join(unescaped, last), nil
		case c == '\\':
			unescaped = append(unescaped, text[from:s.Offset]...)
			r, err := s.escape()
			if err != nil {
				return "", err
			}
			unescaped, from = utf8.AppendRune(unescaped, r), s.Offset
		default:
			s.Offset++
		}
	}
	return "", s.File.Errorf(start, "this string has no closing %s", quote)
}

// join returns head followed by tail. It copies nothing for the usual token, which has no escape.
func join(head []byte, tail string) string {
	if len(head) == 0 {
		return tail
	}
	return string(head) + tail
}

// escape reads a backslash and what it escapes in a string.
func (s *Scanner) escape() (rune, error) {
	if after := s.File.Text[s.Offset+1:]; after != "" {
		if i := strings.IndexByte(`tbnrf"'\`, after[0]); i >= 0 {
			s.Offset += 2
			return rune("\t\b\n\r\f\"'\\"[i]), nil
		}
	}
	return s.codePoint()
}

// codePoint reads \uXXXX or \UXXXXXXXX.
func (s *Scanner) codePoint() (rune, error) {
	rest, length := s.File.Text[s.Offset:], 0
	switch {
	case strings.HasPrefix(rest, `\u`):
		length = 6
	case strings.HasPrefix(rest, `\U`):
		length = 10
	default:
		return 0, s.File.Errorf(s.Offset, "unknown escape %.2q", rest)
	}
	written := rest[:min(length, len(rest))]
	n, err := strconv.ParseUint(written[2:], 16, 31)
	if err != nil || len(written) < length || !utf8.ValidRune(rune(n)) {
		return 0, s.File.Errorf(s.Offset, "the escape %q names no character", written)
	}
	s.Offset += length
	return rune(n), nil
}

// number returns the length of the number that starts text, or 0, and its XSD datatype.
func number(text string) (length int, datatype string) {
	at := sign(text)
	whole := span(text[at:], isDigit)
	at += whole
	datatype = "integer"
	fraction := 0
	if after, dotted := strings.CutPrefix(text[at:], "."); dotted {
		fraction = span(after, isDigit)
		if fraction > 0 || exponent(after) > 0 {
			at, datatype = at+1+fraction, "decimal"
		}
	}
	if whole+fraction == 0 {
		return 0, ""
	}
	if n := exponent(text[at:]); n > 0 {
		return at + n, "double"
	}
	return at, datatype
}

func exponent(text string) int {
	if text == "" || text[0]|0x20 != 'e' {
		return 0
	}
	at := 1 + sign(text[1:])
	if digits := span(text[at:], isDigit); digits > 0 {
		return at + digits
	}
	return 0
}

func sign(text string) int {
	if text != "" && (text[0] == '+' || text[0] == '-') {
		return 1
	}
	return 0
}
