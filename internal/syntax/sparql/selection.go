package sparql

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/logic"
)

func (p *parser) subquery() *Selection {
	inner, outer := &Selection{Limit: NoLimit}, p.selection
	p.selection = inner
	start := p.Skip()
	p.expectKeyword("SELECT")
	selects := p.selectClause()
	p.where()
	p.finish(start, selects)
	p.selection = outer
	return inner
}

// projection says how a query names the variables that it selects.
type projection uint8

const (
	listed projection = iota
	star
)

// selectClause reads what follows SELECT.
func (p *parser) selectClause() projection {
	s := p.selection
	s.Distinct = p.AcceptKeyword("DISTINCT") || p.AcceptKeyword("REDUCED")
	if p.Accept("*") {
		return star
	}
	p.aggregates = true
	for n := 1; p.atVariable() || p.At("("); n++ {
		p.checkWidth(n)
		if start := p.Skip(); p.At("(") {
			s.Select = append(s.Select, p.bind())
		} else {
			p.selectVariables(start, logic.Var(p.variable()))
		}
	}
	p.aggregates = false
	if len(s.Select) == 0 {
		p.expected("'*', a variable or (expression AS ?variable)")
	}
	return listed
}

// selectVariables selects those of the terms that are variables, each once.
func (p *parser) selectVariables(offset int, terms ...logic.Term) {
	s := p.selection
	for _, t := range terms {
		if t.IsVar() && !slices.ContainsFunc(s.Select, func(b Bind) bool { return b.Var == t.Text }) {
			s.Select = append(s.Select, Bind{Var: t.Text, Offset: offset})
		}
	}
	p.checkWidth(len(s.Select))
}

func (p *parser) where() {
	p.AcceptKeyword("WHERE")
	p.selection.Where = p.group()
}

// finish reads what follows the pattern of a selection, and checks the whole of it.
func (p *parser) finish(start int, selects projection) {
	s := p.selection
	p.modifiers()
	if p.AcceptKeyword("VALUES") {
		if values := p.values(); s.Groups() {
			s.Trailing = &values
		} else {
			s.Where = &Group{Elements: []Element{s.Where, values}}
		}
	}
	if selects == star {
		p.selectAll(start)
	}
	p.checkScopes()
}

// checkWidth bounds a list of which each member becomes a column in SQL.
func (p *parser) checkWidth(n int) {
	if n > limits.Arity {
		p.failf(p.Offset, "more columns than the limit of %d", limits.Arity)
	}
}

// bind reads (expression AS ?variable).
func (p *parser) bind() Bind {
	p.expect("(")
	b := Bind{Expr: p.expression()}
	p.expectKeyword("AS")
	b.Offset = p.Skip()
	b.Var = p.variable()
	p.expect(")")
	return b
}

func (p *parser) modifiers() {
	q := p.selection
	if p.AcceptKeyword("GROUP") {
		p.expectKeyword("BY")
		p.conditions(func() { q.GroupBy = append(q.GroupBy, p.groupKey()) })
	}
	p.aggregates = true
	if p.AcceptKeyword("HAVING") {
		p.conditions(func() { q.Having = append(q.Having, p.constraint()) })
	}
	if p.AcceptKeyword("ORDER") {
		p.expectKeyword("BY")
		p.conditions(func() { q.OrderBy = append(q.OrderBy, p.orderKey()) })
	}
	limited := p.count("LIMIT", &q.Limit)
	if p.count("OFFSET", &q.Offset) && !limited {
		p.count("LIMIT", &q.Limit)
	}
	p.aggregates = false
}

// conditions reads the one or more members of GROUP BY, HAVING or ORDER BY.
func (p *parser) conditions(read func()) {
	clauses := []string{"GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES"}
	for n := 1; ; n++ {
		p.checkWidth(n)
		read()
		if !p.atVariable() && !p.atConstraint() || slices.Contains(clauses, p.keyword()) {
			return
		}
	}
}

func (p *parser) groupKey() Bind {
	key := Bind{Offset: p.Skip()}
	switch {
	case p.atVariable():
		key.Expr = p.primary()
	case p.Accept("("):
		key.Expr = p.expression()
		if p.AcceptKeyword("AS") {
			key.Var = p.variable()
		}
		p.expect(")")
	default:
		key.Expr = p.constraint()
	}
	if key.Var != "" {
		return key
	}
	if name, ok := key.Expr.Var(); ok {
		return Bind{Var: name, Offset: key.Offset}
	}
	key.Var = "key " + strconv.Itoa(len(p.selection.GroupBy)+1)
	return key
}

func (p *parser) orderKey() Order {
	switch {
	case p.AcceptKeyword("ASC"):
		return Order{Expr: p.bracketed()}
	case p.AcceptKeyword("DESC"):
		return Order{Expr: p.bracketed(), Descending: true}
	case p.atVariable():
		return Order{Expr: p.primary()}
	}
	return Order{Expr: p.constraint()}
}

// count reads LIMIT or OFFSET with its number, and reports whether it was there.
func (p *parser) count(keyword string, into *int64) bool {
	if !p.AcceptKeyword(keyword) {
		return false
	}
	rest := p.Rest()
	digits := rest[:len(rest)-len(strings.TrimLeft(rest, "0123456789"))]
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil {
		p.expected("a whole number below 2^63")
		return false
	}
	p.Offset += len(digits)
	*into = n
	return true
}
