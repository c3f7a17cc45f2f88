package sparql

import (
	"cmp"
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
	"IRI": {1, 1}, "BNODE": {0, 1}, "STRDT": {2, 2}, "STRLANG": {2, 2}, "UUID": {0, 0}, "STRUUID": {0, 0},
	"REPLACE": {3, 4}, "ENCODE_FOR_URI": {1, 1}, "RAND": {0, 0}, "NOW": {0, 0}, "TIMEZONE": {1, 1}, "TZ": {1, 1},
	"MD5": {1, 1}, "SHA1": {1, 1}, "SHA256": {1, 1}, "SHA384": {1, 1}, "SHA512": {1, 1},
}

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
	takes, ok := functions[op]
	if !ok {
		p.failf(at, "SPARQL has no function %s", op)
	}
	e := call(op, at, p.arguments()...)
	if n := len(e.Args); n < takes.least || n > takes.most {
		count := strconv.Itoa(takes.least)
		if takes.most > takes.least {
			count += " or " + strconv.Itoa(takes.most)
		}
		p.failf(at, "the number of arguments of %s is %s, not %d", op, count, n)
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
