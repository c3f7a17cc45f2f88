package expr

import (
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
)

// text returns the spelling of an operand. The functions on text take any value so.
func (w *Writer) text(o operand) *sql.Expr {
	if o.constant != nil {
		return sql.Text(o.constant.Text)
	}
	if o.kind() != value.Decimal && !o.kind().IsFloat() {
		return w.Engine.Text(o.Expr)
	}
	return w.Engine.Let("_number", o.SQL, func(x *sql.Expr) *sql.Expr { return w.Engine.Text(value.Expr{SQL: x, Type: o.Type}) })
}

// smallInteger returns the number that SQL of type integer gives.
func (w *Writer) smallInteger(e *sql.Expr) operand {
	o := typed(e, value.Integer)
	o.bits = narrowBits
	return o
}

// invented writes the first operand, a name, and then each other after its length.
func (w *Writer) invented(args []operand) operand {
	parts := []*sql.Expr{w.text(args[0])}
	colon := sql.Text(":")
	for _, o := range args[1:] {
		parts = append(parts, colon, w.text(w.smallInteger(xsd.Length(w.text(o)))), colon, w.text(o))
	}
	return typed(sql.Infix("||", parts...), value.Text)
}

func (w *Writer) percentEncoded(o operand) operand {
	if o.kind().IsInteger() {
		return w.toText(o)
	}
	return typed(w.Engine.PercentEncoded(w.text(o)), value.Text)
}
