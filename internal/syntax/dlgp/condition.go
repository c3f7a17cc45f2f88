package dlgp

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/value/expr"
	"github.com/rewritesql/rewrite-sql/logic"
)

// condition reads a comparison:
//
//	comparison = sum ( "<" | "<=" | ">" | ">=" | "=" | "!=" ) sum
//	sum        = product { ( "+" | "-" ) product }
//	product    = factor { ( "*" | "/" ) factor }
//	factor     = term | "-" factor | "(" sum ")" | function "(" [ operand { "," operand } ] ")"
//	operand    = sum | comparison
//
// An equality of two terms is an atom of logic.Equality, which also holds of invented values.
func (p *parser) condition() logic.Atom {
	e := &expressionParser{parser: p}
	left := e.sum(0)
	operator := e.comparator()
	if operator == "" {
		p.expectedAfterValue("a comparison, such as '=' or '<'")
	}
	right := e.sum(0)
	if at := p.Skip(); e.comparator() != "" {
		p.Failf(at, "a condition has one comparison: write A < B, B < C")
	}
	switch {
	case p.Err != nil:
		return logic.Atom{}
	case operator == "=" && left.Operator == "" && right.Operator == "":
		return logic.Atom{Predicate: logic.Equality(), Args: p.termSlab.Copy(e.termOf(left), e.termOf(right))}
	case operator == "=" && expr.StandsAlone(left) && right.Constant == logic.Typed("true", logic.XSD+"boolean"):
		return logic.Condition(left, e.variables...) // as a rewriting has it
	}
	return logic.Condition(applied(operator, left, right), e.variables...)
}

// expressionParser reads the expressions of one condition.
type expressionParser struct {
	*parser
	// variables are the condition's arguments.
	variables []logic.Term
}

func applied(operator string, operands ...*logic.Expression) *logic.Expression {
	return &logic.Expression{Operator: operator, Operands: operands}
}

func (e *expressionParser) termOf(leaf *logic.Expression) logic.Term {
	if leaf.Argument > 0 {
		return e.variables[leaf.Argument-1]
	}
	return leaf.Constant
}

// foreignComparators are those of other languages, with ours for each.
var foreignComparators = [...][2]string{{"<>", "!="}, {`\=`, "!="}, {"==", "="}, {"=<", "<="}, {"=>", ">="}}

// comparator reads one, if it comes next. After an operand, '<' never opens an IRI, but for X=<iri>.
func (e *expressionParser) comparator() string {
	for _, pair := range foreignComparators {
		if after, found := strings.CutPrefix(e.Rest(), pair[0]); found && (pair[0] != "=<" || strings.HasPrefix(after, " ")) {
			e.Failf(e.Offset, "write %s for %s", pair[1], pair[0])
		}
	}
	return e.operator("<=", ">=", "!=", "<", ">", "=")
}

// operator reads the first of the operators that comes next, if any does.
func (e *expressionParser) operator(operators ...string) string {
	if rest := e.Rest(); strings.HasPrefix(rest, "--") || strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "/*") {
		return "" // another language's comment
	}
	for _, operator := range operators {
		if e.Accept(operator) {
			return operator
		}
	}
	return ""
}

func (e *expressionParser) sum(depth int) *logic.Expression {
	return e.chain(depth, e.product, "+", "-")
}

func (e *expressionParser) product(depth int) *logic.Expression {
	return e.chain(depth, e.factor, "*", "/")
}

// chain reads operands with operators between them, which group to the left.
func (e *expressionParser) chain(depth int, operand func(int) *logic.Expression, operators ...string) *logic.Expression {
	left := operand(depth)
	for operator := e.operator(operators...); operator != ""; operator = e.operator(operators...) {
		depth++
		left = applied(operator, left, operand(depth))
	}
	return left
}

func (e *expressionParser) factor(depth int) *logic.Expression {
	start := e.Skip()
	switch {
	case depth > limits.Nesting:
		e.Failf(start, "an expression is nested deeper than the limit of %d levels", limits.Nesting)
		return nil
	case !e.atNumber() && e.operator("-") != "":
		return applied("-", e.factor(depth+1))
	case e.Accept("("):
		inner := e.sum(depth + 1)
		if !e.Accept(")") {
			e.Expected("')'")
		}
		return inner
	}
	t, isName := e.term("a value")
	switch {
	case isName && e.Peek() == '(':
		return e.call(start, t, depth)
	case !t.IsVar():
		return &logic.Expression{Constant: t}
	case !slices.Contains(e.variables, t):
		if len(e.variables) == limits.Arity {
			e.Failf(start, "a condition has more than the limit of %d variables", limits.Arity)
		}
		e.variables = append(e.variables, t)
		e.uses = append(e.uses, use{t, start})
	}
	return &logic.Expression{Argument: slices.Index(e.variables, t) + 1}
}

// call reads the arguments of the function whose name stands at start.
func (e *expressionParser) call(start int, name logic.Term, depth int) *logic.Expression {
	function := e.functionName(name)
	if err := expr.CheckName(function); err != nil && expr.IsFunction(strings.ToLower(function)) {
		e.Failf(start, "a function's name is in lower case: write %s", strings.ToLower(function))
	} else if err != nil {
		e.Failf(start, "%s", err)
	}
	call := applied(function)
	e.Accept("(")
	for more := e.Peek() != ')'; more; more = e.Accept(",") {
		call.Operands = append(call.Operands, e.operand(depth+1))
	}
	if !e.Accept(")") {
		e.Expected("',' or ')'")
	}
	if err := expr.CheckCall(function, len(call.Operands)); err != nil {
		e.Failf(start, "%s", err)
	}
	return call
}

// operand reads one of a function, which may be a comparison, as the first of if() is.
func (e *expressionParser) operand(depth int) *logic.Expression {
	left := e.sum(depth)
	if operator := e.comparator(); operator != "" {
		return applied(operator, left, e.sum(depth))
	}
	return left
}

// functionName returns a name as it was written: @base does not apply to functions.
func (p *parser) functionName(name logic.Term) string {
	if expr.IsFunction(name.Text) {
		return name.Text
	}
	return strings.TrimPrefix(name.Text, p.base)
}
