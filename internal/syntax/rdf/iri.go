package rdf

import (
	"bytes"
	"fmt"
	"strings"
)

// maxNamespace bounds a base IRI or a namespace, in bytes. Each short name in a file stands for a
// copy of one, so without a bound memory could grow with the square of the file.
const maxNamespace = 2048

// CheckNamespace refuses an IRI that is too long to serve as a base or a namespace.
func CheckNamespace(iri string) error {
	if len(iri) > maxNamespace {
		return fmt.Errorf("a base IRI or namespace is longer than the limit of %d bytes", maxNamespace)
	}
	return nil
}

// IsAbsolute reports whether iri starts with a scheme.
func IsAbsolute(iri string) bool { return schemeLength(iri) > 0 }

// schemeLength returns the length of the scheme with its colon, or 0.
func schemeLength(iri string) int {
	for i := range len(iri) {
		switch c := iri[i]; {
		case c|0x20 >= 'a' && c|0x20 <= 'z':
		case i > 0 && (c >= '0' && c <= '9' || c == '+' || c == '-' || c == '.'):
		case i > 0 && c == ':':
			return i + 1
		default:
			return 0
		}
	}
	return 0
}

// Resolve resolves ref against base as in RFC 3986, section 5.2. An absolute IRI stays as it is
// written, and so does a relative one where there is no base.
func Resolve(base, ref string) string {
	if base == "" || IsAbsolute(ref) {
		return ref
	}
	b, r := split(base), split(ref)
	switch {
	case r.authority != "":
		b.authority = r.authority
	case r.path == "":
		if r.query == "" {
			r.query = b.query
		}
		return b.scheme + b.authority + b.path + r.query + r.fragment
	case r.path[0] == '/':
	case b.authority != "" && b.path == "":
		r.path = "/" + r.path
	default:
		r.path = b.path[:strings.LastIndexByte(b.path, '/')+1] + r.path
	}
	return b.scheme + b.authority + removeDotSegments(r.path) + r.query + r.fragment
}

// components are the parts of an IRI, each with its delimiter, so that absent differs from empty.
type components struct{ scheme, authority, path, query, fragment string }

func split(iri string) components {
	var c components
	c.scheme, iri = iri[:schemeLength(iri)], iri[schemeLength(iri):]
	iri, c.fragment = cutBefore(iri, 0, '#')
	c.path, c.query = cutBefore(iri, 0, '?')
	if strings.HasPrefix(c.path, "//") {
		c.authority, c.path = cutBefore(c.path, 2, '/')
	}
	return c
}

// cutBefore cuts s before the first delimiter at or after from.
func cutBefore(s string, from int, delimiter byte) (before, rest string) {
	if i := strings.IndexByte(s[from:], delimiter); i >= 0 {
		return s[:from+i], s[from+i:]
	}
	return s, ""
}

func removeDotSegments(path string) string {
	var out []byte
	for path != "" {
		var segment string
		segment, path = cutBefore(path, 1, '/')
		switch segment {
		case ".", "..":
			path = strings.TrimPrefix(path, "/")
		case "/.", "/..":
			if segment == "/.." {
				out = out[:max(0, bytes.LastIndexByte(out, '/'))]
			}
			if path == "" {
				out = append(out, '/')
			}
		default:
			out = append(out, segment...)
		}
	}
	return string(out)
}
