package sparql

import (
	"strings"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value/function"
)

// SQL may compute an expression twice for one row, or once for many. So a call that gives another value
// each time, as RAND does, is bound to a hidden variable first, which is stored with its solution.

func isFresh(e *syntax.Expr) bool {
	f, _ := function.Find(strings.ToLower(string(e.Op)))
	return f.Fresh
}

// isFresh reports whether the modifier must be applied to each solution apart, even to two that look alike.
func (m modifier) isFresh() bool {
	for _, mark := range m.marks {
		if mark.isFresh() {
			return true
		}
	}
	return m.kind == binding && isFresh(m.bind.Expr) && len(m.bind.Expr.Args) == 0
}

// fresh returns what stands for such a call, and what must be bound before.
func (t *translator) fresh(e *syntax.Expr) (*syntax.Expr, []modifier) {
	if len(e.Args) == 0 {
		name := t.hiddenVariable("fresh")
		return variableExpr(name), []modifier{bindingOf(syntax.Bind{Var: name, Expr: e})}
	}
	// BNODE gives one node for one string within a solution, so it gets that solution's node as a second operand.
	label, marks := t.withMarks(e.Args[0])
	if t.solution == nil {
		var binds []modifier
		t.solution, binds = t.fresh(call(e.Op))
		marks = append(marks, binds...)
	}
	return call(e.Op, label, t.solution), marks
}

// blankNode is BNODE.
func (c *compiler) blankNode(args []term) term {
	if len(args) == 0 {
		return typed(c.xsd.UUID(), termtype.Blank).alwaysBound()
	}
	label, solution := args[0].only(isSimple), args[1]
	if label.isUnbound() {
		return unbound
	}
	return typed(sql.Infix("||", solution.text, sql.Text("-"), label.text), termtype.Blank)
}
