package xpath

import (
	"errors"
	"fmt"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
)

// CheckReplaceable returns an error unless what the pattern matches can be replaced. XPath forbids
// an empty match, and engines differ in what an empty repetition leaves in a group.
func (re *Regex) CheckReplaceable() error {
	repeatsNothing := func(part *syntax.Regexp) bool {
		_, most, repeats := Repetitions(part)
		return repeats && most != 1 && mayBeEmpty(part.Sub[0])
	}
	switch {
	case mayBeEmpty(re.Tree):
		return errors.New("a pattern that matches the empty string cannot be replaced")
	case Any(re.Tree, repeatsNothing):
		return errors.New("replacing a pattern that repeats what may be empty, as (a*)+ does, is not supported")
	}
	return nil
}

// Repetitions returns how often a pattern repeats its part, if it does. Where there is no limit, most is -1.
func Repetitions(re *syntax.Regexp) (least, most int, repeats bool) {
	switch re.Op {
	case syntax.OpStar:
		return 0, -1, true
	case syntax.OpPlus:
		return 1, -1, true
	case syntax.OpQuest:
		return 0, 1, true
	default:
		return re.Min, re.Max, re.Op == syntax.OpRepeat
	}
}

func mayBeEmpty(re *syntax.Regexp) bool {
	if least, _, repeats := Repetitions(re); repeats && least == 0 {
		return true
	}
	switch re.Op {
	case syntax.OpLiteral, syntax.OpCharClass, syntax.OpAnyChar, syntax.OpAnyCharNotNL, syntax.OpNoMatch:
		return false
	case syntax.OpAlternate:
		return slices.ContainsFunc(re.Sub, mayBeEmpty)
	default:
		return !slices.ContainsFunc(re.Sub, func(sub *syntax.Regexp) bool { return !mayBeEmpty(sub) })
	}
}

// Piece is a part of a replacement: some text, and then what a group has matched.
type Piece struct {
	Text string
	// Group is 0 for the whole match, or NoGroup.
	Group int
}

// NoGroup is the Group of a Piece that has only text.
const NoGroup = -1

// ValidReplacement matches a replacement that XPath allows. PostgreSQL reads it as Go does.
var ValidReplacement = lazy.NewRegexp(`^([^\\$]|\\[\\$]|[$][0-9])*$`)

var replacementToken = lazy.NewRegexp(`\\.|\$[0-9]+|[^\\$]+`)

// IsQuoted reports whether a replacement stands for itself.
func (re *Regex) IsQuoted() bool { return re.isQuoted }

// Replacement reads the text that replaces each match, in which $1 is the first group.
func (re *Regex) Replacement(text string) ([]Piece, error) {
	if re.isQuoted {
		return []Piece{{text, NoGroup}}, nil
	}
	if !ValidReplacement.MatchString(text) {
		return nil, fmt.Errorf(`the replacement %.60q must have a digit after each $, and $ or \ after each \: the flag "q" takes it as it is`, text)
	}
	var pieces []Piece
	groups := re.Tree.MaxCap()
	for _, token := range replacementToken.FindAllString(text, -1) {
		digits, isGroup := strings.CutPrefix(token, "$")
		if !isGroup {
			pieces = append(pieces, Piece{strings.TrimPrefix(token, `\`), NoGroup})
			continue
		}
		group, length := groupNumber(digits, groups)
		if group <= groups {
			pieces = append(pieces, Piece{Group: group})
		}
		pieces = append(pieces, Piece{digits[length:], NoGroup})
	}
	return pieces, nil
}

// groupNumber reads one digit, and then as many as still name a group.
func groupNumber(digits string, groups int) (group, length int) {
	group = int(digits[0] - '0')
	for length = 1; length < len(digits); length++ {
		longer := 10*group + int(digits[length]-'0')
		if longer > max(groups, 9) {
			break
		}
		group = longer
	}
	return group, length
}

// Template returns a replacement as package regexp expands it.
func Template(pieces []Piece) string {
	var out strings.Builder
	for _, piece := range pieces {
		out.WriteString(strings.ReplaceAll(piece.Text, "$", "$$"))
		if piece.Group != NoGroup {
			out.WriteString("${" + strconv.Itoa(piece.Group) + "}")
		}
	}
	return out.String()
}
