package sparql

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdfscan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

var (
	openings = []string{"PREFIX", "BASE", "SELECT", "ASK", "CONSTRUCT", "DESCRIBE"}
	updates  = []string{"INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH"}
)

// Sniff reports whether the text of a query is SPARQL, as opposed to DLGP or ChaseBench.
func Sniff(text string) bool {
	s := rdfscan.New(&source.File{Text: text})
	word := strings.ToUpper(s.Word())
	if !slices.Contains(openings, word) && !slices.Contains(updates, word) {
		return false
	}
	s.Offset += len(word)
	// In the other languages the word may be a predicate's name.
	return !s.At("(") || word == "SELECT" && strings.Contains(text, "{")
}

// Parse reads one query. The prefixes rdf, rdfs, owl and xsd need no declaration. The parameters name
// variables that will be given values.
func Parse(f *source.File, parameters ...string) (*Query, error) {
	if len(f.Text) > limits.QuerySize {
		return nil, f.Errorf(0, "the query is longer than the limit of %d bytes", limits.QuerySize)
	}
	q := &Query{File: f, Parameters: parameters, Selection: Selection{Limit: NoLimit}}
	p := parser{Scanner: rdfscan.New(f), query: q, selection: &q.Selection, types: map[[2]string]bool{}, labels: map[logic.Term]int{}}
	p.Prefixes = rdf.StandardPrefixes()
	p.prologue()
	q.Base, q.Prefixes, q.Position = p.Base, p.Prefixes, f.Position(p.Skip())
	p.form()
	if p.Rest() != "" {
		p.expected("the end of the query")
	}
	if p.err != nil {
		return nil, p.err
	}
	return q, nil
}

func (p *parser) prologue() {
	for {
		switch {
		case p.AcceptKeyword("PREFIX"):
			p.check(p.DeclarePrefix())
		case p.AcceptKeyword("BASE"):
			p.check(p.DeclareBase())
		default:
			return
		}
	}
}

// form reads all that follows the prologue.
func (p *parser) form() {
	start := p.Skip()
	switch word := p.keyword(); {
	case p.AcceptKeyword("SELECT"):
		selects := p.selectClause()
		p.dataset()
		p.where()
		p.finish(start, selects)
	case p.AcceptKeyword("ASK"):
		p.query.Form = Ask
		p.dataset()
		p.where()
		p.finish(start, listed)
	case p.AcceptKeyword("CONSTRUCT"):
		p.construct(start)
	case p.AcceptKeyword("DESCRIBE"):
		p.describe(start)
	case slices.Contains(updates, word):
		p.refuse(start, "SPARQL Update ("+word+")")
	default:
		p.expected("SELECT, ASK, CONSTRUCT or DESCRIBE")
	}
}

func (p *parser) dataset() {
	for p.AcceptKeyword("FROM") {
		graphs := &p.query.Dataset.Default
		if p.AcceptKeyword("NAMED") {
			graphs = &p.query.Dataset.Named
		}
		if iri := p.iri("the IRI of a graph"); !slices.Contains(*graphs, iri) {
			*graphs = append(*graphs, iri)
		}
		if len(*graphs) > limits.Atoms {
			p.failf(p.Offset, "more graphs than the limit of %d", limits.Atoms)
		}
	}
}

func (p *parser) construct(start int) {
	q := p.query
	q.Form = Construct
	var template *Group
	if p.At("{") {
		template = p.template()
		p.dataset()
		p.where()
	} else {
		p.dataset()
		p.expectKeyword("WHERE")
		template = p.template()
		q.Where = template
	}
	for _, element := range template.Elements {
		if t, ok := element.(Triple); ok {
			q.Template = append(q.Template, t)
			p.selectVariables(start, t.Subject, t.Predicate, t.Object)
		}
	}
	p.finish(start, listed)
}

func (p *parser) describe(start int) {
	q := p.query
	q.Form = Describe
	selects := listed
	if p.Accept("*") {
		selects = star
	}
	for more := selects == listed; more; more = p.atVariable() || p.AtIRI() {
		q.Described = append(q.Described, p.variableOrIRI())
		p.checkWidth(len(q.Described))
	}
	p.selectVariables(start, q.Described...)
	p.dataset()
	q.Where = &Group{}
	if p.At("{") || p.keyword() == "WHERE" {
		p.where()
	}
	p.finish(start, selects)
	if selects == star {
		for _, item := range q.Select {
			q.Described = append(q.Described, logic.Var(item.Var))
		}
	}
}
