package ontology

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdfscan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

type syntax uint8

const (
	notOWL syntax = iota
	xmlSyntax
	functionalSyntax
	turtleSyntax
	manchesterSyntax
)

// A term of Turtle that is no literal, roughly.
const node = `(?:<[^<>\s]*>|[\pL\pN_.-]*:[^\s<>()\[\],;"]*)`

var (
	xmlStart        = lazy.NewRegexp(`^<(?:\?xml|!DOCTYPE|!--|[\pL_][^\s<>]*\s+[^\s<>=]+\s*=\s*["'])`)
	functionalStart = lazy.NewRegexp(`^(?:Prefix\s*\(\s*[^\s:()]*:\s*=|Ontology\s*\(\s*[^\s?"])`)
	manchesterStart = lazy.NewRegexp(`^(?:Prefix|Ontology):\s`)
	// directive captures SPARQL's keywords, which DLGP lacks, and the full stop, which it does not need.
	directive = lazy.NewRegexp(`^(?:@prefix|@base|((?i:prefix|base))\s)[^<\n()]*<[^<>\n]*>\s*(\.)?`)
	// A statement of Turtle has two terms in a row, where DLGP has a bracket or an operator after one.
	tripleStart  = lazy.NewRegexp(`^(?:<[^<>\s]*>\s*|` + node + `\s+)(?:#.*\s+)*(?:a[\s<]|<|[\pL\pN_.-]*:[^-])`)
	bracketStart = lazy.NewRegexp(`^(?:\(|\[\s*\]?\s*(?:<[^<>\s]*>\s*|(?:a|` + node + `)\s+)(?:[<"'\[]|[\pL\pN_.-]*:[\pL\pN_]|[-+]?\d|true|false)|\[\s*\]?\s*` + node + `\s+\()`)
	// An alternative of DLGP may stand in brackets, as a list of Turtle does.
	bracketedAtom = lazy.NewRegexp(`^\(\s*[\pL_][\pL\pN_]*\s*[({]`)
)

// Sniff reports whether text is OWL or RDF, rather than DLGP or ChaseBench. It reads no further
// than the start of the first statement.
func Sniff(text string) bool { return syntaxOf(text) != notOWL }

// startsWithAtom is a quick test for the usual start of a rule file, as in p( or <iri>(. Other rule
// files are told by the patterns, which take a millisecond to compile.
func startsWithAtom(text string) bool {
	name, _, found := strings.Cut(text, "(")
	if !found || name == "" || strings.ContainsAny(name, " \t\n\u00A0") {
		return false
	}
	if name[0] == '<' {
		return strings.IndexByte(name, '>') == len(name)-1
	}
	return 'a' <= name[0] && name[0] <= 'z' && !strings.Contains(name, ":")
}

func syntaxOf(text string) syntax {
	s := rdfscan.New(&source.File{Text: text})
	if startsWithAtom(s.Rest()) {
		return notOWL
	}
	next := func() string {
		const window = 1 << 14
		rest := s.Rest()
		// A no-break space has two bytes, so the offsets stay.
		return strings.ReplaceAll(rest[:min(len(rest), window)], "\u00A0", "  ")
	}
	switch start := next(); {
	case xmlStart.MatchString(start):
		return xmlSyntax
	case functionalStart.MatchString(start):
		return functionalSyntax
	case manchesterStart.MatchString(start):
		return manchesterSyntax
	}
	onlyTurtle, stopped := false, false
	for m := directive.FindStringSubmatch(next()); m != nil; m = directive.FindStringSubmatch(next()) {
		onlyTurtle, stopped = onlyTurtle || m[1] != "", stopped || m[2] != ""
		s.Offset += len(m[0])
	}
	first := next()
	startsInBrackets := bracketStart.MatchString(first) && !bracketedAtom.MatchString(first)
	if onlyTurtle || tripleStart.MatchString(first) || startsInBrackets || stopped && first == "" {
		return turtleSyntax
	}
	return notOWL
}
