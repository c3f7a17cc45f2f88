// Package parameter says how a query's parameters appear in its rules. A parameter is a variable that is
// given its value when the query runs.
//
// Until the plan is made, it is a stored predicate with one row. So no saturation or pass can take it for
// a constant, which would differ from every other.
package parameter

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

const prefix = "parameter-"

// Atom returns the atom that holds just where the variable of that name has the parameter's value.
func Atom(name string) logic.Atom {
	return logic.Atom{Predicate: logic.Predicate{Name: prefix + name, Arity: 1, Helper: true}, Args: []logic.Term{logic.Var(name)}}
}

// NameOf returns the parameter whose value a predicate holds, if it is one of those.
func NameOf(p logic.Predicate) (name string, ok bool) {
	name, ok = strings.CutPrefix(p.Name, prefix)
	return name, ok && p.Helper && p.Arity == 1
}
