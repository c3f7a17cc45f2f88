package sparql

import (
	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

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
		connect := p.verb()
		for next := true; next; next = p.Accept(",") {
			var nested Group
			connect(g, subject, p.node(&nested, "an object"))
			g.Elements = append(g.Elements, nested.Elements...)
		}
		for more = false; p.Accept(";"); {
			more = p.atVerb()
		}
	}
}

// verb reads a predicate, and returns what adds its patterns to a group.
func (p *parser) verb() func(g *Group, subject, object logic.Term) {
	if p.atVariable() {
		predicate := logic.Var(p.variable())
		return func(g *Group, subject, object logic.Term) { p.add(g, Triple{subject, predicate, object}) }
	}
	var path Path
	if p.inTemplate {
		path = Link(p.property())
	} else {
		path = p.path()
	}
	return func(g *Group, subject, object logic.Term) { p.connect(g, subject, path, object) }
}

// node reads a subject or an object, and adds to g what is said of it in brackets.
func (p *parser) node(g *Group, role string) logic.Term {
	switch {
	case p.atVariable():
		return logic.Var(p.variable())
	case p.At("_:"):
		return p.labelled()
	case p.Accept("("):
		return p.collection(g)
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

// labelled reads a blank node with a label, which belongs to one basic graph pattern.
func (p *parser) labelled() logic.Term {
	start := p.Skip()
	blank, err := p.Blank()
	p.check(err)
	if p.inTemplate || p.err != nil {
		return blank
	}
	if owner, used := p.labels[blank]; used && owner != p.pattern {
		p.tolerate(start, "%s is used in another basic graph pattern: make it a variable", p.File.Text[start:p.Offset])
	}
	p.labels[blank] = p.pattern
	return blank
}

// collection reads what follows the '(' of a list, and returns its first cell.
func (p *parser) collection(g *Group) logic.Term {
	defer p.Leave()
	p.enter()
	nextCell := func() logic.Term {
		if p.until(")") {
			return p.fresh()
		}
		return logic.Name(rdf.Nil)
	}
	head := nextCell()
	for cell := head; cell.Kind == logic.Blank; {
		member := p.node(g, "a member of the collection or ')'")
		rest := nextCell()
		p.add(g, Triple{cell, logic.Name(rdf.First), member})
		p.add(g, Triple{cell, logic.Name(rdf.Rest), rest})
		cell = rest
	}
	return head
}

func (p *parser) fresh() logic.Term {
	p.blanks++
	return rdf.Unlabelled(p.blanks)
}

// add adds a Triple or a PathPattern to a group.
func (p *parser) add(g *Group, pattern Element) {
	if p.triples++; p.triples > limits.Atoms {
		p.failf(p.Offset, "more triple patterns than the limit of %d", limits.Atoms)
	}
	g.Elements = append(g.Elements, pattern)
}

// template reads the triples of CONSTRUCT, which have no paths.
func (p *parser) template() *Group {
	g := &Group{}
	p.inTemplate = true
	for p.expect("{"); p.until("}"); {
		p.description(g)
		if !p.Accept(".") && !p.At("}") {
			p.expected("'.' or '}'")
		}
	}
	p.inTemplate = false
	return g
}
