package owl

import (
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

const labelLength = 400

// Labeller renders the expressions of some documents for messages: in the functional syntax, with
// local names where those tell IRIs apart, and cut short if they are long.
type Labeller struct {
	// ambiguous has the local names of several IRIs.
	ambiguous map[string]bool
	isData    map[string]bool
}

// NewLabeller returns the labeller for the documents of a run.
func NewLabeller(docs []*Document) Labeller {
	l := Labeller{map[string]bool{}, map[string]bool{}}
	iris := map[string]string{} // by local name
	visited := map[*Expr]bool{}
	var visit func(*Expr)
	visit = func(e *Expr) {
		if e.Term.Kind == logic.IRI {
			local := localName(e.Term)
			if other, seen := iris[local]; !seen {
				iris[local] = e.Term.Text
			} else if other != e.Term.Text {
				l.ambiguous[local] = true
			}
		}
		for _, arg := range e.Args {
			if len(arg.Args) == 0 {
				visit(arg)
			} else if !visited[arg] {
				visited[arg] = true
				visit(arg)
			}
		}
	}
	for _, doc := range docs {
		for _, iri := range doc.DataProperties {
			l.isData[iri] = true
		}
		for _, a := range doc.Axioms {
			if a.Op != AnnotationAssertion {
				visit(a.Expr)
			}
		}
	}
	return l
}

// Label renders e by itself.
func (e *Expr) Label() string { return Labeller{}.Label(e) }

// Label renders e.
func (l Labeller) Label(e *Expr) string {
	label := l.appendTo(nil, e)
	if len(label) <= labelLength {
		return string(label)
	}
	return strings.ToValidUTF8(string(label[:labelLength]), "") + "…"
}

func (l Labeller) appendTo(b []byte, e *Expr) []byte {
	switch e.Term.Kind {
	case logic.Literal:
		return strconv.AppendQuote(b, e.Term.Text)
	case logic.IRI, logic.Blank:
		if l.ambiguous[localName(e.Term)] {
			return append(b, e.Term.String()...)
		}
		return append(b, localName(e.Term)...)
	case logic.Variable:
		if e.Op == Value {
			return append(append(b, '?'), localName(e.Term)...)
		}
	}
	if e.Op == Rule {
		b = l.appendAll(b, e.Args[0].Args, l.appendAtom)
		return l.appendAll(append(b, " -> "...), e.Args[1].Args, l.appendAtom)
	}
	b = append(append(b, l.constructor(e)...), '(')
	if e.Op == MinCardinality || e.Op == MaxCardinality || e.Op == ExactCardinality {
		b = append(strconv.AppendInt(b, int64(e.Count), 10), ' ')
	}
	return append(l.appendAll(b, e.Args, l.appendTo), ')')
}

// appendAtom writes an atom as SWRL does.
func (l Labeller) appendAtom(b []byte, e *Expr) []byte {
	if e.Op != ClassAssertion && e.Op != PropertyAssertion && e.Op != BuiltIn {
		return l.appendTo(b, e)
	}
	b = append(l.appendTo(b, e.Args[0]), '(')
	return append(l.appendAll(b, e.Args[1:], l.appendTo), ')')
}

func (Labeller) appendAll(b []byte, exprs []*Expr, appendOne func([]byte, *Expr) []byte) []byte {
	for i, arg := range exprs {
		if len(b) > labelLength {
			break
		}
		if i > 0 {
			b = append(b, ' ')
		}
		b = appendOne(b, arg)
	}
	return b
}

// constructors has the names that the functional syntax gives an Op for object and for data properties.
var constructors = func() map[Op]struct{ object, data string } {
	names := map[Op]struct{ object, data string }{}
	for name, s := range signatures {
		if s.result == atom {
			continue
		}
		own := names[s.op]
		if strings.Contains(name, "Data") {
			own.data = name
		} else {
			own.object = name
		}
		names[s.op] = own
	}
	return names
}()

func (l Labeller) constructor(e *Expr) string {
	switch names := constructors[e.Op]; {
	case names.data != "" && (names.object == "" || l.isAboutData(e)):
		return names.data
	case names.object != "":
		return names.object
	}
	return string(e.Op)
}

// isAboutData reports whether e takes a data property, a data range or a literal.
func (l Labeller) isAboutData(e *Expr) bool {
	for _, arg := range e.Args {
		if arg.Op == Property && l.isData[arg.Term.Text] || arg.Term.Kind == logic.Literal || IsDataRange(arg) {
			return true
		}
	}
	return e.IsData
}

// IsDataRange tells a set of literals from a class.
func IsDataRange(e *Expr) bool {
	switch e.Op {
	case OneOf:
		return len(e.Args) > 0 && e.Args[0].Term.Kind == logic.Literal
	case IntersectionOf, UnionOf, ComplementOf:
		return len(e.Args) > 0 && IsDataRange(e.Args[0])
	}
	return e.Op == Datatype || e.Op == DatatypeRestriction
}

func localName(t logic.Term) string { return logic.Predicate{Name: t.Text}.LocalName() }
