package datalog

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/rewritesql/rewrite-sql/internal/termtype"
)

// Shape builds an RDF term from keys: Texts[0], the first key, Texts[1], and so on.
type Shape struct {
	// Type is the term's, as package termtype has it.
	Type  string
	Texts []string
	// Encoded is set if the keys are percent-encoded, as in an IRI template.
	Encoded bool
	// Base goes before a result that is no absolute IRI.
	Base string
}

// whole returns the shape whose one key is the term's text.
func whole(termType string) *Shape { return &Shape{Type: termType, Texts: []string{"", ""}} }

// Keys returns how many keys the shape takes. The nil shape, a plain value, takes one.
func (s *Shape) Keys() int {
	if s == nil {
		return 1
	}
	return len(s.Texts) - 1
}

// IsWhole reports whether the shape leaves its one key as it is.
func (s *Shape) IsWhole() bool {
	return s == nil || len(s.Texts) == 2 && s.Texts[0] == "" && s.Texts[1] == "" && !s.Encoded && s.Base == ""
}

// TermType returns the type of the terms that the shape builds.
func (s *Shape) TermType() string {
	if s == nil {
		return termtype.Plain
	}
	return s.Type
}

// KeyType returns the type for which the keys are spelled. A key within other text has its own spelling.
func (s *Shape) KeyType() string {
	if s.IsWhole() {
		return s.TermType()
	}
	return termtype.Plain
}

func (s *Shape) equal(t *Shape) bool {
	return s.Type == t.Type && s.Encoded == t.Encoded && s.Base == t.Base && slices.Equal(s.Texts, t.Texts)
}

// Unreserved lists the ASCII characters that percent-encoding leaves alone. It leaves all others
// beyond ASCII alone too.
const Unreserved = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~"

// inKey reports whether the byte can occur in the spelling of a key.
func (s *Shape) inKey(c byte) bool {
	return !s.Encoded || c >= utf8.RuneSelf || c == '%' || strings.IndexByte(Unreserved, c) >= 0
}

// isInjective reports whether different keys always spell different terms: something that no key
// can hold must stand between each two.
func (s *Shape) isInjective() bool {
	for _, between := range s.Texts[1:max(1, len(s.Texts)-1)] {
		if !slices.ContainsFunc([]byte(between), func(c byte) bool { return !s.inKey(c) }) {
			return false
		}
	}
	return s.Base == ""
}

// anyKey stands for a key in a pattern. It is no byte of UTF-8.
const anyKey = "\xff"

// Overlaps reports whether the shapes can spell the same term.
func (s *Shape) Overlaps(t *Shape) bool {
	if s.Type != t.Type || s.Base != "" || t.Base != "" {
		return s.Type == t.Type
	}
	if !strings.HasPrefix(s.Texts[0], t.Texts[0]) && !strings.HasPrefix(t.Texts[0], s.Texts[0]) {
		return false
	}
	a, b := strings.Join(s.Texts, anyKey), strings.Join(t.Texts, anyKey)
	tried := map[[2]int]bool{}
	var from func(i, j int) bool
	from = func(i, j int) bool {
		if tried[[2]int{i, j}] {
			return false
		}
		tried[[2]int{i, j}] = true
		switch {
		case i < len(a) && a[i] == anyKey[0]:
			return from(i+1, j) || j < len(b) && (b[j] == anyKey[0] || s.inKey(b[j])) && from(i, j+1)
		case j < len(b) && b[j] == anyKey[0]:
			return from(i, j+1) || i < len(a) && t.inKey(a[i]) && from(i+1, j)
		case i < len(a) && j < len(b):
			return a[i] == b[j] && from(i+1, j+1)
		}
		return i == len(a) && j == len(b)
	}
	return from(0, 0)
}

// Parse returns keys from which the shape builds the text. They are the only ones if it is injective.
func (s *Shape) Parse(text string) ([]string, bool) {
	keys := make([]string, s.Keys())
	// searched has, for each key, a stretch of the text in which it cannot end. So no end is tried twice.
	searched := make([]struct{ from, to int }, s.Keys())
	var from func(i, start int) bool
	from = func(i, start int) bool {
		if !strings.HasPrefix(text[start:], s.Texts[i]) {
			return false
		}
		start += len(s.Texts[i])
		if i == len(keys) {
			return start == len(text)
		}
		if searched[i].from <= start && start < searched[i].to && !s.splitsEscape(text, start) {
			return false
		}
		for end, width := start, 1; width > 0; end += width {
			if from(i+1, end) {
				keys[i] = s.decode(text[start:end])
				return true
			}
			width = s.unit(text[end:])
			searched[i].from, searched[i].to = start, end+1
		}
		return false
	}
	if !from(0, 0) {
		return nil, false
	}
	return keys, true
}

// splitsEscape reports whether the offset may lie inside an escape such as %20.
func (s *Shape) splitsEscape(text string, offset int) bool {
	return s.Encoded && strings.Contains(text[max(0, offset-2):offset], "%")
}

// unit returns the length of the spelling of a key's byte that starts the text, or 0 if none does.
func (s *Shape) unit(text string) int {
	switch {
	case text == "" || !s.inKey(text[0]):
		return 0
	case !s.Encoded || text[0] != '%':
		return 1
	}
	escape := text[:min(len(text), len("%00"))]
	if c := s.decode(escape); c == "\x00" || s.encode(c) != escape {
		return 0
	}
	return len(escape)
}

// Build returns the text that the shape builds from the keys, with no base.
func (s *Shape) Build(keys []string) string {
	text := s.Texts[0]
	for i, key := range keys {
		text += s.encode(key) + s.Texts[i+1]
	}
	return text
}

func (s *Shape) encode(key string) string {
	var spelled []byte
	for _, c := range []byte(key) {
		if s.Encoded && (c == '%' || !s.inKey(c)) {
			spelled = fmt.Appendf(spelled, "%%%02X", c)
		} else {
			spelled = append(spelled, c)
		}
	}
	return string(spelled)
}

// decode undoes encode. It returns nothing for a broken escape.
func (s *Shape) decode(spelled string) string {
	if s.Encoded {
		spelled, _ = url.PathUnescape(spelled)
	}
	return spelled
}
