package logic

import (
	"strings"
	"unicode"
)

// columnMark goes before each name in Predicate.columns, and after the last. No name can hold it.
const columnMark = "\x00"

// WithColumns returns the predicate of that name whose arguments are those columns, as in p{a: X, b: Y}.
// It differs from one with other columns, or with none named, though all may read one table.
func (p Predicate) WithColumns(names ...string) Predicate {
	p.Arity, p.columns = len(names), columnMark
	for _, name := range names {
		p.columns += name + columnMark
	}
	return p
}

// Columns returns the name of each argument, or nil if the arguments go by position.
func (p Predicate) Columns() []string {
	if p.columns == "" {
		return nil
	}
	names := strings.Split(p.columns, columnMark)
	return names[1 : len(names)-1 : len(names)-1]
}

// appendApplied writes p with its arguments, in brackets or, if they have names, in braces.
func (p Predicate) appendApplied(b []byte, arguments int, appendArgument func(b []byte, i int) []byte) []byte {
	names := p.Columns()
	if names == nil {
		return appendList(p.appendTo(b), "()", arguments, appendArgument)
	}
	if schema, table, _ := strings.Cut(p.Name, "."); isWord(schema) && isWord(table) && !p.Helper {
		b = append(b, p.Name...)
	} else {
		b = p.appendTo(b)
	}
	return appendList(b, "{}", arguments, func(b []byte, i int) []byte {
		return appendArgument(append(appendColumn(b, names[i]), ": "...), i)
	})
}

func appendColumn(b []byte, name string) []byte {
	needsQuotes := func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	if strings.ContainsFunc(name, needsQuotes) {
		return Typed(name, "").appendTo(b)
	}
	return append(b, name...)
}

// appendList writes n items between a pair of brackets.
func appendList(b []byte, brackets string, n int, appendItem func(b []byte, i int) []byte) []byte {
	b = append(b, brackets[0])
	for i := range n {
		if i > 0 {
			b = append(b, ", "...)
		}
		b = appendItem(b, i)
	}
	return append(b, brackets[1])
}
