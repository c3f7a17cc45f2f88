package sparql

import (
	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// path adds to a group the elements that lead from one node to another.
type path func(g *Group, from, to logic.Term)

// description reads a subject and what is said of it.
func (p *parser) description(g *Group) {
	before := len(g.Elements)
	subject := p.node(g, "a triple pattern or '}'")
	if len(g.Elements) == before || p.atVerb() {
		p.properties(g, subject)
	}
}

func (p *parser) atVerb() bool {
	return p.atVariable() || p.AtIRI() || p.Word() == "a" || p.At("^") || p.At("(") || p.At("!")
}

func (p *parser) properties(g *Group, subject logic.Term) {
	for more := true; more && p.err == nil; {
		var verb path
		if p.atVariable() {
			verb = p.link(logic.Var(p.variable()))
		} else {
			verb = p.alternatives()
		}
		for next := true; next; next = p.Accept(",") {
			var nested Group
			verb(g, subject, p.node(&nested, "an object"))
			g.Elements = append(g.Elements, nested.Elements...)
		}
		for more = false; p.Accept(";"); {
			more = p.atVerb()
		}
	}
}

// node reads a subject or an object, and adds to g what is said of it in square brackets.
func (p *parser) node(g *Group, role string) logic.Term {
	switch {
	case p.atVariable():
		return logic.Var(p.variable())
	case p.At("_:"):
		blank, err := p.Blank()
		p.check(err)
		return blank
	case p.At("("):
		p.refuse(p.Offset, "a collection")
	case p.Accept("["):
		defer p.Leave()
		blank := p.fresh()
		if p.enter() && !p.At("]") {
			p.properties(g, blank)
		}
		p.expect("]")
		return blank
	}
	return p.constant(role)
}

func (p *parser) fresh() logic.Term {
	p.blanks++
	return rdf.Unlabelled(p.blanks)
}

func (p *parser) link(predicate logic.Term) path {
	return func(g *Group, from, to logic.Term) {
		if p.triples++; p.triples > limits.Atoms {
			p.failf(p.Offset, "more triple patterns than the limit of %d", limits.Atoms)
		}
		g.Elements = append(g.Elements, Triple{from, predicate, to})
	}
}

func (p *parser) alternatives() path {
	choices := []path{p.sequence()}
	for p.Accept("|") {
		choices = append(choices, p.sequence())
	}
	if len(choices) == 1 {
		return choices[0]
	}
	return func(g *Group, from, to logic.Term) {
		union := make(Union, len(choices))
		for i, choice := range choices {
			p.countPart()
			union[i] = &Group{}
			choice(union[i], from, to)
		}
		g.Elements = append(g.Elements, union)
	}
}

func (p *parser) sequence() path {
	steps := []path{p.step()}
	for p.Accept("/") {
		steps = append(steps, p.step())
	}
	return func(g *Group, from, to logic.Term) {
		for _, step := range steps[:len(steps)-1] {
			via := p.fresh()
			step(g, from, via)
			from = via
		}
		steps[len(steps)-1](g, from, to)
	}
}

func (p *parser) step() path {
	inverse := p.Accept("^")
	forward := p.link(logic.Name(rdf.Type))
	switch {
	case p.AcceptWord("a"):
	case p.AtIRI():
		forward = p.link(p.constant("a property"))
	case p.At("!"):
		p.refuse(p.Offset, "the negated property path '!'")
	case p.Accept("("):
		if p.enter() {
			forward = p.alternatives()
		}
		p.Leave()
		p.expect(")")
	default:
		p.expected("a property")
	}
	if p.At("*") || p.At("+") && !p.AtLiteral() || p.At("?") && !p.atVariable() {
		p.refuse(p.Offset, "the property path operator '"+p.Rest()[:1]+"'")
	}
	if inverse {
		return func(g *Group, from, to logic.Term) { forward(g, to, from) }
	}
	return forward
}
