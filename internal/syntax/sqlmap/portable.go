package sqlmap

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// PortableSQL is SQL for PostgreSQL that is all ASCII, and has no backslash in an ordinary string.
// It reads the same whatever a session's client_encoding and standard_conforming_strings.
type PortableSQL string

// Portable respells SQL that was written for UTF-8 and standard strings. It takes a dollar-quoted
// string for the code of a DO statement: Statement leaves none in a user's query.
func Portable(sql string) PortableSQL {
	all := slices.Collect(tokens(sql))
	var out strings.Builder
	for i := 0; i < len(all); i++ {
		switch t := all[i]; {
		case i >= 2 && all[i-2].is("u") && all[i-1].text == "&" && (t.kind == plainString || t.kind == quotedName):
			out.WriteString(escapeRunes(t.text, nameEscape))
		case t.is("n") && i+1 < len(all) && all[i+1].kind == plainString:
			out.WriteString("NCHAR") // what N'a' is short for
		case t.kind == plainString:
			whole := continued(all[i:])
			if i > 0 && all[i-1].kind == word && (all[i-1].is("n") || needsEscapes(whole)) {
				out.WriteByte(' ')
			}
			out.WriteString(portableString(whole))
			i += len(whole) - 1
		default:
			out.WriteString(portableToken(t))
		}
	}
	return PortableSQL(out.String())
}

// continued returns the tokens of the first string, which may go on in further quotes on later lines.
func continued(all []token) []token {
	end := 1
	for i := 1; i < len(all) && (all[i].isBlank() || all[i].kind == plainString); i++ {
		if all[i].kind == plainString {
			end = i + 1
		}
	}
	return all[:end]
}

func needsEscapes(whole []token) bool {
	return slices.ContainsFunc(whole, func(t token) bool { return strings.Contains(t.text, `\`) || !isASCII(t.text) })
}

func portableString(whole []token) string {
	var out strings.Builder
	if needsEscapes(whole) {
		out.WriteByte('E')
	}
	for _, t := range whole {
		out.WriteString(escapeRunes(strings.ReplaceAll(t.text, `\`, `\\`), stringEscape))
	}
	return out.String()
}

func portableToken(t token) string {
	switch {
	case t.kind == dollarString:
		tag := dollarTag(t.text)
		return tag + string(Portable(t.text[len(tag):len(t.text)-len(tag)])) + tag
	case isASCII(t.text):
		return t.text
	case t.kind == word:
		return unicodeName(`"` + strings.Map(foldASCII, t.text) + `"`)
	case t.kind == quotedName:
		return unicodeName(t.text)
	case t.kind == escapeString:
		return escapeRunes(withoutIdleBackslashes(t.text), stringEscape)
	}
	return escapeRunes(t.text, stringEscape)
}

func unicodeName(quoted string) string {
	return "U&" + escapeRunes(strings.ReplaceAll(quoted, `\`, `\\`), nameEscape)
}

// foldASCII folds a bare name as PostgreSQL does.
func foldASCII(r rune) rune {
	if r > unicode.MaxASCII {
		return r
	}
	return unicode.ToLower(r)
}

// withoutIdleBackslashes drops those before a character beyond ASCII, where they mean nothing.
func withoutIdleBackslashes(text string) string {
	var out strings.Builder
	for i := 0; i < len(text); i++ {
		if text[i] == '\\' {
			i++
			if text[i] <= unicode.MaxASCII {
				out.WriteByte('\\')
			}
		}
		out.WriteByte(text[i])
	}
	return out.String()
}

// escape has the formats of a character up to U+FFFF, and of one beyond.
type escape struct{ short, long string }

var (
	stringEscape = escape{`\u%04x`, `\U%08x`}
	nameEscape   = escape{`\%04x`, `\+%06x`}
)

func escapeRunes(text string, e escape) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case r <= unicode.MaxASCII:
			out.WriteRune(r)
		case r <= 0xFFFF:
			fmt.Fprintf(&out, e.short, r)
		default:
			fmt.Fprintf(&out, e.long, r)
		}
	}
	return out.String()
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}
