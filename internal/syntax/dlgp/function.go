package dlgp

import (
	"math"
	"strconv"

	"github.com/rewritesql/rewrite-sql/logic"
)

// arity is how many arguments a function takes.
type arity struct{ least, most int }

// functions are those that a condition can call.
var functions = map[string]arity{
	"str": {1, 1}, "strlen": {1, 1}, "ucase": {1, 1}, "lcase": {1, 1}, "substr": {2, 3}, "concat": {1, math.MaxInt},
	"contains": {2, 2}, "strstarts": {2, 2}, "strends": {2, 2}, "strbefore": {2, 2}, "strafter": {2, 2},
	"regex": {2, 3}, "abs": {1, 1}, "round": {1, 1}, "ceil": {1, 1}, "floor": {1, 1},
	"year": {1, 1}, "month": {1, 1}, "day": {1, 1}, "hours": {1, 1}, "minutes": {1, 1}, "seconds": {1, 1},

	logic.XSD + "string": {1, 1}, logic.XSD + "boolean": {1, 1}, logic.XSD + "integer": {1, 1},
	logic.XSD + "decimal": {1, 1}, logic.XSD + "float": {1, 1}, logic.XSD + "double": {1, 1},
}

func (a arity) String() string {
	switch least := strconv.Itoa(a.least); a.most {
	case a.least:
		return least
	case math.MaxInt:
		return least + " or more"
	default:
		return least + " or " + strconv.Itoa(a.most)
	}
}
