// Package xpath reads the regular expressions of XPath, which SPARQL's REGEX and REPLACE take.
package xpath

import (
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"strings"
)

// maxRepeat is the largest count that PostgreSQL allows between braces.
const maxRepeat = 255

// Regex is a regular expression that both engines can match.
type Regex struct {
	Tree *syntax.Regexp
	// source is the pattern in the syntax of Go.
	source string
	// isQuoted is set by the flag q, under which a replacement too stands for itself.
	isQuoted bool
}

// Classes says what \d, \w and \s and their opposites stand for.
type Classes uint8

const (
	// ASCII classes are those of Perl.
	ASCII Classes = iota
	// Unicode classes are those of XML Schema.
	Unicode
)

// Parse reads a pattern with its flags.
func Parse(pattern, flags string, classes Classes) (*Regex, error) {
	if unknown := strings.Trim(flags, "ismxq"); unknown != "" {
		return nil, fmt.Errorf("there is no flag %.1q for a regular expression", unknown)
	}
	has := func(flag string) bool { return strings.Contains(flags, flag) }
	t := translator{rest: pattern, classes: classes, dotsAll: has("s"), skipsSpace: has("x")}
	if has("i") {
		t.modes += "(?i)"
	}
	if has("m") {
		t.modes += "(?m)"
	}
	re := &Regex{source: t.modes + regexp.QuoteMeta(pattern), isQuoted: has("q")}
	if !re.isQuoted {
		re.source = t.modes + t.pattern()
	}
	if t.err == nil {
		re.Tree, t.err = syntax.Parse(re.source, syntax.Perl)
	}
	if reported, ok := errors.AsType[*syntax.Error](t.err); ok {
		return nil, fmt.Errorf("the pattern %.60q is invalid or not supported: %s", pattern, reported.Code)
	}
	if t.err != nil {
		return nil, t.err
	}
	return re, check(re.Tree)
}

func check(tree *syntax.Regexp) error {
	switch {
	case Any(tree, func(re *syntax.Regexp) bool {
		return re.Op == syntax.OpWordBoundary || re.Op == syntax.OpNoWordBoundary
	}):
		return errors.New(`\b and \B in a pattern are not supported`)
	case Any(tree, func(re *syntax.Regexp) bool { return re.Op == syntax.OpRepeat && max(re.Min, re.Max) > maxRepeat }):
		return fmt.Errorf("a count in a pattern is above the limit of %d", maxRepeat)
	}
	return nil
}

// Any reports whether a pattern or any part of it passes a test.
func Any(re *syntax.Regexp, test func(*syntax.Regexp) bool) bool {
	for _, sub := range re.Sub {
		if Any(sub, test) {
			return true
		}
	}
	return test(re)
}

// Compile returns the pattern for matching in Go.
func (re *Regex) Compile() (*regexp.Regexp, error) { return regexp.Compile(re.source) }

// Text returns the one text that the pattern matches, if there is just one.
func (re *Regex) Text() (string, bool) {
	return string(re.Tree.Rune), re.Tree.Op == syntax.OpLiteral && re.Tree.Flags&syntax.FoldCase == 0
}
