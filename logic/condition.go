package logic

import "strconv"

// Expression is an operator applied to operands, or else a leaf. It never changes.
type Expression struct {
	// Operator is one of < <= > >= = != + - * /, the name of a function, or the IRI of a datatype to
	// convert to. It is empty in a leaf. With one operand, - changes the sign.
	Operator string
	Operands []*Expression
	// Argument, in a leaf, says which argument of the condition's atom is meant, counting from 1.
	// If it is 0, the leaf is Constant.
	Argument int
	Constant Term
}

// Condition returns the atom that holds where a comparison of the arguments does. It holds of no
// invented value.
func Condition(comparison *Expression, args ...Term) Atom {
	name := comparison.appendTo(nil, func(b []byte, argument int) []byte {
		return strconv.AppendInt(append(b, '?'), int64(argument), 10)
	})
	return Atom{Predicate: Predicate{Name: string(name), Arity: len(args), Helper: true, Condition: comparison}, Args: args}
}

// precedence says how tightly an expression holds together when it is written.
type precedence int

const (
	comparing precedence = iota
	adding
	multiplying
	whole
)

func (e *Expression) precedence() precedence {
	if len(e.Operands) == 2 {
		switch e.Operator {
		case "<", "<=", ">", ">=", "=", "!=":
			return comparing
		case "+", "-":
			return adding
		case "*", "/":
			return multiplying
		}
	}
	return whole
}

// appendTo writes e in DLGP, with the help of a function that writes an argument.
func (e *Expression) appendTo(b []byte, argument func([]byte, int) []byte) []byte {
	operand := func(b []byte, operand *Expression, bracketed bool) []byte {
		if bracketed {
			return append(operand.appendTo(append(b, '('), argument), ')')
		}
		return operand.appendTo(b, argument)
	}
	switch own := e.precedence(); {
	case e.Argument > 0:
		return argument(b, e.Argument)
	case e.Operator == "":
		return e.Constant.appendOperand(b)
	case own != whole:
		left, right := e.Operands[0], e.Operands[1]
		b = operand(b, left, left.precedence() < own)
		b = append(b, " "+e.Operator+" "...)
		return operand(b, right, right.precedence() <= own)
	case e.Operator == "-":
		return operand(append(b, '-'), e.Operands[0], true)
	}
	b = append(appendIRI(b, e.Operator), '(')
	for i, next := range e.Operands {
		if i > 0 {
			b = append(b, ", "...)
		}
		b = next.appendTo(b, argument)
	}
	return append(b, ')')
}

// appendOperand writes t so that it cannot be taken for the word that negates.
func (t Term) appendOperand(b []byte) []byte {
	if t == Name("not") {
		return append(b, "<not>"...)
	}
	return t.appendTo(b)
}
