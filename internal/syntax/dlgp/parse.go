// Package dlgp reads Graal's DLGP 2.1, with the disjunction of DLGPE and DLGP+, and with
// named columns, conditions, negation and aggregates.
// The String methods of package logic write it.
package dlgp

import (
	"errors"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/slab"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdfscan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/ruletext"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

type parser struct {
	ruletext.Scanner
	builder ruletext.Builder

	base      string
	tops      map[logic.Predicate]bool
	anonymous anonymousNames
	// argumentLists holds lists by their text. A large rule set repeats a few, such as (X, Y).
	argumentLists map[string][]logic.Term

	// These are about the statement that is being read.
	inBody     bool
	uses       []use
	aggregates []logic.Aggregate

	// What is being read lies on a stack, and moves to a slab once its length is known.
	terms           []logic.Term
	atoms           []logic.Atom
	alternatives    [][]logic.Atom
	termSlab        slab.Slab[logic.Term]
	atomSlab        slab.Slab[logic.Atom]
	alternativeSlab slab.Slab[[]logic.Atom]
}

// Parse reads a DLGP file. No body in the result holds an equality. One name may come with several
// arities: that is for the caller to check, across files. The parameters name variables of its queries
// that will be given values.
func Parse(f *source.File, parameters ...string) (*logic.Theory, error) {
	p := &parser{
		Scanner:       ruletext.NewScanner(f),
		builder:       ruletext.Builder{Parameters: parameters},
		tops:          map[logic.Predicate]bool{},
		argumentLists: map[string][]logic.Term{},
	}
	for p.Rest() != "" {
		if p.Peek() == '@' {
			p.directive()
		} else {
			p.statement()
		}
	}
	if p.Err != nil {
		return nil, p.Err
	}
	p.replaceTops()
	theory := p.builder.Theory
	return &theory, nil
}

func (p *parser) directive() {
	start := p.Offset
	p.Offset++
	switch name := p.Word(); strings.ToLower(name) {
	case "facts", "rules", "constraints", "queries", "una":
		// A statement's form tells its kind, and names are always unique.
	case "base":
		p.base = p.namespace()
	case "prefix":
		p.Skip()
		prefix := ruletext.Borrow(&p.Scanner, (*rdfscan.Scanner).Prefix)
		p.RDF.Prefixes[prefix] = p.namespace()
	case "top":
		p.tops[predicate(p.name("the name of a predicate"), 1)] = true
	case "import", "computed", "view", "patterns":
		p.Failf(start, "the DLGPE directive @%s is not supported", name)
	default:
		p.Failf(start, "unknown directive @%.30s", name)
	}
	p.Accept(".") // as in Turtle
}

// replaceTops gives the predicates that @top names their meaning, wherever the directive stood.
func (p *parser) replaceTops() {
	if len(p.tops) == 0 {
		return
	}
	replace := func(conjunctions ...[]logic.Atom) {
		for _, conjunction := range conjunctions {
			for i := range conjunction {
				if p.tops[conjunction[i].Predicate] {
					conjunction[i].Predicate = logic.Top()
				}
			}
		}
	}
	for _, rule := range p.builder.Theory.Rules {
		replace(rule.Body)
		replace(rule.Head...)
	}
	for _, query := range p.builder.Theory.Queries {
		replace(query.Branches...)
	}
}

func (p *parser) statement() {
	start := p.Offset
	p.anonymous.used, p.inBody, p.uses, p.aggregates = 0, false, p.uses[:0], nil
	s := ruletext.Statement{Position: p.File.Position(start), Label: p.label()}
	var (
		head   [][]logic.Atom
		answer []logic.Term
	)
	afterLabel := p.Skip()
	isQuery := p.Accept("?")
	switch {
	case isQuery && p.Peek() == '(':
		answer = p.arguments()
	case !isQuery && !p.Accept("!"):
		head = p.formula()
	}
	s.Aggregates, p.inBody = p.aggregates, true
	s.Body = p.body(head == nil)
	if p.Err != nil {
		return
	}
	s.Text, s.Anonymous = p.Written(afterLabel), p.anonymous.inStatement()
	var err error
	if isQuery {
		err = p.builder.AddQuery(s, answer)
	} else {
		err = p.builder.AddRule(s, head)
	}
	if err != nil {
		p.Failf(p.placeOf(err, start), "%w", err)
	}
}

// placeOf returns the offset that an error about the statement at start should point at.
func (p *parser) placeOf(err error, start int) int {
	if unbound, ok := errors.AsType[*ruletext.UnboundError](err); ok {
		if i := slices.IndexFunc(p.uses, func(u use) bool { return u.variable == unbound.Variable }); i >= 0 {
			return p.uses[i].offset
		}
	}
	return start
}

var emptyBody = [][]logic.Atom{nil}

// body reads the rest of a statement, from its :- on.
func (p *parser) body(required bool) [][]logic.Atom {
	body, expected := emptyBody, "',', ':-' or '.'"
	if p.Accept(":-") {
		expected = "',' or '.'"
		if p.Peek() != '.' {
			body = p.formula()
		}
	} else if required {
		p.Expected("':-'")
	}
	if !p.Accept(".") {
		p.expectedAfterValue(expected)
	}
	return body
}

// label reads a label, if one comes next. Brackets around atoms are a DLGP+ head instead if no
// statement can start after them, or if the first ']' stands inside an atom.
func (p *parser) label() string {
	if p.Peek() != '[' {
		return ""
	}
	start := p.Offset
	inside, _, closed := strings.Cut(p.File.Text[start+1:], "]")
	if closed && strings.ContainsAny(inside, "({=") {
		p.Offset += len(inside) + 2
		isHead := p.Accept(":-") || strings.IndexByte(".,|", p.Peek()) >= 0 ||
			strings.Count(inside, "(") > strings.Count(inside, ")")
		p.Offset = start
		if isHead {
			return ""
		}
	}
	if !closed || strings.ContainsAny(inside, "[\n") {
		p.Failf(start, "this label has no closing ']' on its line")
		return ""
	}
	p.Offset += len(inside) + 2
	return strings.TrimSpace(inside)
}
