package sparqlsql

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/logic"
)

// bindings holds the value of each variable that may be bound.
type bindings map[string]value

func (b bindings) get(name string) value {
	if v, ok := b[name]; ok {
		return v
	}
	return unbound()
}

// conditions returns the SQL of each filter.
func (c *compiler) conditions(exprs []*sparql.Expr, vars bindings) []string {
	conditions := make([]string, len(exprs))
	for i, e := range exprs {
		conditions[i] = c.spend(c.truth(c.expr(e, vars)))
	}
	return conditions
}

func (c *compiler) expr(e *sparql.Expr, vars bindings) value {
	if name, ok := e.Var(); ok {
		return vars.get(name)
	}
	if e.Op == "" {
		return c.constant(e.Term)
	}
	args := make([]value, len(e.Args))
	size := 0
	for i, arg := range e.Args {
		args[i] = c.expr(arg, vars)
		if size += len(args[i].text) + len(args[i].kind); !c.affords(size) {
			return unbound()
		}
	}
	return c.apply(e, args)
}

func (c *compiler) apply(e *sparql.Expr, args []value) value {
	switch op := string(e.Op); op {
	case "+", "-", "*", "/", "ABS", "ROUND", "CEIL", "FLOOR":
		if len(args) == 1 {
			return c.numeric(c.unary(op, c.number(args[0])))
		}
		return c.numeric(c.arithmetic(op, c.number(args[0]), c.number(args[1])))
	case "IF":
		condition := c.truth(args[0])
		return c.first(option{condition, args[1]}, option{not(condition), args[2]})
	case "COALESCE":
		return c.firstBound(args...)
	case "STR", termtype.String:
		return c.str(args[0])
	case "LANG":
		return c.typed(c.lang(c.only(args[0], isLiteral)), termtype.String)
	case "DATATYPE":
		return c.typed(c.datatype(c.only(args[0], isLiteral)), termtype.IRI)
	case "STRLEN":
		return c.length(args[0])
	case "UCASE", "LCASE":
		return c.changeCase(op, args[0])
	case "SUBSTR":
		return c.substring(args[0], args[1:])
	case "STRBEFORE", "STRAFTER":
		return c.cut(op, args[0], args[1])
	case "CONCAT":
		return c.concat(args)
	case "YEAR", "MONTH", "DAY", "HOURS", "MINUTES", "SECONDS":
		return c.field(op, args[0])
	}
	if r := rankOf(string(e.Op)); r > 0 {
		return c.toNumber(args[0], r)
	}
	return c.boolean(c.test(e, args))
}

// test applies the operators and functions whose result is a boolean.
func (c *compiler) test(e *sparql.Expr, args []value) string {
	switch op := string(e.Op); op {
	case "&&", "||":
		truths := make([]string, len(args))
		for i, arg := range args {
			truths[i] = c.truth(arg)
		}
		if op == "&&" {
			return and(truths...)
		}
		return or(truths...)
	case "!":
		return not(c.truth(args[0]))
	case "=":
		return c.equal(args[0], args[1])
	case "!=":
		return not(c.equal(args[0], args[1]))
	case "<", "<=", ">", ">=":
		return c.compare(op, args[0], args[1])
	case "IN":
		return c.member(args[0], args[1:])
	case "SAMETERM":
		return c.sameTerm(args[0], args[1])
	case "BOUND":
		return args[0].bound()
	case "ISIRI":
		return strict(c.is(args[0], oneOf(termtype.IRI)), args[0])
	case "ISBLANK":
		return strict(c.is(args[0], oneOf(termtype.Blank)), args[0])
	case "ISLITERAL":
		return strict(c.is(args[0], isLiteral), args[0])
	case "ISNUMERIC":
		return strict(infix(c.magnitude(args[0]), "IS NOT", null), args[0])
	case "LANGMATCHES":
		return c.langMatches(args[0], args[1])
	case "REGEX":
		return c.matches(e, args[0])
	case xsdBoolean:
		return c.toBoolean(args[0])
	default:
		return c.search(op, args[0], args[1])
	}
}

func (c *compiler) str(v value) value {
	v = c.only(v, func(t string) bool { return t != termtype.Blank })
	s := c.typed(v.text, termtype.String)
	s.total = v.total
	return s
}

func (c *compiler) lang(v value) string {
	tag := call("substr", v.kind, "2")
	if len(v.types) == 1 {
		tag = c.Quote(strings.TrimPrefix(v.types[0], "@"))
	}
	return strict(choose(arm{c.is(v, isTagged), tag}, arm{yes, "''"}), v)
}

func (c *compiler) datatype(v value) string {
	return strict(choose(arm{c.is(v, isTagged), c.Quote(rdf.RDF + "langString")},
		arm{c.is(v, isPlain), c.Quote(termtype.String)}, arm{yes, v.kind}), v)
}

// toNumber casts a number, a string or a boolean.
func (c *compiler) toNumber(v value, r rank) value {
	from := c.number(v)
	sql := c.settled(from)
	if r == integer {
		sql = c.share(sql, func(x string) string {
			return choose(arm{infix(x, "<", "0"), negated(c.floor(negated(x)))}, arm{yes, c.floor(x)})
		})
	}
	truth := c.truthValue(c.only(v, isBoolean))
	one, zero := c.number(c.constant(logic.Typed("1", r.datatype()))), c.number(c.constant(logic.Typed("0", r.datatype())))
	n := ranked(coalesce(sql, c.parseNumber(c.only(v, oneOf(termtype.String)), r),
		choose(arm{truth, one.sql}, arm{not(truth), zero.sql})), r)
	if r > integer && v.number != nil {
		n.scale = from.scale
	} else if r > integer {
		n.scale = c.places(v)
	}
	if v.may(func(t string) bool { return rankOf(t) >= float || isPlain(t) }) && r > integer {
		n.scale = "" // An exponent hides the number of places.
	}
	return c.numeric(n)
}

func (c *compiler) toBoolean(v value) string {
	spelled := c.parseBoolean(c.only(v, either(isBoolean, isSimple)).text)
	if n := c.magnitude(c.only(v, isNumber)); n != null {
		return coalesce(spelled, infix(n, "<>", "0"))
	}
	return spelled
}
