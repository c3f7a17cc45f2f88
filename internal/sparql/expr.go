package sparql

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/value/function"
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
	return lists.Map(exprs, func(e *syntax.Expr) *sql.Expr { return c.spend(c.truth(c.expr(e, vars))) })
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
	if e.Op.IsIRI() {
		return c.cast(string(e.Op), args)
	}
	name := strings.ToLower(string(e.Op))
	if f, _ := function.Find(name); f.Write != nil {
		return c.call(f, args)
	}
	return c.onTerms(name, args)
}

// onTerms applies the functions that look at the kinds of terms, which package function leaves to us.
func (c *compiler) onTerms(name string, args []term) term {
	switch name {
	case "if":
		condition := c.truth(args[0])
		return first(option{condition, args[1]}, option{sql.Not(condition), args[2]})
	case "coalesce":
		return firstBound(args)
	case "str":
		return str(args[0])
	case "lang":
		return lang(args[0].only(isLiteral))
	case "datatype":
		return datatype(args[0].only(isLiteral))
	case "iri":
		return c.iri(args[0])
	case "bnode":
		return c.blankNode(args)
	case "strdt":
		return c.withDatatype(args[0].only(isSimple), args[1])
	case "strlang":
		return c.withLanguage(args[0].only(isSimple), args[1].only(isSimple))
	}
	return boolean(c.test(name, args))
}

// test applies those of them whose result is a boolean.
func (c *compiler) test(name string, args []term) *sql.Expr {
	switch name {
	case "&&":
		return sql.And(lists.Map(args, c.truth)...)
	case "||":
		return sql.Or(lists.Map(args, c.truth)...)
	case "!":
		return sql.Not(c.truth(args[0]))
	case "=":
		return c.equal(args[0], args[1])
	case "!=":
		return sql.Not(c.equal(args[0], args[1]))
	case "<", "<=", ">", ">=":
		return c.compare(args[0], name, args[1])
	case "in":
		return c.member(args[0], args[1:])
	case "sameterm":
		return sameTerm(args[0], args[1])
	case "bound":
		return args[0].bound()
	case "isiri":
		return strict(args[0].is(isIRI), args[0])
	case "isblank":
		return strict(args[0].is(isBlank), args[0])
	case "isliteral":
		return strict(args[0].is(isLiteral), args[0])
	case "isnumeric":
		return strict(c.isNumeric(args[0]), args[0])
	}
	panic("sparql: the parser let through " + name)
}
