package dlgp

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdfscan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/ruletext"
	"github.com/rewritesql/rewrite-sql/logic"
)

// term reads a term, and reports whether its text could also name a predicate.
func (p *parser) term(expected string) (t logic.Term, isName bool) {
	c, start := p.Peek(), p.Offset
	switch {
	case c == '<':
		iri := p.iri()
		if label, blank := strings.CutPrefix(iri, "_:"); blank && p.Peek() != '(' {
			return logic.Term{Kind: logic.Blank, Text: label}, false
		}
		return logic.Name(p.resolve(iri)), true
	case c == '"' || c == '\'':
		return p.quoted(), false
	case ruletext.StartsNumber(p.File.Text[start:]):
		p.refuseBareDate()
		return ruletext.Borrow(&p.Scanner, (*rdfscan.Scanner).Literal), false
	}
	word := p.Word()
	first, _ := utf8.DecodeRuneInString(word)
	switch {
	case p.atColumnName(word):
		p.Failf(start, "columns are named in braces, as in p{%.70s: X}", word)
	case first != '_' && p.atPrefixColon(start):
		p.Offset = start
		return logic.Name(ruletext.Borrow(&p.Scanner, (*rdfscan.Scanner).IRI)), true
	case word == "_":
		return p.anonymous.next(p.File.Text), false
	case first == '_':
		p.Failf(start, "a name cannot start with '_': a variable starts with a capital, or is _ alone")
	case word == "" && (c == '~' || strings.HasPrefix(p.Rest(), `\+`) || strings.HasPrefix(p.Rest(), "¬")):
		p.Failf(start, "a negated atom is written not p(X)")
	case word == "" && p.atAggregate():
		p.Failf(start+1, aggregateInBody)
	case word == "":
		p.Expected(expected)
	case unicode.IsUpper(first):
		return logic.Var(word), true
	case word == "true" || word == "false":
		return logic.Typed(word, logic.XSD+"boolean"), true
	default:
		return logic.Name(p.resolve(word)), true
	}
	return logic.Term{}, false
}

// atPrefixColon reports whether the word from start to Offset begins a prefixed name. A prefix may
// hold hyphens. It may hold full stops too, but these end a statement unless it is declared.
func (p *parser) atPrefixColon(start int) bool {
	const longest = 256
	text, end := p.File.Text, p.Offset
	if end > start && end < len(text) && (text[end] == '-' || text[end] == '.') {
		prefix, _, found := strings.Cut(text[start:min(len(text), start+longest)], ":")
		_, declared := p.RDF.Prefixes[prefix]
		return found && declared
	}
	return strings.HasPrefix(text[end:], ":") && !strings.HasPrefix(text[end:], ":-")
}

// name reads an IRI, a prefixed name or a bare name.
func (p *parser) name(expected string) string {
	start := p.Skip()
	t, isName := p.term(expected)
	if !isName {
		p.Failf(start, "expected %s", expected)
	}
	if t.IsVar() {
		return p.resolve(t.Text)
	}
	return t.Text
}

var endsPlainIRI = func() (ends [256]bool) {
	for c := range ends {
		ends[c] = c < ' ' || strings.IndexByte(" <>\"{}|^`\\", byte(c)) >= 0
	}
	return ends
}()

// iri reads the IRI whose '<' comes next. Most of a large file passes through this loop.
func (p *parser) iri() string {
	rest := p.File.Text[p.Offset+1:]
	for i := range len(rest) {
		if endsPlainIRI[rest[i]] {
			if rest[i] != '>' {
				break
			}
			p.Offset += i + 2
			return rest[:i]
		}
	}
	return ruletext.Borrow(&p.Scanner, (*rdfscan.Scanner).IRIRef)
}

// resolve puts the base before a relative IRI. DLGP joins the two as text, so that a base may end in '#'.
func (p *parser) resolve(iri string) string {
	if p.base == "" || rdf.IsAbsolute(iri) {
		return iri
	}
	return p.base + iri
}

// namespace reads the IRI of @base or @prefix, either of which changes what later text means.
func (p *parser) namespace() string {
	clear(p.argumentLists)
	if p.Peek() != '<' {
		p.Expected("an IRI in angle brackets")
		return ""
	}
	start := p.Offset
	iri := p.resolve(p.iri())
	if err := rdf.CheckNamespace(iri); err != nil {
		p.Failf(start, "%w", err)
	}
	return iri
}

// quoted reads a string with its language or datatype.
func (p *parser) quoted() logic.Term {
	text := ruletext.Borrow(&p.Scanner, (*rdfscan.Scanner).Quoted)
	switch {
	case p.Accept("^^"):
		return logic.Typed(text, p.name("a datatype"))
	case p.Peek() == '@':
		return ruletext.Borrow(&p.Scanner, func(s *rdfscan.Scanner) (logic.Term, error) { return s.Annotate(text) })
	}
	return logic.Typed(text, "")
}

// anonymousNames gives each _ of a statement a variable whose name occurs nowhere in the file.
type anonymousNames struct {
	used  int // in this statement
	names []logic.Term
	tried int
	taken map[string]bool // the numbers that follow the stem somewhere in the file
}

func (a *anonymousNames) next(text string) logic.Term {
	const stem = "Any"
	if a.taken == nil {
		a.taken = map[string]bool{}
		for after := range strings.SplitSeq(text, stem) {
			a.taken[after[:len(after)-len(strings.TrimLeft(after, "0123456789"))]] = true
		}
	}
	for a.used == len(a.names) {
		a.tried++
		if number := strconv.Itoa(a.tried); !a.taken[number] {
			a.names = append(a.names, logic.Var(stem+number))
		}
	}
	a.used++
	return a.names[a.used-1]
}

func (a *anonymousNames) inStatement() []logic.Term {
	if a.used == 0 {
		return nil
	}
	return a.names[:a.used:a.used]
}
