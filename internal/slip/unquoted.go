package slip

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/logic"
)

var (
	quotedOrComment = lazy.NewRegexp(`"(\\.|[^"\\])*"|'(\\.|[^'\\])*'|<[^<>\s]*>|%.*`)
	equatedWord     = lazy.NewRegexp(`=\s*(\p{Lu}[\pL\d_]+)\s*([,.)|]|$)`)
)

// Unquoted warns of each variable that a query only equates, as in Country = DE, unless it is a parameter.
func Unquoted(at logic.Position, text string, parameters []string) []string {
	var found warnings
	for _, advice := range unquoted(text, parameters) {
		found.add(at, advice)
	}
	return found
}

// unquoted reads the text, since a parsed rule has no equalities left in its body.
func unquoted(text string, parameters []string) []string {
	if !strings.Contains(text, "=") {
		return nil
	}
	var found []string
	text = quotedOrComment.ReplaceAllString(text, `""`)
	for _, match := range equatedWord.FindAllStringSubmatch(text, -1) {
		if name := match[1]; CountWord(text, name) == 1 && !slices.Contains(parameters, name) {
			found = append(found, fmt.Sprintf(`%s is a variable that nothing else uses, so it equals any value: write "%[1]s" for the text`, name))
		}
	}
	return found
}

// CountWord counts the places where a name stands in a text, other than as part of a longer one.
func CountWord(text, name string) int {
	n := 0
	for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return c != '_' && !unicode.IsLetter(c) && !unicode.IsDigit(c) }) {
		if word == name {
			n++
		}
	}
	return n
}
