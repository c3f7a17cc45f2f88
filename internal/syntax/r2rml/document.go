package r2rml

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/logic"
)

// document looks up R2RML's properties, by their local names. It keeps the first error, after which
// every lookup finds nothing.
type document struct {
	file  *source.File
	graph *rdf.Graph
	used  map[property]bool
	err   error
}

// node is a term, with the place at which the document refers to it.
type node struct {
	term   logic.Term
	offset int
}

type property struct {
	subject   logic.Term
	predicate string
}

func (d *document) failf(at node, format string, args ...any) {
	if d.err == nil {
		d.err = d.file.Errorf(at.offset, format, args...)
	}
}

func (d *document) all(n node, name string) []node {
	if d.err != nil {
		return nil
	}
	var values []node
	for _, t := range d.graph.Match(n.term, rr+name) {
		d.used[property{t.Subject, t.Predicate.Text}] = true
		values = append(values, node{t.Object, t.Offset})
	}
	return values
}

func (d *document) optional(n node, name string) (node, bool) {
	values := d.all(n, name)
	if len(values) > 1 {
		d.failf(values[1], "only one rr:%s is allowed here", name)
	}
	if len(values) != 1 {
		return node{}, false
	}
	return values[0], true
}

func (d *document) one(n node, name string) node {
	value, ok := d.optional(n, name)
	if !ok {
		d.failf(n, "rr:%s is missing", name)
	}
	return value
}

// choice returns the one of several properties that n has, and its value. What says what n is.
func (d *document) choice(n node, what string, names ...string) (which string, value node) {
	found := 0
	for _, name := range names {
		if v, ok := d.optional(n, name); ok {
			which, value = name, v
			found++
		}
	}
	if found != 1 {
		d.failf(n, "%s needs exactly one of rr:%s", what, strings.Join(names, ", rr:"))
		return "", node{}
	}
	return which, value
}

func (d *document) text(n node) string {
	if n.term.Kind != logic.Literal || termtype.Of(n.term) != termtype.String {
		d.failf(n, "expected a string, found %s", n.term)
	}
	return n.term.Text
}

func (d *document) iri(n node, name string) string {
	if n.term.Kind != logic.IRI {
		d.failf(n, "rr:%s needs an IRI, found %s", name, n.term)
	}
	return n.term.Text
}

// checkAllUsed refuses a property that is misspelled or misplaced, rather than ignore it.
func (d *document) checkAllUsed() {
	for _, t := range d.graph.Triples() {
		if name, ours := strings.CutPrefix(t.Predicate.Text, rr); ours && !d.used[property{t.Subject, t.Predicate.Text}] {
			d.failf(node{offset: t.Offset}, "rr:%s has no meaning here: it is misspelled, misplaced, or part of no triples map", name)
			return
		}
	}
}
