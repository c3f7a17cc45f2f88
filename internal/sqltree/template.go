package sqltree

import (
	"strconv"
	"strings"
)

// template is fixed SQL with holes: parts[0], the first node, parts[1], and so on.
type template struct {
	parts []string
	nodes []Node
}

func newTemplate(format string, nodes []Node) template {
	var t template
	start := 0
	for i := 0; i < len(format); i++ {
		if format[i] != '{' {
			continue
		}
		digits, _, isClosed := strings.Cut(format[i+1:], "}")
		if n, err := strconv.ParseUint(digits, 10, 8); isClosed && err == nil {
			t.parts = append(t.parts, format[start:i])
			t.nodes = append(t.nodes, nodes[n])
			start = i + len("{}") + len(digits)
		}
	}
	t.parts = append(t.parts, format[start:])
	return t
}

// Statement returns a statement, or a part of one, with the nodes in place of {0}, {1} and so on.
// The format is a constant of the program, and never holds a user's text.
func Statement(format string, nodes ...Node) Node { return newTemplate(format, nodes) }

func (t template) print(p *printer) { t.printWith(p, func(n Node) { n.print(p) }) }

// printWith indents all lines of a node as far as the line that its hole is on.
func (t template) printWith(p *printer, printNode func(Node)) {
	indentation := ""
	for i, part := range t.parts {
		line, rest, hasMore := strings.Cut(part, "\n")
		p.write(line)
		for hasMore {
			line, rest, hasMore = strings.Cut(rest, "\n")
			indentation = line[:len(line)-len(strings.TrimLeft(line, " "))]
			p.newLine()
			p.write(line)
		}
		if i < len(t.nodes) {
			p.indented(indentation, func() { printNode(t.nodes[i]) })
		}
	}
}

// Sequence is statements, each with its semicolon and on lines of its own.
type Sequence []Node

func (s Sequence) print(p *printer) {
	for i, statement := range s {
		if i > 0 {
			p.newLine()
		}
		statement.print(p)
		p.write(";")
	}
}

// DollarQuoted is the body of a PostgreSQL block or function.
type DollarQuoted struct{ Body Node }

// print picks a tag that the body does not hold.
func (d DollarQuoted) print(p *printer) {
	inner := &printer{quote: p.quote, margin: p.margin}
	inner.newLine()
	d.Body.print(inner)
	inner.newLine()
	body, tag := inner.text.String(), "$$"
	for n := 1; strings.Contains(body, tag); n++ {
		tag = "$block" + strconv.Itoa(n) + "$"
	}
	p.write(tag, body, tag)
}
