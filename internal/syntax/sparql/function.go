package sparql

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

type arity struct{ least, most int }

var functions = map[Op]arity{
	"BOUND": {1, 1}, "IF": {3, 3}, "COALESCE": {0, math.MaxInt}, "SAMETERM": {2, 2},
	"ISIRI": {1, 1}, "ISBLANK": {1, 1}, "ISLITERAL": {1, 1}, "ISNUMERIC": {1, 1},
	"STR": {1, 1}, "LANG": {1, 1}, "DATATYPE": {1, 1}, "LANGMATCHES": {2, 2},
	"STRLEN": {1, 1}, "UCASE": {1, 1}, "LCASE": {1, 1}, "SUBSTR": {2, 3}, "CONCAT": {0, math.MaxInt},
	"CONTAINS": {2, 2}, "STRSTARTS": {2, 2}, "STRENDS": {2, 2}, "STRBEFORE": {2, 2}, "STRAFTER": {2, 2},
	"REGEX": {2, 3}, "ABS": {1, 1}, "ROUND": {1, 1}, "CEIL": {1, 1}, "FLOOR": {1, 1},
	"YEAR": {1, 1}, "MONTH": {1, 1}, "DAY": {1, 1}, "HOURS": {1, 1}, "MINUTES": {1, 1}, "SECONDS": {1, 1},
}

var casts = map[Op]arity{
	logic.XSD + "string": {1, 1}, logic.XSD + "boolean": {1, 1}, logic.XSD + "integer": {1, 1},
	logic.XSD + "decimal": {1, 1}, logic.XSD + "float": {1, 1}, logic.XSD + "double": {1, 1},
}

var aggregates = []Op{"COUNT", "SUM", "AVG", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT"}

// builtIn reads what follows the name of a function or aggregate.
func (p *parser) builtIn(op Op, at int) *Expr {
	switch {
	case op == "EXISTS":
		p.refuse(at, "EXISTS")
	case op == "NOT" && p.keyword() == "EXISTS":
		p.refuse(at, "NOT EXISTS")
	case !p.At("("):
		p.Offset = at
		p.expected("an expression")
	case slices.Contains(aggregates, op):
		return p.aggregate(op, at)
	case op == "ISURI":
		op = "ISIRI"
	}
	e := p.function(op, string(op), functions, at)
	if op == "BOUND" && p.err == nil {
		if _, ok := e.Args[0].Var(); !ok {
			p.failf(at, "BOUND takes a variable")
		}
	}
	return e
}

func (p *parser) function(op Op, name string, known map[Op]arity, at int) *Expr {
	takes, ok := known[op]
	if !ok {
		p.refuse(at, "the function "+name)
	}
	e := call(op, at, p.arguments()...)
	if n := len(e.Args); n < takes.least || n > takes.most {
		count := strconv.Itoa(takes.least)
		if takes.most > takes.least {
			count += " or " + strconv.Itoa(takes.most)
		}
		p.failf(at, "the number of arguments of %s is %s, not %d", name, count, n)
	}
	return e
}

// aggregate records an aggregate in the query, and returns the variable that stands for it.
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
	a.Var = strings.ToLower(string(op)) + " " + strconv.Itoa(len(p.query.Aggregates)+1)
	p.query.Aggregates = append(p.query.Aggregates, a)
	p.checkWidth(len(p.query.Aggregates))
	return &Expr{Term: logic.Var(a.Var), Offset: at}
}
