package expr

import (
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	shared "github.com/rewritesql/rewrite-sql/internal/value/function"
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

func (w *Writer) length(o operand) operand { return w.smallInteger(xsd.Length(w.text(o))) }

// smallInteger returns the number that SQL of type integer gives.
func (w *Writer) smallInteger(e *sql.Expr) operand {
	o := typed(e, value.Integer)
	o.bits = narrowBits
	return o
}

func letterCase(to xsd.LetterCase) function {
	return unary(func(w *Writer, o operand) operand {
		return typed(w.ChangeCase(w.text(o), to), value.Text)
	})
}

func (w *Writer) substring(args []operand) operand {
	bounds := make([]xsd.Number, len(args)-1)
	for i, o := range args[1:] {
		bounds[i] = w.asNumber(w.number(o))
		if o.kind().IsInteger() && o.constant == nil { // their sum must not overflow
			bounds[i] = w.Whole(o.SQL)
		}
	}
	var length *xsd.Number
	if len(bounds) > 1 {
		length = &bounds[1]
	}
	return typed(w.Substring(w.text(args[0]), bounds[0], length), value.Text)
}

func (w *Writer) concat(args []operand) operand {
	parts := make([]*sql.Expr, len(args))
	for i, o := range args {
		parts[i] = w.text(o)
	}
	return typed(sql.Infix("||", parts...), value.Text)
}

// invented writes the first operand, a name, and then each other after its length.
func (w *Writer) invented(args []operand) operand {
	parts := args[:1:1]
	colon := typed(sql.Text(":"), value.Text)
	for _, o := range args[1:] {
		parts = append(parts, colon, w.length(o), colon, o)
	}
	return w.concat(parts)
}

// ofPart is a function of text and a part of it.
type ofPart func(f *xsd.Functions, text, part *sql.Expr) *sql.Expr

func search(f ofPart) function { return f.giving(value.Boolean) }

func cut(f ofPart) function { return f.giving(value.Text) }

func (f ofPart) giving(kind value.Kind) function {
	return binary(func(w *Writer, text, part operand) operand {
		return typed(f(&w.Functions, w.text(text), w.text(part)), kind)
	})
}

func (w *Writer) regex(args []operand) operand { return w.withPattern("regex", args, value.Boolean) }

func (w *Writer) replace(args []operand) operand { return w.withPattern("replace", args, value.Text) }

func (w *Writer) withPattern(name string, args []operand, gives value.Kind) operand {
	f, _ := shared.Find(name)
	values := make([]shared.Value, len(args))
	for i, o := range args {
		if f.Sort(i) == shared.Pattern && o.constant == nil {
			return w.failf("a pattern and its flags must be constants")
		}
		values[i].SQL = w.text(o)
	}
	if err := f.Check(&w.Functions, values); err != nil {
		return w.failf("%w", err)
	}
	w.mayLack = w.mayLack || f.Partial
	return typed(f.Apply(&w.Functions, values).SQL, gives)
}

func (w *Writer) percentEncoded(o operand) operand {
	if o.kind().IsInteger() {
		return w.toText(o)
	}
	return typed(w.Engine.PercentEncoded(w.text(o)), value.Text)
}
