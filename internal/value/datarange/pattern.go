package datarange

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/value/xpath"
)

// Pattern is a regular expression of XML Schema.
type Pattern struct {
	// XPath is the same in that syntax, with the classes of Unicode.
	XPath   string
	tree    *syntax.Regexp
	matcher *regexp.Regexp
}

// parsePattern reads one. Unlike XPath's it matches a whole text, and so has no anchors.
func parsePattern(source string) (*Pattern, error) {
	var b strings.Builder
	classes, isEscaped := 0, false
	for i, r := range source {
		switch {
		case isEscaped:
		case r == '[':
			classes++
		case r == ']' && classes > 0:
			classes--
		case classes == 0 && (r == '^' || r == '$'):
			b.WriteByte('\\')
		case classes == 0 && strings.HasPrefix(source[i:], "(?"):
			return nil, errors.New("a group of its pattern starts with ?")
		}
		b.WriteRune(r)
		isEscaped = !isEscaped && r == '\\'
	}
	if _, err := xpath.Parse(b.String(), "", xpath.Unicode); err != nil { // it could close the bracket below
		return nil, err
	}
	whole := "^(" + b.String() + ")$"
	re, err := xpath.Parse(whole, "", xpath.Unicode)
	if err != nil {
		return nil, err
	}
	matcher, err := re.Compile()
	return &Pattern{whole, re.Tree, matcher}, err
}
