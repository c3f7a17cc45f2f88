package xpath

import (
	"fmt"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
)

// What stands between the brackets of a class, for the escapes that Go lacks or reads otherwise.
const (
	nameStart = `:A-Z_a-z\x{C0}-\x{D6}\x{D8}-\x{F6}\x{F8}-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}\x{200D}\x{2070}-\x{218F}` +
		`\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}\x{10000}-\x{EFFFF}`
	nameCharacter = nameStart + `\-.0-9\x{B7}\x{300}-\x{36F}\x{203F}\x{2040}`
)

var escapes = map[Classes]map[string]string{
	ASCII:   {`\i`: nameStart, `\c`: nameCharacter},
	Unicode: {`\i`: nameStart, `\c`: nameCharacter, `\d`: `\p{Nd}`, `\w`: `\pL\pM\pN\pS`, `\s`: ` \t\n\r`},
}

// maxSubtractions bounds how deeply classes nest.
const maxSubtractions = 100

// translator rewrites a pattern in the syntax of Go. What is the same in both, or wrong, it leaves as it is.
type translator struct {
	rest                string
	classes             Classes
	dotsAll, skipsSpace bool
	// modes has the flags that Go knows, as the start of a pattern.
	modes string
	err   error
}

var (
	token = lazy.NewRegexp(`^(?s:\\Q.*?(?:\\E|$)|\(\?[a-zA-Z-]+[:)]|\\?.)`)
	// classToken is one between brackets.
	classToken = lazy.NewRegexp(`^(?s:\[:\^?[a-z]+:\]|-\[|\\?.)`)
)

func (t *translator) next(token *lazy.Regexp) string {
	found := token.FindString(t.rest)
	t.rest = t.rest[len(found):]
	return found
}

func (t *translator) pattern() string {
	var out strings.Builder
	setsOwnFlags := false
	for t.rest != "" {
		next := t.next(token)
		switch members, isClass := t.escape(next); {
		case isClass:
			next = "[" + members + "]"
		case next == "[":
			next = t.class(0)
		case next == "." && t.dotsAll:
			next = `(?s:.)`
		case strings.HasPrefix(next, "(?") && strings.Contains(next, "s"):
			setsOwnFlags = true
		case next == "." && !setsOwnFlags:
			next = `[^\n\r]`
		case t.skipsSpace && strings.ContainsAny(next[:1], " \t\n\r"):
			next = ""
		}
		out.WriteString(next)
	}
	return out.String()
}

// escape returns the members of the class that a token stands for, if Go would read it otherwise.
func (t *translator) escape(token string) (members string, isClass bool) {
	members, isClass = escapes[t.classes][strings.ToLower(token)]
	if isClass && token != strings.ToLower(token) {
		members = spell(Complement(t.ranges("[" + members + "]")))
	}
	return members, isClass
}

// class reads what follows the '[' of one, from which another may be subtracted, as in [a-z-[aeiou]].
func (t *translator) class(depth int) string {
	var out strings.Builder
	for out.WriteByte('['); t.rest != "" && depth < maxSubtractions; {
		next := t.next(classToken)
		isFirst := out.String() == "[" || out.String() == "[^"
		switch members, isClass := t.escape(next); {
		case isClass:
			next = members
		case next == "]" && !isFirst:
			return out.String() + next
		case next == "-[" && !isFirst:
			others := slices.Concat(Complement(t.ranges(t.modes+out.String()+"]")), t.ranges(t.modes+t.class(depth+1)))
			if t.next(classToken) != "]" {
				t.err = &syntax.Error{Code: syntax.ErrMissingBracket}
			}
			return `(?-i:[^\x00` + spell(others) + "])"
		}
		out.WriteString(next)
	}
	return out.String()
}

// ranges returns the characters of a class, as sorted pairs of bounds.
func (t *translator) ranges(class string) []rune {
	re, err := syntax.Parse(class, syntax.Perl)
	if err != nil {
		t.err = err
		return nil
	}
	switch re.Op {
	case syntax.OpAnyChar:
		return []rune{0, unicode.MaxRune}
	case syntax.OpAnyCharNotNL:
		return Complement([]rune{'\n', '\n'})
	case syntax.OpLiteral:
		letters := Letters(re.Rune[0], re.Flags)
		return slices.Sorted(slices.Values(slices.Concat(letters, letters)))
	default:
		return re.Rune
	}
}

// Letters returns the characters that one of a literal matches.
func Letters(r rune, flags syntax.Flags) []rune {
	letters := []rune{r}
	for other := unicode.SimpleFold(r); other != r && flags&syntax.FoldCase != 0; other = unicode.SimpleFold(other) {
		letters = append(letters, other)
	}
	return letters
}

// Complement returns the ranges that lie outside some sorted ones.
func Complement(bounds []rune) []rune {
	var gaps []rune
	next := rune(0)
	for pair := range slices.Chunk(bounds, 2) {
		if next < pair[0] {
			gaps = append(gaps, next, pair[0]-1)
		}
		next = pair[1] + 1
	}
	if next <= unicode.MaxRune {
		gaps = append(gaps, next, unicode.MaxRune)
	}
	return gaps
}

func spell(bounds []rune) string {
	var out strings.Builder
	for pair := range slices.Chunk(bounds, 2) {
		fmt.Fprintf(&out, `\x{%x}-\x{%x}`, pair[0], pair[1])
	}
	return out.String()
}
