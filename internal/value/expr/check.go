package expr

import (
	"fmt"
	"slices"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/internal/value/function"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Check returns the type of an expression whose arguments have the given types. The result may fail
// if it may on either engine, and its SQL means nothing.
func Check(e *logic.Expression, types []value.Type, typing Typing, isTest bool) (Result, error) {
	inputs := make([]Input, len(types))
	for i, t := range types {
		inputs[i] = Input{value.Expr{SQL: sql.Column("t", fmt.Sprint("c", i)), Type: t}, t}
	}
	var checked Result
	for _, engine := range []value.Engine{value.SQLite, value.Postgres} {
		w := &Writer{Functions: xsd.Functions{Engine: engine}, Typing: typing}
		write := w.Value
		if isTest {
			write = w.Test
		}
		result, err := write(e, inputs)
		if err != nil {
			return result, err
		}
		result.MayFail = result.MayFail || checked.MayFail
		checked = result
	}
	return checked, nil
}

// calls reports whether an expression has a function whose name passes a test.
func calls(e *logic.Expression, test func(name string) bool) bool {
	return e.Operator != "" && test(e.Operator) || slices.ContainsFunc(e.Operands, func(next *logic.Expression) bool { return calls(next, test) })
}

// NeedsAll reports whether an expression has no value if any argument has none.
func NeedsAll(e *logic.Expression) bool {
	return !calls(e, func(name string) bool {
		f, _ := function.Find(name)
		return f.Lenient || name == datarange.Within // NULL is in no range, and so would be in its complement
	})
}

// ReadsClock reports whether the value of an expression depends on when it is computed.
func ReadsClock(e *logic.Expression) bool {
	return calls(e, func(name string) bool { return name == "now" || name == "today" })
}
