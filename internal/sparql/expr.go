package sparql

import (
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
)

// bindings holds the term of each variable that may be bound.
type bindings map[string]term

func (b bindings) get(name string) term {
	if v, ok := b[name]; ok {
		return v
	}
	return unbound
}

// conditions returns the SQL of each filter.
func (c *compiler) conditions(exprs []*syntax.Expr, vars bindings) []*sql.Expr {
	return each(exprs, func(e *syntax.Expr) *sql.Expr { return c.spend(c.truth(c.expr(e, vars))) })
}

func (c *compiler) expr(e *syntax.Expr, vars bindings) term {
	if name, ok := e.Var(); ok {
		return c.variable(name, vars)
	}
	if e.Op == "" {
		return constant(e.Term)
	}
	args := make([]term, len(e.Args))
	size := 0
	for i, arg := range e.Args {
		args[i] = c.expr(arg, vars)
		size += args[i].text.Size() + args[i].kind.Size()
		if !c.affords(size) {
			return unbound
		}
	}
	return c.apply(e, args)
}

var fields = map[string]xsd.Field{"YEAR": xsd.Year, "MONTH": xsd.Month, "DAY": xsd.Day, "HOURS": xsd.Hours, "MINUTES": xsd.Minutes}

func (c *compiler) apply(e *syntax.Expr, args []term) term {
	switch op := string(e.Op); op {
	case "+", "-", "*", "/", "ABS", "ROUND", "CEIL", "FLOOR":
		if len(args) == 1 {
			return c.numeric(c.xsd.Unary(op, c.number(args[0])))
		}
		return c.numeric(c.xsd.Arithmetic(c.number(args[0]), op, c.number(args[1])))
	case "IF":
		condition := c.truth(args[0])
		return first(option{condition, args[1]}, option{sql.Not(condition), args[2]})
	case "COALESCE":
		return firstBound(args)
	case "STR", termtype.String:
		return str(args[0])
	case "LANG":
		return lang(args[0].only(isLiteral))
	case "DATATYPE":
		return datatype(args[0].only(isLiteral))
	case "STRLEN":
		return c.whole(xsd.Length(args[0].only(isString).text))
	case "UCASE":
		return c.changeCase(args[0].only(isString), xsd.Upper)
	case "LCASE":
		return c.changeCase(args[0].only(isString), xsd.Lower)
	case "SUBSTR":
		return c.substring(args[0].only(isString), args[1:])
	case "STRBEFORE":
		return c.cut(c.xsd.Before, args[0].only(isString), args[1])
	case "STRAFTER":
		return c.cut(c.xsd.After, args[0].only(isString), args[1])
	case "CONCAT":
		return concat(args)
	case "YEAR", "MONTH", "DAY", "HOURS", "MINUTES":
		return c.whole(c.xsd.Extract(args[0].as(isMoment), fields[op]))
	case "SECONDS":
		return c.numeric(c.xsd.Seconds(args[0].as(isMoment)))
	}
	if r := value.RankOf(string(e.Op)); r > 0 {
		return c.toNumber(args[0], r)
	}
	return boolean(c.test(e, args))
}

// test applies the operators and functions whose result is a boolean.
func (c *compiler) test(e *syntax.Expr, args []term) *sql.Expr {
	switch op := string(e.Op); op {
	case "&&":
		return sql.And(each(args, c.truth)...)
	case "||":
		return sql.Or(each(args, c.truth)...)
	case "!":
		return sql.Not(c.truth(args[0]))
	case "=":
		return c.equal(args[0], args[1])
	case "!=":
		return sql.Not(c.equal(args[0], args[1]))
	case "<", "<=", ">", ">=":
		return c.compare(args[0], op, args[1])
	case "IN":
		return c.member(args[0], args[1:])
	case "SAMETERM":
		return sameTerm(args[0], args[1])
	case "BOUND":
		return args[0].bound()
	case "ISIRI":
		return strict(args[0].is(isIRI), args[0])
	case "ISBLANK":
		return strict(args[0].is(isBlank), args[0])
	case "ISLITERAL":
		return strict(args[0].is(isLiteral), args[0])
	case "ISNUMERIC":
		return strict(sql.IsNotNull(c.magnitude(args[0])), args[0])
	case "CONTAINS":
		return withPart(c.xsd.Contains, args[0], args[1])
	case "STRSTARTS":
		return withPart(c.xsd.StartsWith, args[0], args[1])
	case "STRENDS":
		return withPart(c.xsd.EndsWith, args[0], args[1])
	case "LANGMATCHES":
		return c.xsd.LangMatches(args[0].only(isSimple).text, args[1].only(isSimple).text)
	case "REGEX":
		re, _ := regexOf(e) // New has checked it
		return c.xsd.Matches(args[0].only(isString).text, re)
	case xsdBoolean:
		return c.toBoolean(args[0])
	}
	panic("sparql: the parser let through " + e.Op)
}
