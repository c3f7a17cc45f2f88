package expr

import (
	"regexp/syntax"
	"strings"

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

func (w *Writer) length(o operand) operand { return w.smallInteger(xsd.Length(w.text(o))) }

// smallInteger returns the number that SQL of type integer gives.
func (w *Writer) smallInteger(e *sql.Expr) operand {
	o := typed(e, value.Integer)
	o.bits = narrowBits
	return o
}

func letterCase(to xsd.LetterCase) function {
	return unary(func(w *Writer, o operand) operand {
		return typed(w.withUsualCollation(w.ChangeCaseInPlace(w.text(o), to)), value.Text)
	})
}

// withUsualCollation undoes ByCodePoint, which PostgreSQL would carry into a table or a union.
func (w *Writer) withUsualCollation(text *sql.Expr) *sql.Expr {
	if w.isPostgres() {
		return w.Engine.Recollated(text)
	}
	return text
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

func (w *Writer) regex(args []operand) operand {
	re := w.pattern(args[1], args[2:])
	if re == nil {
		return args[0]
	}
	return typed(w.Matches(w.text(args[0]), re), value.Boolean)
}

// replace takes only a pattern that stands for one text, since SQLite can replace no other.
func (w *Writer) replace(args []operand) operand {
	re := w.pattern(args[1], args[3:])
	if re == nil {
		return args[0]
	}
	if re.Op != syntax.OpLiteral || re.Flags&syntax.FoldCase != 0 {
		return w.failf(`the pattern of replace must stand for one text, and %s does not: the flag "q" takes it as it is`, args[1])
	}
	by := args[2]
	if by.constant != nil && strings.ContainsAny(by.constant.Text, `$\`) && len(args) < 4 {
		return w.failf(`replace has no groups to refer to: the flag "q" takes %s as it is`, by)
	}
	return typed(sql.Call("replace", w.text(args[0]), sql.Text(string(re.Rune)), w.text(by)), value.Text)
}

// pattern reads one, with its flags if there are any. It returns nil after a failure.
func (w *Writer) pattern(pattern operand, flags []operand) xsd.Regex {
	if pattern.constant == nil || len(flags) > 0 && flags[0].constant == nil {
		w.failf("a pattern and its flags must be constants")
		return nil
	}
	letters := ""
	if len(flags) > 0 {
		letters = flags[0].constant.Text
	}
	re, err := xsd.ParseRegex(pattern.constant.Text, letters)
	if err != nil {
		w.failf("%w", err)
		return nil
	}
	return re
}

func (w *Writer) percentEncoded(o operand) operand {
	if o.kind().IsInteger() {
		return w.toText(o)
	}
	return typed(w.Engine.PercentEncoded(w.text(o)), value.Text)
}
