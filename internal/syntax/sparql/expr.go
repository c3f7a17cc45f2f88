package sparql

import (
	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/logic"
)

func (p *parser) expression() *Expr {
	defer p.Leave()
	if !p.enter() {
		return &Expr{}
	}
	return p.connective("||", func() *Expr { return p.connective("&&", p.comparison) })
}

func (p *parser) connective(op Op, operand func() *Expr) *Expr {
	e := &Expr{Op: op, Offset: p.Skip(), Args: []*Expr{operand()}}
	for p.Accept(string(op)) {
		e.Args = append(e.Args, operand())
	}
	if len(e.Args) == 1 {
		return e.Args[0]
	}
	return e
}

// operator consumes and returns the first of ops that comes next, if one does.
func (p *parser) operator(ops ...Op) Op {
	for _, op := range ops {
		if p.Accept(string(op)) {
			return op
		}
	}
	return ""
}

func call(op Op, offset int, args ...*Expr) *Expr { return &Expr{Op: op, Args: args, Offset: offset} }

// iriToken matches an IRI in angle brackets. The longest token wins, so it does over the operator <.
var iriToken = lazy.NewRegexp("^<[^<>\"{}|^`\\\\\\x00- ]*>")

func (p *parser) comparison() *Expr {
	left := p.sum()
	at := p.Skip()
	if iri := iriToken.FindString(p.Rest()); iri != "" {
		p.tolerate(at, "%.40s is an IRI by the standard, where an operator should be: put a space after '<' to compare", iri)
	}
	if op := p.operator("=", "!=", "<=", ">=", "<", ">"); op != "" {
		return call(op, at, left, p.sum())
	}
	switch {
	case p.AcceptKeyword("IN"):
		return call("IN", at, append([]*Expr{left}, p.arguments()...)...)
	case p.AcceptKeyword("NOT"):
		p.expectKeyword("IN")
		return call("!", at, call("IN", at, append([]*Expr{left}, p.arguments()...)...))
	}
	return left
}

func (p *parser) sum() *Expr     { return p.chain(p.product(), p.product, "+", "-") }
func (p *parser) product() *Expr { return p.chain(p.unary(), p.unary, "*", "/") }

// chain reads operators that group to the left. Each makes the tree one level deeper.
func (p *parser) chain(left *Expr, operand func() *Expr, ops ...Op) *Expr {
	at := p.Skip()
	op := p.operator(ops...)
	if op == "" {
		return left
	}
	defer p.Leave()
	p.enter()
	return p.chain(call(op, at, left, operand()), operand, ops...)
}

func (p *parser) unary() *Expr {
	if at := p.Skip(); !p.AtLiteral() {
		if op := p.operator("!", "+", "-"); op != "" {
			return call(op, at, p.primary())
		}
	}
	return p.primary()
}

func (p *parser) primary() *Expr {
	at := p.Skip()
	switch word := p.keyword(); {
	case p.At("("):
		return p.bracketed()
	case p.atVariable():
		return &Expr{Term: logic.Var(p.variable()), Offset: at}
	case word != "" && word != "TRUE" && word != "FALSE":
		p.Offset += len(word)
		return p.builtIn(Op(word), at)
	}
	term := p.constant("an expression")
	if term.Kind == logic.IRI && p.At("(") {
		if !Op(term.Text).IsIRI() { // it must not pass for an operator or a built-in function
			p.refuse(at, "the function <"+term.Text+">")
		}
		return call(Op(term.Text), at, p.arguments()...)
	}
	return &Expr{Term: term, Offset: at}
}

func (p *parser) bracketed() *Expr {
	p.expect("(")
	e := p.expression()
	p.expect(")")
	return e
}

func (p *parser) atConstraint() bool { return p.At("(") || p.Word() != "" || p.AtIRI() }

// constraint reads an expression in brackets, or a call.
func (p *parser) constraint() *Expr {
	const what = "an expression in brackets or a function call"
	start := p.Skip()
	if !p.atConstraint() {
		p.expected(what)
	}
	e := p.primary()
	if p.err == nil && p.File.Text[start] != '(' && e.Op == "" && !e.Term.IsVar() {
		p.Offset = start
		p.expected(what)
	}
	return e
}

func (p *parser) arguments() []*Expr {
	p.expect("(")
	if p.Accept(")") {
		return nil
	}
	args := []*Expr{p.expression()}
	for p.Accept(",") {
		args = append(args, p.expression())
	}
	p.expect(")")
	return args
}
