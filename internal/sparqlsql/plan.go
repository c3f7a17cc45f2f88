// Package sparqlsql compiles the algebra of a SPARQL query to SQL. It leaves the basic graph
// patterns, which need reasoning, to its caller, and builds one SELECT over their solutions.
package sparqlsql

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/logic"
)

// TypeOf returns the predicate of the pattern ?x a ?class.
func TypeOf() logic.Predicate { return logic.Predicate{Name: "sparql-type", Arity: 2, Helper: true} }

// Triple returns the predicate of the pattern ?subject ?property ?object.
func Triple() logic.Predicate { return logic.Predicate{Name: "sparql-triple", Arity: 3, Helper: true} }

// Plan is a query, split into its basic graph patterns and the algebra above them.
// It is safe for concurrent use.
type Plan struct {
	query *sparql.Query
	root  node
	// wanted holds the variables that the rest of the query needs of root.
	wanted set
	// patterns has each basic pattern as it was written, and cases its narrowed copies.
	patterns []*logic.Query
	cases    [][]*logic.Query
}

// New plans a query. An error is the query's fault.
func New(q *sparql.Query) (*Plan, error) {
	where := contents{assigned: set{}}
	where.add(q.Where)
	if err := checkConstants(q.File, slices.Concat(where.exprs, outerExprs(q))); err != nil {
		return nil, err
	}
	for _, t := range where.triples {
		if err := checkLiteral(t.Object); err != nil {
			return nil, source.Errorf(q.Position, "%w", err)
		}
	}
	p := &Plan{query: q, wanted: wantedBy(q, where)}
	t := translator{named: merged(p.wanted, where.assigned, variablesOf(where.exprs...))}
	p.root = t.group(q.Where)
	if t.tooLarge || p.root.summary().size > maxNodes {
		return nil, source.Errorf(q.Position, "the query is too intricate: with its unions multiplied out it may have "+
			"%d parts; select the variables that unions share, and put triple patterns before OPTIONAL and BIND", maxNodes)
	}
	p.collect(p.root, p.wanted, nil)
	return p, nil
}

// collect lists the basic patterns, in the order in which compiler.relation meets them. A solution
// of n that binds a variable against the given choices is of no use.
func (p *Plan) collect(n node, wanted set, given choices) {
	given = given.and(n.summary().among)
	switch n := n.(type) {
	case *basic:
		if len(n.atoms) == 0 {
			return
		}
		pattern := &logic.Query{Branches: [][]logic.Atom{n.atoms}, Position: p.query.Position}
		for _, name := range variablesIn(n.atoms) {
			if wanted[name] {
				pattern.Answer = append(pattern.Answer, logic.Var(name))
			}
		}
		p.patterns, p.cases = append(p.patterns, pattern), append(p.cases, given.cases(pattern))
	case *join:
		wanted = merged(wanted, n.shared())
		for _, operand := range n.operands {
			p.collect(operand, wanted, given)
		}
	case *union:
		for _, branch := range n.branches {
			p.collect(branch, wanted, given)
		}
	case *modified:
		wanted = n.needs(wanted)
		p.collect(n.inner, wanted, given)
		if n.optional != nil { // an extension that is of no use still keeps a solution from going on without one
			p.collect(n.optional, wanted, given.within(n.inner.summary().certain).and(required(n.conditions)))
		}
	}
}

// Patterns returns conjunctive queries for each basic graph pattern, whose answers together solve
// it. There are several where FILTER or VALUES lists the IRIs that a variable can be. An answer has
// the variables that are needed outside the pattern; the others may match unnamed individuals.
func (p *Plan) Patterns() [][]*logic.Query { return p.cases }

// Ask reports whether the query asks yes or no.
func (p *Plan) Ask() bool { return p.query.Ask }

// Variables returns the selected variables, without their question marks.
func (p *Plan) Variables() []string {
	names := make([]string, len(p.query.Select))
	for i, item := range p.query.Select {
		names[i] = item.Var
	}
	return names
}

// Plain returns the whole query as a union of conjunctive queries, if it is no more than that.
func (p *Plan) Plain() (*logic.Query, bool) {
	q := p.query
	if q.Groups() || len(q.OrderBy) > 0 || q.Limit != sparql.NoLimit || q.Offset > 0 || !q.Ask && len(q.Select) == 0 {
		return nil, false
	}
	plain := &logic.Query{Position: q.Position}
	for _, item := range q.Select {
		if !p.root.summary().certain[item.Var] {
			return nil, false
		}
		plain.Answer = append(plain.Answer, logic.Var(item.Var))
	}
	branches := []node{p.root}
	if u, ok := p.root.(*union); ok {
		branches = u.branches
	}
	for _, branch := range branches {
		b, ok := branch.(*basic)
		if !ok || len(b.atoms) == 0 {
			return nil, false
		}
		plain.Branches = append(plain.Branches, b.atoms)
	}
	return plain, true
}

// Solved says where the answers to one of a plan's Patterns are.
type Solved struct {
	// Table is the SQL name of a table or CTE with distinct rows: at most one if there is no column.
	// Names that start with sparql_ are reserved.
	Table string
	// Columns has an entry for each answer variable.
	Columns []Column
}

// Column is a pair of text columns that carry a term as package termtype says. Neither holds NULL.
type Column struct {
	// Value and Type are SQL names. Type is read only if there are several Types.
	Value, Type string
	// Types lists every type that can occur. It is empty only if the table is.
	Types []string
}

// Select is one SELECT statement, which does not start with WITH and has no closing semicolon.
type Select struct {
	Text string
	// Variables each have two text columns, value then type, both NULL where it is unbound. With no
	// variable, as for ASK, there is one column that means nothing, and ASK has at most one row.
	Variables []string
}

// SQL compiles the query, given a Solved for each of Patterns.
func (p *Plan) SQL(engine Engine, solved []Solved) (Select, error) {
	if !slices.EqualFunc(solved, p.patterns, func(s Solved, q *logic.Query) bool { return len(s.Columns) == len(q.Answer) }) {
		return Select{}, fmt.Errorf("the solved tables do not match the %d patterns of the query", len(p.patterns))
	}
	c := compiler{Engine: engine, plan: p, solved: solved, columns: map[string]string{}, defined: set{}}
	text := c.statement()
	if c.tooLong {
		return Select{}, source.Errorf(p.query.Position, "%w", ErrTooLong)
	}
	return Select{Text: text, Variables: p.Variables()}, nil
}
