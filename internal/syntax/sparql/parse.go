package sparql

import (
	"slices"
	"strconv"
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
	p := parser{Scanner: rdfscan.New(f), query: &Query{File: f, Limit: NoLimit, Parameters: parameters}, types: map[[2]string]bool{}}
	p.Prefixes = map[string]string{"rdf": rdf.RDF, "rdfs": rdf.RDFS, "owl": rdf.OWL, "xsd": logic.XSD}
	p.prologue()
	start := p.Skip()
	p.query.Position = f.Position(start)
	star := p.form()
	if p.keyword() == "FROM" {
		p.refuse(p.Offset, "FROM")
	}
	p.AcceptKeyword("WHERE")
	p.query.Where = p.group()
	p.modifiers()
	p.trailingValues()
	if p.Rest() != "" {
		p.expected("the end of the query")
	}
	if star {
		p.selectAll(start)
	}
	p.checkScopes()
	if p.err != nil {
		return nil, p.err
	}
	return p.query, nil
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

// form reads ASK or the SELECT clause, and reports whether that is SELECT *.
func (p *parser) form() (star bool) {
	switch word := p.keyword(); {
	case p.AcceptKeyword("ASK"):
		p.query.Ask = true
	case p.AcceptKeyword("SELECT"):
		p.query.Distinct = p.AcceptKeyword("DISTINCT") || p.AcceptKeyword("REDUCED")
		if p.Accept("*") {
			return true
		}
		p.selection()
	case word == "CONSTRUCT" || word == "DESCRIBE":
		p.refuse(p.Offset, word)
	case slices.Contains(updates, word):
		p.refuse(p.Offset, "SPARQL Update ("+word+")")
	default:
		p.expected("SELECT or ASK")
	}
	return false
}

func (p *parser) selection() {
	p.aggregates = true
	for p.atVariable() || p.At("(") {
		item := Bind{Offset: p.Skip()}
		if p.At("(") {
			item = p.bind()
		} else {
			item.Var = p.variable()
		}
		p.query.Select = append(p.query.Select, item)
		p.checkWidth(len(p.query.Select))
	}
	p.aggregates = false
	if len(p.query.Select) == 0 {
		p.expected("'*', a variable or (expression AS ?variable)")
	}
}

// checkWidth bounds a list of which each member becomes a column in SQL.
func (p *parser) checkWidth(n int) {
	if n > limits.Arity {
		p.failf(p.Offset, "more columns than the limit of %d", limits.Arity)
	}
}

// bind reads (expression AS ?variable).
func (p *parser) bind() Bind {
	p.expect("(")
	b := Bind{Expr: p.expression()}
	p.expectKeyword("AS")
	b.Offset = p.Skip()
	b.Var = p.variable()
	p.expect(")")
	return b
}

func (p *parser) modifiers() {
	q := p.query
	if p.AcceptKeyword("GROUP") {
		p.expectKeyword("BY")
		p.conditions(func() { q.GroupBy = append(q.GroupBy, p.groupKey()) })
	}
	p.aggregates = true
	if p.AcceptKeyword("HAVING") {
		p.conditions(func() { q.Having = append(q.Having, p.constraint()) })
	}
	if p.AcceptKeyword("ORDER") {
		p.expectKeyword("BY")
		p.conditions(func() { q.OrderBy = append(q.OrderBy, p.orderKey()) })
	}
	limited := p.count("LIMIT", &q.Limit)
	if p.count("OFFSET", &q.Offset) && !limited {
		p.count("LIMIT", &q.Limit)
	}
}

// conditions reads the one or more members of GROUP BY, HAVING or ORDER BY.
func (p *parser) conditions(read func()) {
	clauses := []string{"GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES"}
	for n := 1; ; n++ {
		p.checkWidth(n)
		read()
		if !p.atVariable() && !p.atConstraint() || slices.Contains(clauses, p.keyword()) {
			return
		}
	}
}

func (p *parser) groupKey() Bind {
	key := Bind{Offset: p.Skip()}
	switch {
	case p.atVariable():
		key.Expr = p.primary()
	case p.Accept("("):
		key.Expr = p.expression()
		if p.AcceptKeyword("AS") {
			key.Var = p.variable()
		}
		p.expect(")")
	default:
		key.Expr = p.constraint()
	}
	if key.Var != "" {
		return key
	}
	if name, ok := key.Expr.Var(); ok {
		return Bind{Var: name, Offset: key.Offset}
	}
	key.Var = "key " + strconv.Itoa(len(p.query.GroupBy)+1)
	return key
}

func (p *parser) orderKey() Order {
	switch {
	case p.AcceptKeyword("ASC"):
		return Order{Expr: p.bracketed()}
	case p.AcceptKeyword("DESC"):
		return Order{Expr: p.bracketed(), Descending: true}
	case p.atVariable():
		return Order{Expr: p.primary()}
	}
	return Order{Expr: p.constraint()}
}

// count reads LIMIT or OFFSET with its number, and reports whether it was there.
func (p *parser) count(keyword string, into *int64) bool {
	if !p.AcceptKeyword(keyword) {
		return false
	}
	rest := p.Rest()
	digits := rest[:len(rest)-len(strings.TrimLeft(rest, "0123456789"))]
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil {
		p.expected("a whole number below 2^63")
		return false
	}
	p.Offset += len(digits)
	*into = n
	return true
}

func (p *parser) trailingValues() {
	start := p.Skip()
	if !p.AcceptKeyword("VALUES") {
		return
	}
	if p.query.Groups() {
		p.refuse(start, "VALUES after the WHERE clause of a query that groups")
	}
	p.query.Where = &Group{Elements: []Element{p.query.Where, p.values()}}
}
