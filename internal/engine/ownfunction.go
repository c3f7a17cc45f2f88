package engine

import (
	"fmt"

	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// lackedFunction says which function some SQL calls that other programs' SQLite lacks, if it calls one.
func (e *Engine) lackedFunction(statements string) (warning string, isLacked bool) {
	if e.dialect != sqlgen.SQLite() {
		return "", false
	}
	name := xsd.OwnFunction(statements)
	return fmt.Sprintf("calls %s, a function that only rewrite-sql's own connections to SQLite have", name), name != ""
}

// withCaveat returns SQL that is to be printed. If others cannot run it, a note and a comment say so.
func (e *Engine) withCaveat(statements string) string {
	warning, isLacked := e.lackedFunction(statements)
	if !isLacked {
		return statements
	}
	e.options.note("the SQL " + warning)
	return "-- This " + warning + ".\n" + statements
}
