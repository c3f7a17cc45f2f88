package sparql

import (
	"strings"
	"unicode/utf8"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdfscan"
	"github.com/rewritesql/rewrite-sql/logic"
)

// maxTypes bounds the datatypes and languages of a query, since each operator is compiled for all
// the types that can reach it.
const maxTypes = 200

// parser keeps its first error and then skips to the end of the text, where every loop stops.
type parser struct {
	*rdfscan.Scanner
	query *Query
	err   error

	// selection is the query or subquery that is being read.
	selection *Selection
	// pattern numbers the basic graph pattern that is being read, and labels that of each blank node.
	pattern int
	labels  map[logic.Term]int

	blanks, triples, links, parts, patterns int
	types                                   map[[2]string]bool
	// aggregates says whether an aggregate may stand here.
	aggregates bool
	inTemplate bool
}

func (p *parser) check(err error) {
	if p.err == nil {
		p.err = err
	}
	if p.err != nil {
		p.Offset = len(p.File.Text)
	}
}

func (p *parser) failf(offset int, format string, args ...any) {
	if p.err == nil {
		p.check(p.File.Errorf(offset, format, args...))
	}
}

// tolerate records a fault that leaves no doubt of what is meant, and reads on.
func (p *parser) tolerate(offset int, format string, args ...any) {
	if p.query.Invalid == nil {
		p.query.Invalid = p.File.Errorf(offset, format, args...)
	}
}

func (p *parser) expected(what string) {
	if p.err == nil {
		p.check(p.Expected(what))
	}
}

func (p *parser) expect(punctuation string) {
	if !p.Accept(punctuation) {
		p.expected("'" + punctuation + "'")
	}
}

func (p *parser) expectKeyword(keyword string) {
	if !p.AcceptKeyword(keyword) {
		p.expected(keyword)
	}
}

func (p *parser) refuse(offset int, construct string) {
	p.failf(offset, "%s is not supported", construct)
}

// until reports whether a list goes on, and otherwise consumes the punctuation that closes it.
func (p *parser) until(closing string) bool {
	if p.Rest() == "" {
		p.expect(closing)
	}
	return p.err == nil && !p.Accept(closing)
}

// enter counts a level of nesting, and reports whether to go on. Leave follows it in either case.
func (p *parser) enter() bool {
	p.check(p.Enter())
	return p.err == nil
}

// keyword returns the next word in upper case, without consuming it.
func (p *parser) keyword() string { return strings.ToUpper(p.Word()) }

func (p *parser) atVariable() bool {
	return (p.At("?") || p.At("$")) && variableLength(p.Rest()[1:]) > 0
}

func (p *parser) variable() string {
	if !p.atVariable() {
		p.expected("a variable")
		return ""
	}
	rest := p.Rest()[1:]
	name := rest[:variableLength(rest)]
	p.Offset += 1 + len(name)
	return name
}

func variableLength(text string) int {
	n := 0
	for n < len(text) {
		r, size := utf8.DecodeRuneInString(text[n:])
		if r == '-' || !rdfscan.IsNameChar(r) {
			break
		}
		n += size
	}
	return n
}

// iri reads an IRI. The role names what the grammar wants here.
func (p *parser) iri(role string) string {
	if !p.AtIRI() {
		p.expected(role)
	}
	return p.constant(role).Text
}

func (p *parser) variableOrIRI() logic.Term {
	if p.atVariable() {
		return logic.Var(p.variable())
	}
	return logic.Name(p.iri("a variable or an IRI"))
}

// constant reads an IRI or a literal. The role names what the grammar wants here.
func (p *parser) constant(role string) (term logic.Term) {
	start := p.Skip()
	var err error
	switch word := p.keyword(); {
	case word == "TRUE" || word == "FALSE":
		p.Offset += len(word)
		term = logic.Typed(strings.ToLower(word), logic.XSD+"boolean")
	case p.AtLiteral():
		term, err = p.Literal()
	case p.At("<<"):
		p.refuse(start, "a quoted triple (RDF-star)")
	case p.AtIRI():
		term.Kind = logic.IRI
		term.Text, err = p.IRI()
	default:
		p.expected(role)
	}
	p.check(err)
	p.checkText(start, term.Text+term.Datatype)
	if p.types[[2]string{term.Datatype, term.Language}] = true; len(p.types) > maxTypes {
		p.failf(start, "more datatypes and languages than the limit of %d", maxTypes)
	}
	return term
}

// checkText refuses the one character that SQL cannot hold.
func (p *parser) checkText(offset int, text string) {
	if strings.ContainsRune(text, 0) {
		p.refuse(offset, "the character U+0000")
	}
}
