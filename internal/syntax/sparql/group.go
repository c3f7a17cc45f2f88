package sparql

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/logic"
)

func (p *parser) group() *Group {
	g := &Group{}
	defer p.Leave()
	if !p.enter() {
		return g
	}
	p.countPart()
	p.expect("{")
	if p.keyword() == "SELECT" {
		g.Elements = []Element{p.subquery()}
		p.expect("}")
		return g
	}
	p.startPattern()
	for open := false; p.until("}"); {
		isTriples := !p.element(g)
		if isTriples && open {
			p.expected("'.' or '}'")
		} else if isTriples {
			p.description(g)
		}
		open = !p.Accept(".") && isTriples
	}
	return g
}

// startPattern ends a basic graph pattern, and starts the next.
func (p *parser) startPattern() {
	p.patterns++
	p.pattern = p.patterns
}

// countPart bounds the parts of a pattern, since each adds a level to the query's algebra.
func (p *parser) countPart() {
	if p.parts++; p.parts > limits.Nesting {
		p.failf(p.Offset, "more groups, BIND and VALUES clauses than the limit of %d", limits.Nesting)
	}
}

// element reads any part of a group other than triples, and reports whether one came next.
func (p *parser) element(g *Group) bool {
	switch {
	case p.At("{"):
		g.Elements = append(g.Elements, p.union())
	case p.AcceptKeyword("OPTIONAL"):
		g.Elements = append(g.Elements, Optional{p.group()})
	case p.AcceptKeyword("FILTER"):
		g.Filters = append(g.Filters, p.constraint())
		return true
	case p.AcceptKeyword("BIND"):
		p.countPart()
		g.Elements = append(g.Elements, p.bind())
	case p.AcceptKeyword("VALUES"):
		g.Elements = append(g.Elements, p.values())
	case p.AcceptKeyword("MINUS"):
		g.Elements = append(g.Elements, Minus{p.group()})
	case p.AcceptKeyword("GRAPH"):
		g.Elements = append(g.Elements, Graph{p.variableOrIRI(), p.group()})
	case p.keyword() == "SERVICE":
		p.refuse(p.Offset, "SERVICE")
	default:
		return false
	}
	p.startPattern()
	return true
}

func (p *parser) union() Element {
	union := Union{p.group()}
	for p.AcceptKeyword("UNION") {
		union = append(union, p.group())
	}
	if len(union) == 1 {
		return union[0]
	}
	return union
}

func (p *parser) values() Values {
	p.countPart()
	var v Values
	if p.atVariable() {
		v.Vars = []string{p.variable()}
		for p.expect("{"); p.until("}"); {
			v.Rows = append(v.Rows, []logic.Term{p.cell()})
		}
		return v
	}
	for p.expect("("); p.until(")"); {
		start := p.Skip()
		name := p.variable()
		if slices.Contains(v.Vars, name) {
			p.failf(start, "VALUES lists ?%s twice", name)
		}
		v.Vars = append(v.Vars, name)
		p.checkWidth(len(v.Vars))
	}
	for p.expect("{"); p.until("}"); {
		start := p.Skip()
		var row []logic.Term
		for p.expect("("); p.until(")"); {
			row = append(row, p.cell())
		}
		if len(row) != len(v.Vars) {
			p.failf(start, "this row has %d values for %d variables", len(row), len(v.Vars))
		}
		v.Rows = append(v.Rows, row)
	}
	return v
}

func (p *parser) cell() logic.Term {
	if p.AcceptKeyword("UNDEF") {
		return logic.Term{}
	}
	return p.constant("an IRI, a literal or UNDEF")
}
