package obda

import (
	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/internal/syntax/r2rml"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdfscan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sqlmap"
	"github.com/rewritesql/rewrite-sql/logic"
)

// target reads Turtle in which terms may hold columns. Its scanner ends where the target does.
type target struct {
	*rdfscan.Scanner
	reader *reader
	table  *mapping.Table
	// selected is what the source selects by table and column.
	selected []sqlmap.Selected
	graph    *mapping.Term
}

func (r *reader) target(s span, table *mapping.Table, selected []sqlmap.Selected) error {
	t := target{Scanner: rdfscan.New(&source.File{Name: r.file.Name, Text: r.file.Text[:s.end]}), reader: r, table: table, selected: selected}
	t.Offset, t.Prefixes = s.start, r.prefixes
	for {
		statement := t.triples
		if t.AcceptKeyword("GRAPH") {
			statement = t.quads
		}
		if err := statement(); err != nil || t.Rest() == "" {
			return err
		}
	}
}

func (t *target) expected(what string) error {
	if t.Rest() == "" {
		return t.File.Errorf(t.Offset-1, "expected %s, found the end of the target", what)
	}
	return t.Expected(what)
}

// quads reads what follows GRAPH.
func (t *target) quads() error {
	graph, err := t.iri("a graph")
	if err != nil {
		return err
	}
	if !t.Accept("{") {
		return t.expected("'{'")
	}
	for t.graph = &graph; !t.Accept("}"); {
		if err := t.triples(); err != nil {
			return err
		}
	}
	t.graph = nil
	t.Accept(".")
	return nil
}

// triples reads a subject and what is said of it. The last full stop may be left out.
func (t *target) triples() error {
	subject, err := t.resource("a subject")
	if err != nil {
		return err
	}
	atEnd := func() bool { return t.Accept(".") || t.Rest() == "" || t.At("}") }
	for {
		if err := t.property(subject); err != nil {
			return err
		}
		more := false
		for t.Accept(";") {
			more = true
		}
		if atEnd() {
			return nil
		}
		if !more {
			return t.expected("'.', ';' or ','")
		}
	}
}

func (t *target) property(subject mapping.Term) (err error) {
	predicate := mapping.Constant(logic.Name(rdf.Type))
	if !t.AcceptWord("a") {
		if predicate, err = t.iri("a predicate"); err != nil {
			return err
		}
	}
	for more := true; more; more = t.Accept(",") {
		a := mapping.Assertion{Position: t.reader.file.Position(t.Skip()), Table: t.table, Graph: t.graph}
		object, err := t.object()
		if err != nil {
			return err
		}
		a.Predicate, a.Args = r2rml.Fact(subject, predicate, object)
		t.reader.assertions = append(t.reader.assertions, a)
	}
	return nil
}
