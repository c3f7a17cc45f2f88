package expr

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/function"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Expected returns the type to read an argument as that has none of its own, as a parameter has not.
// It is that of the place where the argument first stands. The others have the given types.
func Expected(e *logic.Expression, argument int, types []value.Type) value.Type {
	parent, i := parentOf(e, argument)
	if parent == nil {
		return value.TextType
	}
	var beside value.Type
	if len(parent.Operands) == 2 {
		checked, _ := Check(parent.Operands[1-i], types, Loose, false) // one that is wrong has no type
		beside = value.Unmodified(checked.Type)
	}
	compares := slices.Contains([]string{"<", "<=", ">", ">=", "=", "!="}, parent.Operator)
	switch isSum := parent.Operator == "+" || parent.Operator == "-"; {
	case compares && beside.Kind.IsInteger(): // a limit may have a fraction
		return value.Type{Kind: value.Decimal}
	case compares && beside.Kind == value.Date: // or a time
		return value.Type{Kind: value.Timestamp}
	case compares:
		return beside.Settled()
	case parent.Operator == "-" && i == 0 && beside.Kind.IsMoment():
		return beside
	case isSum && beside.Kind.IsMoment(), parent.Operator == "substr" && i > 0:
		return value.Type{Kind: value.BigInt}
	}
	switch f, isKnown := function.Find(parent.Operator); {
	case isKnown && f.Sort(i) == function.Number:
		return value.Type{Kind: value.Decimal}
	case isKnown && f.Sort(i) == function.Moment:
		return value.Type{Kind: value.Timestamp}
	}
	return value.TextType
}

func parentOf(e *logic.Expression, argument int) (parent *logic.Expression, operand int) {
	if i := slices.IndexFunc(e.Operands, func(next *logic.Expression) bool { return next.Argument == argument }); i >= 0 {
		return e, i
	}
	for _, next := range e.Operands {
		parent, operand = parentOf(next, argument)
		if parent != nil {
			return parent, operand
		}
	}
	return nil, 0
}
