package sparql

import (
	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Path is a property path: Link, Inverse, Sequence, Alternative, Repeat or Negated.
type Path interface{ path() }

// Link is one step along the property with this IRI.
type Link string

// Inverse is a path from its end to its start.
type Inverse struct{ Path Path }

// Sequence holds two or more paths, of which each starts where the one before ends.
type Sequence []Path

// Alternative holds two or more paths, of which any will do.
type Alternative []Path

// Repeat is p? if it has Zero, p+ if it has Many, and p* if it has both.
type Repeat struct {
	Path       Path
	Zero, Many bool
}

// Negated is one step forward along any property but these. !(p|^q) is !p|^!q.
type Negated []string

func (Link) path()        {}
func (Inverse) path()     {}
func (Sequence) path()    {}
func (Alternative) path() {}
func (Repeat) path()      {}
func (Negated) path()     {}

func (p *parser) path() Path {
	choices := Alternative{p.sequence()}
	for p.Accept("|") {
		choices = append(choices, p.sequence())
	}
	if len(choices) == 1 {
		return choices[0]
	}
	return choices
}

func (p *parser) sequence() Path {
	steps := Sequence{p.step()}
	for p.Accept("/") {
		steps = append(steps, p.step())
	}
	if len(steps) == 1 {
		return steps[0]
	}
	return steps
}

func (p *parser) step() Path {
	inverse := p.Accept("^")
	step := p.primaryPath()
	switch {
	case p.Accept("*"):
		step = Repeat{Path: step, Zero: true, Many: true}
	case !p.AtLiteral() && p.Accept("+"):
		step = Repeat{Path: step, Many: true}
	case !p.atVariable() && p.Accept("?"):
		step = Repeat{Path: step, Zero: true}
	}
	if inverse {
		return Inverse{step}
	}
	return step
}

func (p *parser) primaryPath() Path {
	switch {
	case p.Accept("!"):
		return p.negated()
	case p.Accept("("):
		defer p.Leave()
		if !p.enter() {
			return Link("")
		}
		inner := p.path()
		p.expect(")")
		return inner
	}
	return Link(p.property())
}

// negated reads what follows the '!' of a path.
func (p *parser) negated() Path {
	var forward, backward Negated
	read := func() {
		if p.Accept("^") {
			backward = append(backward, p.property())
		} else {
			forward = append(forward, p.property())
		}
	}
	if !p.Accept("(") {
		read()
	} else if !p.Accept(")") {
		for read(); p.Accept("|"); {
			read()
		}
		p.expect(")")
	}
	switch {
	case backward == nil:
		return forward
	case forward == nil:
		return Inverse{backward}
	}
	return Alternative{forward, Inverse{backward}}
}

func (p *parser) property() string {
	if p.links++; p.links > limits.Atoms {
		p.failf(p.Offset, "more triple patterns than the limit of %d", limits.Atoms)
	}
	if p.AcceptWord("a") {
		return rdf.Type
	}
	return p.iri("a property")
}

// connect adds to a group the elements that lead from one node to another along a path.
func (p *parser) connect(g *Group, from logic.Term, path Path, to logic.Term) {
	if p.err != nil {
		return
	}
	switch path := path.(type) {
	case Link:
		p.add(g, Triple{from, logic.Name(string(path)), to})
	case Inverse:
		p.connect(g, to, path.Path, from)
	case Sequence:
		for _, step := range path[:len(path)-1] {
			via := p.fresh()
			p.connect(g, from, step, via)
			from = via
		}
		p.connect(g, from, path[len(path)-1], to)
	case Alternative:
		union := make(Union, len(path))
		for i, choice := range path {
			p.countPart()
			union[i] = &Group{}
			p.connect(union[i], from, choice, to)
		}
		g.Elements = append(g.Elements, union)
	default:
		p.countPart()
		p.add(g, PathPattern{from, path, to})
	}
}
