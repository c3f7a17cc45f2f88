package sqltree

import (
	"slices"
	"strconv"
	"strings"
)

// Expr is an expression. The printer adds the parentheses that its operands need.
type Expr struct {
	template
	binds precedence
	// operands is how tightly an operand must bind to go without parentheses.
	operands precedence
	size     int
}

// precedence is coarse, since the engines disagree on the finer points.
type precedence uint8

const (
	disjunction precedence = iota
	conjunction
	negation
	comparison
	operation
	primary
)

func newExpr(t template, binds, operands precedence) *Expr {
	e := &Expr{template: t, binds: binds, operands: operands}
	for _, part := range t.parts {
		e.size += len(part)
	}
	for _, n := range t.nodes {
		switch n := n.(type) {
		case *Expr:
			e.size += n.size
		case literal:
			e.size += n.size()
		case Verbatim:
			e.size += len(n)
		}
	}
	e.size = min(e.size, maxSize)
	return e
}

// maxSize keeps the size of an expression that repeats its operands from overflowing.
const maxSize = 1 << 30

// Size is about the length of e's SQL, without that of its subqueries.
func (e *Expr) Size() int { return e.size }

func (e *Expr) print(p *printer) {
	e.printWith(p, func(n Node) {
		if operand, isExpr := n.(*Expr); isExpr && operand.binds < e.operands {
			p.write("(")
			operand.print(p)
			p.write(")")
		} else {
			n.print(p)
		}
	})
}

// Same reports whether two expressions are written alike. Those with subqueries never are.
func Same(a, b *Expr) bool {
	if a == b || a == nil || b == nil {
		return a == b
	}
	return a.size == b.size && slices.Equal(a.parts, b.parts) && slices.EqualFunc(a.nodes, b.nodes, func(m, n Node) bool {
		switch m := m.(type) {
		case *Expr:
			other, isExpr := n.(*Expr)
			return isExpr && Same(m, other)
		case literal, Verbatim, *parameter:
			return m == n
		}
		return false
	})
}

// The constants. Each exists once, so that == finds it. Null has no type.
var (
	True  = Form("TRUE")
	False = Form("FALSE")
	Null  = Form("NULL")
)

type literal string

func (l literal) print(p *printer) { p.write(p.quote(string(l))) }

// size allows for the longest way in which an engine writes each character.
func (l literal) size() int {
	size := len(l) + len("''")
	for _, c := range []byte(l) {
		if c < ' ' {
			size += len("' || char(10) || '")
		} else if c == '\'' || c == '\\' {
			size += len("x5c")
		}
	}
	return size
}

func leaf(n Node, binds precedence) *Expr {
	return newExpr(template{[]string{"", ""}, []Node{n}}, binds, disjunction)
}

// Text returns a string literal.
func Text(text string) *Expr { return leaf(literal(text), primary) }

// Literal returns the string that e is, if it is a Text.
func (e *Expr) Literal() (string, bool) {
	if len(e.nodes) != 1 {
		return "", false
	}
	text, isLiteral := e.nodes[0].(literal)
	return string(text), isLiteral
}

// Number returns a numeric literal. The caller has checked that the digits are one.
func Number(digits string) *Expr {
	if strings.HasPrefix(digits, "-") { // after another minus, it would start a comment
		return leaf(Verbatim(digits), operation)
	}
	return leaf(Verbatim(digits), primary)
}

// Int returns a whole number.
func Int(n int) *Expr { return Number(strconv.Itoa(n)) }

// Parameter returns the number of a statement's parameter, which is asked for only when it is printed.
// So one that is left out of the statement leaves no gap among the others.
func Parameter(number func() int) *Expr { return leaf(&parameter{number}, primary) }

type parameter struct{ number func() int }

func (n *parameter) print(p *printer) { p.write(strconv.Itoa(n.number())) }

// Column returns a column of the table with that alias, or with none, of the only table.
func Column(alias, name string) *Expr {
	if alias == "" {
		return leaf(Name(name), primary)
	}
	return leaf(Name(alias)+"."+Name(name), primary)
}

// Form returns an expression of fixed SQL, with the nodes in place of {0}, {1} and so on. The format
// is closed at both ends, as a call or a CASE is. It is a constant of the program, never a user's text.
func Form(format string, nodes ...Node) *Expr {
	return newExpr(newTemplate(format, nodes), primary, primary)
}

// Operation is Form for a format that is open at an end, such as "{0} COLLATE BINARY".
func Operation(format string, nodes ...Node) *Expr {
	return newExpr(newTemplate(format, nodes), operation, primary)
}

// Test is Form for a condition, such as "{0} IS NULL".
func Test(format string, nodes ...Node) *Expr {
	return newExpr(newTemplate(format, nodes), comparison, operation)
}

func joined(open, separator, end string, operands []*Expr) template {
	if len(operands) == 0 {
		return template{parts: []string{open + end}}
	}
	t := template{parts: []string{open}}
	for _, operand := range operands {
		t.parts = append(t.parts, separator)
		t.nodes = append(t.nodes, operand)
	}
	t.parts[len(operands)] = end
	return t
}

// Call returns a call of a function.
func Call(function string, args ...*Expr) *Expr {
	return newExpr(joined(function+"(", ", ", ")", args), primary, disjunction)
}

// Row returns several values as one, or just the value if there is one.
func Row(values ...*Expr) *Expr {
	if len(values) == 1 {
		return values[0]
	}
	return Call("", values...)
}

// Cast returns a value as one of the type with that name.
func Cast(e *Expr, typeName string) *Expr {
	return newExpr(template{[]string{"CAST(", " AS ", ")"}, []Node{e, Verbatim(typeName)}}, primary, disjunction)
}

// Infix returns the operands with an operator such as + or || between them.
func Infix(operator string, operands ...*Expr) *Expr { return chain(operator, operation, operands) }

// chain halves a long list, since SQLite bounds the depth of an expression.
func chain(operator string, binds precedence, operands []*Expr) *Expr {
	const longest = 50
	n := len(operands)
	if n == 1 {
		return operands[0]
	}
	if n > longest {
		operands = []*Expr{chain(operator, binds, operands[:n/2]), chain(operator, binds, operands[n/2:])}
	}
	return newExpr(joined("", " "+operator+" ", "", operands), binds, binds+1)
}

// Compare returns a comparison with an operator such as < or IS.
func Compare(left *Expr, operator string, right *Expr) *Expr {
	return chain(operator, comparison, []*Expr{left, right})
}

// Equal returns left = right.
func Equal(left, right *Expr) *Expr { return Compare(left, "=", right) }

// IsNull tests for NULL.
func IsNull(e *Expr) *Expr { return Compare(e, "IS", Null) }

// IsNotNull tests for a value.
func IsNotNull(e *Expr) *Expr { return Compare(e, "IS NOT", Null) }

// In tests whether e is among the members, of which there is at least one.
func In(e *Expr, members ...*Expr) *Expr {
	if len(members) == 1 {
		return Equal(e, members[0])
	}
	return Compare(e, "IN", Row(members...))
}
