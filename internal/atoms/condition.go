package atoms

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Assigned returns the argument, counting from 1, to which a comparison such as V = N + 1 can give
// a value, and that value. It returns 0 for any other comparison.
func Assigned(e *logic.Expression) (argument int, value *logic.Expression) {
	if e.Operator != "=" {
		return 0, nil
	}
	for i, side := range e.Operands {
		if other := e.Operands[1-i]; side.Argument > 0 && !uses(other, side.Argument) {
			return side.Argument, other
		}
	}
	return 0, nil
}

func uses(e *logic.Expression, argument int) bool {
	return e.Argument == argument || slices.ContainsFunc(e.Operands, func(operand *logic.Expression) bool { return uses(operand, argument) })
}
