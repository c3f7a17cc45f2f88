// Package chasebench reads the dependencies, queries and schemas of the ChaseBench format.
package chasebench

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/slab"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdfscan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/ruletext"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

type parser struct {
	ruletext.Scanner
	builder  ruletext.Builder
	terms    []logic.Term // of the atom being read
	termSlab slab.Slab[logic.Term]
}

// Parse reads a file of statements in these forms:
//
//	a(?X), b(?X) -> c(?X, ?Y) .    a dependency; its head may be ?X = ?Y
//	q(?X) <- a(?X), b(?X) .        a query, whose Label is q
//	a(ann) .                       a fact
//	a { name : STRING }            a relation, which goes to Declared
//
// The parameters name variables of its queries that will be given values.
func Parse(f *source.File, parameters ...string) (*logic.Theory, error) {
	p := &parser{Scanner: ruletext.NewScanner(f), builder: ruletext.Builder{Parameters: parameters}}
	for p.Rest() != "" {
		if !p.relation() {
			p.statement()
		}
	}
	if p.Err != nil {
		return nil, p.Err
	}
	theory := p.builder.Theory
	return &theory, nil
}

// relation reads the declaration of a relation, if one comes next.
func (p *parser) relation() bool {
	start := p.Offset
	declared := logic.Predicate{Name: p.bare()}
	if declared.Name == "" || !p.Accept("{") {
		p.Offset = start
		return false
	}
	for more := p.Peek() != '}'; more; more = p.Accept(",") {
		if p.Skip(); p.identifier() == "" || !p.Accept(":") {
			p.Expected("a column, as in name : STRING")
		}
		if p.Skip(); p.identifier() == "" {
			p.Expected("a type")
		}
		declared.Arity++
	}
	if !p.Accept("}") {
		p.Expected("',' or '}'")
	}
	if declared.Arity > limits.Arity {
		p.Failf(start, "%w", ruletext.ErrArity)
	}
	p.builder.Theory.Declared = append(p.builder.Theory.Declared, declared)
	return true
}

func (p *parser) statement() {
	start := p.Offset
	var head, body []logic.Atom
	left, isQuery, expected := p.conjunction(), false, "',' or '.'"
	switch {
	case p.Accept("->"):
		body, head = left, p.conjunction()
	case p.Accept("<-"):
		head, body, isQuery = left, p.conjunction(), true
	default:
		head, expected = left, "',', '->' or '<-'"
	}
	if body == nil && slices.ContainsFunc(head, hasVariable) || !p.Accept(".") {
		p.Expected(expected)
	}
	if isQuery && (len(head) > 1 || head[0].Predicate == logic.Equality()) {
		p.Failf(start, "a query has one atom before '<-'; a dependency is written with '->'")
	}
	if p.Err != nil {
		return
	}
	makePrintable(head, body)
	s := ruletext.Statement{Position: p.File.Position(start), Text: p.Written(start), Body: [][]logic.Atom{body}}
	var err error
	if isQuery {
		s.Label = head[0].Predicate.Name
		err = p.builder.AddQuery(s, head[0].Args)
	} else {
		err = p.builder.AddRule(s, [][]logic.Atom{head})
	}
	if err != nil {
		p.Failf(start, "%w", err)
	}
}

func hasVariable(a logic.Atom) bool { return slices.ContainsFunc(a.Args, logic.Term.IsVar) }

func (p *parser) conjunction() []logic.Atom {
	var atoms []logic.Atom
	for more := true; more; more = p.Accept(",") {
		if len(atoms) == limits.Atoms {
			p.Failf(p.Skip(), "%w", ruletext.ErrAtoms)
		}
		atoms = append(atoms, p.atom())
	}
	return slices.Clip(atoms)
}

func (p *parser) atom() logic.Atom {
	start := p.Skip()
	left := p.term("an atom")
	if p.Accept("=") {
		return logic.Atom{Predicate: logic.Equality(), Args: p.termSlab.Copy(left, p.term("a term"))}
	}
	switch {
	case left.Kind != logic.IRI:
		p.Expected("'='")
	case strings.IndexByte("-~", left.Text[0]) >= 0 || left.Text == "not" && p.Peek() != '(':
		p.Failf(start, "negation is not supported")
	case !p.Accept("("):
		p.Expected("'('")
	}
	p.terms = p.terms[:0]
	for more := p.Peek() != ')'; more; more = p.Accept(",") {
		if len(p.terms) == limits.Arity {
			p.Failf(start, "%w", ruletext.ErrArity)
		}
		p.terms = append(p.terms, p.term("a term"))
	}
	if p.Peek() == '(' {
		p.Failf(p.Offset, "function terms are not supported")
	}
	if !p.Accept(")") {
		p.Expected("',' or ')'")
	}
	return logic.Atom{Predicate: logic.Predicate{Name: left.Text, Arity: len(p.terms)}, Args: p.termSlab.Copy(p.terms...)}
}

func (p *parser) term(expected string) logic.Term {
	switch p.Peek() {
	case '?':
		p.Offset++
		name := p.identifier()
		if name == "" {
			p.Expected("the name of a variable right after '?'")
		}
		return logic.Var(name)
	case '"', '\'':
		return logic.Typed(ruletext.Borrow(&p.Scanner, (*rdfscan.Scanner).Quoted), "")
	}
	start := p.Offset
	text := p.bare()
	if text == "" {
		p.Expected(expected)
		return logic.Term{}
	}
	if end := p.Offset; ruletext.StartsNumber(text) {
		p.Offset = start
		if number := ruletext.Borrow(&p.Scanner, (*rdfscan.Scanner).Literal); p.Offset == end {
			return number
		}
		p.Offset = end
	}
	return logic.Name(text)
}

// identifier reads words with hyphens between them.
func (p *parser) identifier() string { return p.wordsWith("-") }

// bare reads a name that needs no quotes, such as Department0-University0 or http://example.org/a.
func (p *parser) bare() string { return p.wordsWith("-+.:/#@~&") }

// wordsWith reads words and the given punctuation. It leaves an arrow, and a final full stop.
func (p *parser) wordsWith(punctuation string) string {
	start := p.Offset
	for {
		p.Word()
		rest := p.File.Text[p.Offset:]
		if rest == "" || strings.IndexByte(punctuation, rest[0]) < 0 || strings.HasPrefix(rest, "->") {
			break
		}
		p.Offset++
	}
	text := strings.TrimRight(p.File.Text[start:p.Offset], ".")
	p.Offset = start + len(text)
	return text
}
