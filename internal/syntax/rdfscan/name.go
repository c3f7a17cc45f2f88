package rdfscan

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// AtIRI reports whether '<' or a prefixed name comes next.
func (s *Scanner) AtIRI() bool { return s.At("<") || s.atPrefixedName() }

// IRI reads an IRI in angle brackets or a prefixed name, and returns it in full.
func (s *Scanner) IRI() (string, error) {
	if s.At("<") {
		return s.IRIRef()
	}
	if !s.atPrefixedName() {
		return "", s.Expected("an IRI")
	}
	start := s.Offset
	prefix, _ := s.Prefix()
	namespace, declared := s.Prefixes[prefix]
	if !declared {
		return "", s.File.Errorf(start, "the prefix %q is not declared", prefix+":")
	}
	return namespace + s.localName(), nil
}

// IRIRef reads an IRI in angle brackets, and resolves it against the base.
func (s *Scanner) IRIRef() (string, error) {
	if !s.Accept("<") {
		return "", s.Expected("an IRI in angle brackets")
	}
	text, start := s.File.Text, s.Offset
	var unescaped []byte
	for from := start; s.Offset < len(text); {
		switch c := text[s.Offset]; {
		case c == '>':
			s.Offset++
			return rdf.Resolve(s.Base, join(unescaped, text[from:s.Offset-1])), nil
		case c == '\\':
			unescaped = append(unescaped, text[from:s.Offset]...)
			r, err := s.codePoint()
			if err != nil {
				return "", err
			}
			unescaped, from = append(unescaped, string(r)...), s.Offset
		case c <= ' ' || c == '<' || c == '"' || c == '{' || c == '}' || c == '|' || c == '^' || c == '`':
			return "", s.File.Errorf(s.Offset, "an IRI cannot hold %q; is its '>' missing?", c)
		default:
			s.Offset++
		}
	}
	return "", s.File.Errorf(start-1, "this IRI has no closing '>'")
}

// Namespace reads the IRI in angle brackets that declares a prefix or the base.
func (s *Scanner) Namespace() (string, error) {
	start := s.Skip()
	iri, err := s.IRIRef()
	if err != nil {
		return "", err
	}
	if err := rdf.CheckNamespace(iri); err != nil {
		return "", s.File.Errorf(start, "%w", err)
	}
	return iri, nil
}

// Prefix reads a prefix and its colon, and returns the prefix.
func (s *Scanner) Prefix() (string, error) {
	if !s.atPrefixedName() {
		return "", s.Expected("a prefix and its colon")
	}
	prefix, _, _ := strings.Cut(s.Rest(), ":")
	s.Offset += len(prefix) + 1
	return prefix, nil
}

// DeclarePrefix reads what follows the keyword PREFIX, and records it.
func (s *Scanner) DeclarePrefix() error {
	prefix, err := s.Prefix()
	if err != nil {
		return err
	}
	s.Prefixes[prefix], err = s.Namespace()
	return err
}

// DeclareBase reads what follows the keyword BASE, and records it.
func (s *Scanner) DeclareBase() (err error) {
	s.Base, err = s.Namespace()
	return err
}

// Blank reads a labelled blank node, such as _:b1.
func (s *Scanner) Blank() (logic.Term, error) {
	if err := s.Expect("_:"); err != nil {
		return logic.Term{}, err
	}
	rest := s.File.Text[s.Offset:]
	if r, _ := firstRune(rest); !startsLocalName(r) {
		return logic.Term{}, s.File.Errorf(s.Offset, "a blank node needs a label after '_:'")
	}
	n := nameLength(rest)
	s.Offset += n
	return rdf.Labelled(rest[:n]), nil
}

func (s *Scanner) atPrefixedName() bool {
	rest := s.Rest()
	if r, _ := firstRune(rest); isNameStart(r) {
		rest = rest[nameLength(rest):]
	}
	return strings.HasPrefix(rest, ":")
}

// nameLength measures a run of name characters and full stops that does not end in a full stop.
func nameLength(text string) int {
	end := 0
	for at := 0; ; {
		r, size := firstRune(text[at:])
		at += size
		if IsNameChar(r) {
			end = at
		} else if r != '.' {
			return end
		}
	}
}

// localName reads what follows the colon of a prefixed name.
func (s *Scanner) localName() string {
	text, end := s.File.Text[s.Offset:], 0
	for at := 0; at < len(text); {
		r, size := firstRune(text[at:])
		switch after := text[at+size:]; {
		case r == '.' && at > 0:
			at++
			continue
		case r == '%' && span(after[:min(2, len(after))], isHex) == 2:
			size = 3
		case r == '\\' && after != "" && strings.IndexByte("_~.-!$&'()*+,;=/?#@%", after[0]) >= 0:
			size = 2
		case r == ':' || startsLocalName(r) || at > 0 && IsNameChar(r):
		default:
			size = 0
		}
		if size == 0 {
			break
		}
		at += size
		end = at
	}
	s.Offset += end
	return strings.ReplaceAll(text[:end], `\`, "")
}

// isNameStart is the grammars' PN_CHARS_BASE.
func isNameStart(r rune) bool {
	if r < 0xC0 {
		return r < 0x80 && isLetter(byte(r))
	}
	return r <= 0x1FFF && r != 0xD7 && r != 0xF7 && r != 0x37E && (r < 0x300 || r > 0x36F) ||
		r == 0x200C || r == 0x200D || r >= 0x2070 && r <= 0x218F || r >= 0x2C00 && r <= 0x2FEF ||
		r >= 0x3001 && r <= 0xD7FF || r >= 0xF900 && r <= 0xFDCF || r >= 0xFDF0 && r <= 0xFFFD ||
		r >= 0x10000 && r <= 0xEFFFF
}

func startsLocalName(r rune) bool { return isNameStart(r) || r == '_' || r >= '0' && r <= '9' }

// IsNameChar reports whether r may stand anywhere after the first character of a name: the
// grammars' PN_CHARS.
func IsNameChar(r rune) bool {
	return startsLocalName(r) || r == '-' || r == 0xB7 || r >= 0x300 && r <= 0x36F || r == 0x203F || r == 0x2040
}
