package chasebench

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdfscan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/ruletext"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

// Sniff reports whether text is ChaseBench rather than DLGP. The first token that only one of the two
// has decides. Text that starts with a great many facts is DLGP.
func Sniff(text string) bool {
	const maxTokens = 100_000
	p := &parser{Scanner: ruletext.NewScanner(&source.File{Text: text})}
	if p.Skip(); p.relation() {
		return p.Err == nil && strings.IndexByte(":.,|", p.Peek()) < 0 // else it is an atom of DLGP with named columns
	}
	for range maxTokens {
		switch c := p.Peek(); {
		case p.Accept("->"), p.Accept(")") && p.Accept("<-"):
			return true
		case c == ')':
		case p.Accept("?"):
			return p.Word() != ""
		case c == '"' || c == '\'':
			ruletext.Borrow(&p.Scanner, (*rdfscan.Scanner).Quoted)
		case c == 0 || strings.IndexByte("<[!|{", c) >= 0 || p.Accept(":-"):
			return false // '<' opens an IRI, which ChaseBench does not have
		case p.Word() == "":
			p.Offset++
		}
	}
	return false
}
