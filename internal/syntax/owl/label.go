package owl

import (
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

const labelLength = 100

// Label renders e for a message: with local names, and cut short if it is long.
func (e *Expr) Label() string {
	label := e.appendTo(nil)
	if len(label) <= labelLength {
		return string(label)
	}
	return strings.ToValidUTF8(string(label[:labelLength]), "") + "…"
}

func (e *Expr) appendTo(b []byte) []byte {
	switch e.Term.Kind {
	case logic.Literal:
		return strconv.AppendQuote(b, e.Term.Text)
	case logic.IRI, logic.Blank:
		return append(b, localName(e.Term)...)
	case logic.Variable:
		if e.Op == Value {
			return append(append(b, '?'), localName(e.Term)...)
		}
	}
	switch e.Op {
	case Rule:
		return appendAll(append(appendAll(b, e.Args[0].Args), " -> "...), e.Args[1].Args)
	case ClassAssertion, PropertyAssertion, BuiltIn:
		return append(appendAll(append(e.Args[0].appendTo(b), '('), e.Args[1:]), ')')
	}
	b = append(append(b, e.Op...), '(')
	if e.Op == MinCardinality || e.Op == MaxCardinality || e.Op == ExactCardinality {
		b = append(strconv.AppendInt(b, int64(e.Count), 10), ' ')
	}
	return append(appendAll(b, e.Args), ')')
}

func appendAll(b []byte, exprs []*Expr) []byte {
	for i, arg := range exprs {
		if len(b) > labelLength {
			break
		}
		if i > 0 {
			b = append(b, ' ')
		}
		b = arg.appendTo(b)
	}
	return b
}

func localName(t logic.Term) string { return logic.Predicate{Name: t.Text}.LocalName() }
