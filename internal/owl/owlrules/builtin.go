package owlrules

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/expr"
	"github.com/rewritesql/rewrite-sql/logic"
)

const swrlb = "http://www.w3.org/2003/11/swrlb#"

// builtInTests has the operator for each built-in that only tests its arguments.
var builtInTests = map[string]string{
	"equal": "=", "notEqual": "!=", "lessThan": "<", "lessThanOrEqual": "<=", "greaterThan": ">", "greaterThanOrEqual": ">=",
	"contains": "contains", "startsWith": "strstarts", "endsWith": "strends", "matches": "regex",
	"stringEqualIgnoreCase": "=", "containsIgnoreCase": "contains",
}

// builtInFunctions has the operator for each built-in whose first argument is computed from the others.
var builtInFunctions = map[string]string{
	"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "integerDivide": "div", "mod": "mod",
	"unaryMinus": "-", "abs": "abs", "ceiling": "ceil", "floor": "floor", "round": "round",
	"stringConcat": "concat", "substring": "substr", "stringLength": "strlen", "upperCase": "ucase", "lowerCase": "lcase",
	"substringBefore": "strbefore", "substringAfter": "strafter", "replace": "replace",
}

// conditions returns the condition for each built-in of a body that has one. That takes a value for
// each input, from a property or from another built-in. It also returns the terms that have one.
func (t *translator) conditions(body []*owl.Expr) (found map[*owl.Expr]logic.Atom, bound []logic.Term) {
	for _, a := range body {
		if a.Op != owl.PropertyAssertion {
			continue
		}
		if edge := t.edge(a); !isTopRole(edge.Predicate) {
			bound = append(bound, edge.Args...)
		}
	}
	found = map[*owl.Expr]logic.Atom{}
	for known := -1; known < len(found); {
		known = len(found)
		for _, a := range body {
			if _, isFound := found[a]; isFound || a.Op != owl.BuiltIn {
				continue
			}
			if condition, ok := t.condition(a, bound); ok {
				found[a], bound = condition, append(bound, condition.Args...)
			}
		}
	}
	return found, bound
}

func (t *translator) condition(builtIn *owl.Expr, bound []logic.Term) (logic.Atom, bool) {
	var variables []logic.Term
	var operands []*logic.Expression
	for _, arg := range builtIn.Args[1:] {
		term := t.value(arg)
		if !term.IsVar() {
			operands = append(operands, &logic.Expression{Constant: term})
			continue
		}
		if !slices.Contains(variables, term) {
			variables = append(variables, term)
		}
		operands = append(operands, &logic.Expression{Argument: 1 + slices.Index(variables, term)})
	}
	name, isStandard := strings.CutPrefix(builtIn.Args[0].Term.Text, swrlb)
	e := comparisonFor(name, operands)
	if !isStandard || e == nil {
		return logic.Atom{}, false
	}
	assigned, _ := atoms.Assigned(e)
	for i, v := range variables {
		if !slices.Contains(bound, v) && i+1 != assigned {
			return logic.Atom{}, false
		}
	}
	_, err := expr.Check(e, slices.Repeat([]value.Type{value.TextType}, len(variables)), expr.Loose, true)
	return logic.Condition(e, variables...), err == nil
}

// comparisonFor returns what a built-in says of its arguments, or nil.
func comparisonFor(name string, operands []*logic.Expression) *logic.Expression {
	if strings.HasSuffix(name, "IgnoreCase") {
		for i, operand := range operands {
			operands[i] = call("lcase", operand)
		}
	}
	switch operator := builtInTests[name]; {
	case len(operands) < 2:
		return nil
	case name == "booleanNot" && len(operands) == 2:
		return call("=", operands[0], call("=", operands[1], &logic.Expression{Constant: value.BooleanTerm(false)}))
	case operator == "":
		if result := resultOf(name, operands[1:]); result != nil {
			return call("=", operands[0], result)
		}
		return nil
	case strings.Trim(operator, "<=>!") == "":
		return call(operator, operands...)
	default:
		return call("=", call(operator, operands...), &logic.Expression{Constant: value.BooleanTerm(true)})
	}
}

// resultOf returns the value of a built-in's first argument, or nil.
func resultOf(name string, operands []*logic.Expression) *logic.Expression {
	const highestPower = 16
	operator := builtInFunctions[name]
	switch {
	case name == "pow" && len(operands) == 2:
		if n, err := strconv.Atoi(operands[1].Constant.Text); err == nil && 0 < n && n <= highestPower {
			return resultOf("multiply", slices.Repeat(operands[:1], n))
		}
	case name == "unaryPlus" && len(operands) == 1:
		return operands[0]
	case name == "add" || name == "multiply":
		result := operands[0]
		for _, operand := range operands[1:] {
			result = call(operator, result, operand)
		}
		return result
	case operator != "":
		return call(operator, operands...)
	}
	return nil
}

func call(operator string, operands ...*logic.Expression) *logic.Expression {
	return &logic.Expression{Operator: operator, Operands: operands}
}
