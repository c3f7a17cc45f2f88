// Package sqltree is SQL as a tree, and the one printer of it. Users' text enters a tree only as a
// Text, a Name or Verbatim, and so can never become syntax.
package sqltree

import (
	"strings"
	"unicode"
)

// Node is a part of a statement. Nodes never change, so that one may stand at several places.
type Node interface{ print(p *printer) }

// Print returns the SQL of a node. Quote writes a string literal.
func Print(n Node, quote func(string) string) string {
	p := &printer{quote: quote}
	n.print(p)
	return p.text.String()
}

// wide is the length beyond which columns, conditions and the arms of a CASE get a line each.
const wide = 120

type printer struct {
	text  strings.Builder
	quote func(string) string
	// margin is what each new line starts with.
	margin string
	// oneLine is set within a subquery that is short enough to stay on its line.
	oneLine bool
}

func (p *printer) write(texts ...string) {
	for _, text := range texts {
		p.text.WriteString(text)
	}
}

func (p *printer) newLine() {
	if p.oneLine {
		p.write(" ")
		return
	}
	p.write("\n", p.margin)
}

// indented prints with a wider margin.
func (p *printer) indented(by string, body func()) {
	margin := p.margin
	p.margin += by
	body()
	p.margin = margin
}

// block prints a node in parentheses, on lines of its own.
func (p *printer) block(n Node) {
	oneLine := p.oneLine
	p.oneLine = false
	p.write("(")
	p.indented("  ", func() {
		p.newLine()
		n.print(p)
	})
	p.newLine()
	p.write(")")
	p.oneLine = oneLine
}

func printList[N Node](p *printer, nodes []N) {
	for i, n := range nodes {
		if i > 0 {
			p.write(", ")
		}
		n.print(p)
	}
}

// Verbatim is SQL from elsewhere, such as a mapping's query or the name of a type. Its line breaks
// may lie within strings, so it is never indented.
type Verbatim string

func (v Verbatim) print(p *printer) { p.write(string(v)) }

// Comment is lines that stay a comment, whatever they hold. A line break must follow it.
type Comment string

func (c Comment) print(p *printer) {
	for i, line := range strings.Split(string(c), "\n") {
		if i > 0 {
			p.newLine()
		}
		p.write("-- ", OneLine(line))
	}
}

// Concatenation is nodes with nothing between them.
type Concatenation []Node

func (c Concatenation) print(p *printer) {
	for _, n := range c {
		n.print(p)
	}
}

// OneLine returns text that is fit for a comment. Goose would take +goose there for an annotation.
func OneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == '\u2028' || r == '\u2029' {
			return ' '
		}
		return r
	}, strings.ReplaceAll(text, "+goose", "+ goose"))
}

// List returns the nodes with commas between them.
func List[N Node](nodes ...N) Node { return list[N](nodes) }

type list[N Node] []N

func (l list[N]) print(p *printer) { printList(p, l) }
