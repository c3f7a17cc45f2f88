package r2rml

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdfscan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/syntax/turtle"
)

// Sniff reports whether a mapping file is R2RML: it starts as Turtle does, and names the vocabulary.
func Sniff(text string) bool {
	s := rdfscan.New(&source.File{Text: text})
	isTurtle := s.At("@") || s.AtIRI() || s.At("_:") || s.AcceptKeyword("PREFIX") || s.AcceptKeyword("BASE") ||
		s.Accept("[") && (s.At("]") || s.AtIRI())
	return isTurtle && strings.Contains(text, rr)
}

// HasTriplesMap tells a mapping from an ontology that only mentions the vocabulary of R2RML.
func HasTriplesMap(f *source.File) bool {
	if !Sniff(f.Text) {
		return false
	}
	triples, _ := turtle.Parse(f) // whoever reads the file next reports its faults
	return slices.ContainsFunc(triples, declaresMap)
}
