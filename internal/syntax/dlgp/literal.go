package dlgp

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/ruletext"
	"github.com/rewritesql/rewrite-sql/internal/value/expr"
	"github.com/rewritesql/rewrite-sql/logic"
)

// use is where a condition or a negated atom needs the value of a variable.
type use struct {
	variable logic.Term
	offset   int
}

// mark is a place that the parser can go back to. Brackets and calls start both atoms and conditions.
type mark struct{ offset, anonymous, uses, aggregates int }

func (p *parser) mark() mark {
	return mark{p.Skip(), p.anonymous.used, len(p.uses), len(p.aggregates)}
}

// rewind forgets what was read since a mark at which there was no error.
func (p *parser) rewind(m mark) {
	p.Offset, p.Err, p.anonymous.used = m.offset, nil, m.anonymous
	p.uses, p.aggregates = p.uses[:m.uses], p.aggregates[:m.aggregates]
}

// attempt reads an atom if it can, and otherwise reads nothing.
func (p *parser) attempt(read func() logic.Atom) (logic.Atom, bool) {
	if p.Err != nil {
		return logic.Atom{}, false
	}
	start := p.mark()
	a := read()
	if p.Err != nil {
		p.rewind(start)
		return logic.Atom{}, false
	}
	return a, true
}

// literal reads an atom, a negated atom or a condition.
func (p *parser) literal() logic.Atom {
	start := p.Skip()
	a := p.anyLiteral()
	switch {
	case p.inBody:
	case a.Not:
		p.Failf(start, "a head cannot be negated; to forbid a combination of atoms, write a constraint: ! :- a(X), b(X)")
	case a.Predicate.Condition != nil:
		p.Failf(start, "a condition cannot stand in a head: put it in the body")
	}
	return a
}

func (p *parser) anyLiteral() logic.Atom {
	if p.Err != nil {
		return logic.Atom{}
	}
	start := p.mark()
	switch c := p.Peek(); {
	case c == '(':
		return p.condition()
	case c == '-' && !strings.HasPrefix(p.Rest(), "--"):
		if a, isCondition := p.attempt(p.condition); isCondition {
			return a
		}
		if p.atNumber() {
			return p.condition()
		}
		p.Offset++
		return p.negated(start.offset)
	case c == 'n' && p.acceptNot():
		return p.negated(start.offset)
	}

	name, isName := p.predicateName()
	switch {
	case p.atOperator():
	case (!isName || p.Peek() == '.') && quotedTable.MatchString(p.File.Text[start.offset:]):
		p.Failf(start.offset, "a table's name has no quotes: write it in its own case, with _ for a space, as in Sales.Order_Details{id: X}")
		return logic.Atom{}
	case !isName:
		p.Expected("a comparison, such as '=' or '<'")
		return logic.Atom{}
	default:
		a := p.atom(start.offset, name)
		if p.Err == nil && !p.atOperator() {
			return a
		}
		if p.Err != nil && (!expr.IsFunction(p.functionName(name)) || !p.inBody) {
			return a
		}
	}
	p.rewind(start)
	return p.condition()
}

// atOperator reports whether what comes next goes on with a condition.
func (p *parser) atOperator() bool {
	switch p.Peek() {
	case '=', '<', '>', '+', '*', '/', '-':
		return true
	case '!', '\\':
		return strings.HasPrefix(p.Rest()[1:], "=")
	}
	return false
}

func (p *parser) atNumber() bool { return ruletext.StartsNumber(p.Rest()) }

// acceptNot consumes the word not, unless it names a predicate, a constant or a prefix.
func (p *parser) acceptNot() bool {
	start := p.mark()
	if p.Word() == "not" && !p.atPrefixColon(start.offset) {
		after := p.Offset
		negates := strings.IndexByte("(=!,)|.]{", p.Peek()) < 0 && !strings.HasPrefix(p.Rest(), ":-")
		if p.Accept("(") { // not(p(X)), or else an atom such as not(a)
			_, isName := p.predicateName()
			negates = isName && (p.Peek() == '(' || p.Peek() == '{')
		}
		if negates {
			p.Offset = after
			return true
		}
	}
	p.rewind(start)
	return false
}

// negated reads what follows the not or the - that stands at start.
func (p *parser) negated(start int) logic.Atom {
	isBracketed := p.Accept("(")
	at := p.Skip()
	name, isName := p.predicateName()
	if !isName || p.atOperator() {
		p.Failf(start, "only an atom can be negated; for a condition, use the opposite comparison")
	}
	a := p.atom(at, name)
	switch {
	case p.atOperator():
		p.Failf(start, "only an atom can be negated; for a condition, use the opposite comparison")
	case isBracketed && !p.Accept(")"):
		p.Failf(start, "only one atom can be negated: derive a predicate from several, and negate that")
	}
	for _, t := range a.Args {
		p.uses = append(p.uses, use{t, at})
	}
	a.Not = true
	return a
}
