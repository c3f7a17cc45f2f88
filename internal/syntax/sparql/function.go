package sparql

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/value/function"
	"github.com/rewritesql/rewrite-sql/logic"
)

var synonyms = map[Op]Op{"ISURI": "ISIRI", "URI": "IRI"}

var aggregates = []Op{"COUNT", "SUM", "AVG", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT"}

// builtIn reads what follows the name of a function or aggregate.
func (p *parser) builtIn(op Op, at int) *Expr {
	switch {
	case op == "EXISTS":
		return p.exists(at)
	case op == "NOT" && p.AcceptKeyword("EXISTS"):
		return call("!", at, p.exists(at))
	case !p.At("("):
		p.Offset = at
		p.expected("an expression")
	case slices.Contains(aggregates, op):
		return p.aggregate(op, at)
	}
	op = cmp.Or(synonyms[op], op)
	f, _ := function.Find(strings.ToLower(string(op)))
	if f.In&function.SPARQL == 0 || op == "IN" {
		p.failf(at, "SPARQL has no function %s", op)
	}
	e := call(op, at, p.arguments()...)
	if err := f.CheckCount(string(op), len(e.Args)); err != nil {
		p.failf(at, "%w", err)
	}
	if op == "BOUND" && p.err == nil {
		if _, ok := e.Args[0].Var(); !ok {
			p.failf(at, "BOUND takes a variable")
		}
	}
	return e
}

// exists reads the pattern of EXISTS. The basic graph pattern around it goes on after it.
func (p *parser) exists(at int) *Expr {
	aggregates, pattern := p.aggregates, p.pattern
	p.aggregates = false
	e := &Expr{Op: "EXISTS", Pattern: p.group(), Offset: at}
	p.scopeOf(e.Pattern)
	p.aggregates, p.pattern = aggregates, pattern
	return e
}

// aggregate reads an aggregate, and returns the variable that stands for it.
func (p *parser) aggregate(op Op, at int) *Expr {
	if !p.aggregates {
		p.failf(at, "%s can stand only in SELECT, HAVING and ORDER BY, and not inside another aggregate", op)
	}
	p.expect("(")
	a := Aggregate{Op: op, Distinct: p.AcceptKeyword("DISTINCT"), Separator: " "}
	if op != "COUNT" || !p.Accept("*") {
		p.aggregates = false
		a.Arg = p.expression()
		p.aggregates = true
	}
	if op == "GROUP_CONCAT" && p.Accept(";") {
		p.expectKeyword("SEPARATOR")
		p.expect("=")
		separator, err := p.Quoted()
		p.check(err)
		p.checkText(at, separator)
		a.Separator = separator
	}
	p.expect(")")
	return &Expr{Term: p.record(a), Offset: at}
}

// record adds an aggregate to the selection, and returns the variable that stands for it.
func (p *parser) record(a Aggregate) logic.Term {
	s := p.selection
	a.Var = strings.ToLower(string(a.Op)) + " " + strconv.Itoa(len(s.Aggregates)+1)
	s.Aggregates = append(s.Aggregates, a)
	p.checkWidth(len(s.Aggregates))
	return logic.Var(a.Var)
}
