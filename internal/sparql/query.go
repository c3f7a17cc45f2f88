// Package sparql lowers the algebra of a SPARQL query to a plan. It leaves the basic graph patterns,
// which need reasoning, to its caller, and builds one query over their solutions.
package sparql

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/charset"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/logic"
)

// TypeOf returns the predicate of the pattern ?x a ?class.
func TypeOf() logic.Predicate { return logic.Predicate{Name: "sparql-type", Arity: 2, Helper: true} }

// Triple returns the predicate of the pattern ?subject ?property ?object.
func Triple() logic.Predicate { return logic.Predicate{Name: "sparql-triple", Arity: 3, Helper: true} }

// Query is a query, split into its basic graph patterns and the algebra above them.
// It is safe for concurrent use.
type Query struct {
	parsed *syntax.Query
	root   node
	// patterns has each basic pattern as it was written, and cases its narrowed copies.
	patterns []*logic.Query
	cases    [][]*logic.Query
}

// New splits a query. An error is the query's fault.
func New(parsed *syntax.Query) (*Query, error) {
	if err := refusePending(parsed); err != nil {
		return nil, err
	}
	where := contents{assigned: set{}}
	where.add(parsed.Where)
	if err := checkConstants(parsed.File, slices.Concat(where.exprs, outerExprs(parsed))); err != nil {
		return nil, err
	}
	for _, t := range where.triples {
		if err := checkLiteral(t.Object); err != nil {
			return nil, source.Errorf(parsed.Position, "%w", err)
		}
	}
	if err := checkParameters(parsed, where); err != nil {
		return nil, source.Errorf(parsed.Position, "%w", err)
	}
	wanted := wantedBy(parsed, where)
	t := translator{named: merged(wanted, where.assigned, variablesOf(where.exprs...))}
	q := &Query{parsed: parsed, root: t.group(parsed.Where)}
	if t.tooLarge || q.root.summary().size > maxNodes {
		return nil, source.Errorf(parsed.Position, "the query is too intricate: with its unions multiplied out it may have "+
			"%d parts; select the variables that unions share, and put triple patterns before OPTIONAL and BIND", maxNodes)
	}
	q.collect(q.root, wanted, nil)
	return q, nil
}

// collect lists the basic patterns, in the order in which compiler.relation meets them. A solution
// of n that binds a variable against the given choices is of no use.
func (q *Query) collect(n node, wanted set, given choices) {
	given = given.and(n.summary().among)
	switch n := n.(type) {
	case *basic:
		if len(n.atoms) == 0 {
			return
		}
		pattern := &logic.Query{Branches: [][]logic.Atom{q.withParameters(n.atoms)}, Position: q.parsed.Position}
		for _, name := range variablesIn(n.atoms) {
			if wanted[name] {
				pattern.Answer = append(pattern.Answer, logic.Var(name))
			}
		}
		q.patterns, q.cases = append(q.patterns, pattern), append(q.cases, given.cases(pattern))
	case *join:
		wanted = merged(wanted, n.shared())
		for _, operand := range n.operands {
			q.collect(operand, wanted, given)
		}
	case *union:
		for _, branch := range n.branches {
			q.collect(branch, wanted, given)
		}
	case *modified:
		wanted = n.needs(wanted)
		q.collect(n.inner, wanted, given)
		if n.optional != nil { // an extension that is of no use still keeps a solution from going on without one
			q.collect(n.optional, wanted, given.within(n.inner.summary().certain).and(required(n.conditions)))
		}
	}
}

// Patterns returns conjunctive queries for each basic graph pattern, whose answers together solve
// it. There are several where FILTER or VALUES lists the IRIs that a variable can be. An answer has
// the variables that are needed outside the pattern; the others may match unnamed individuals.
func (q *Query) Patterns() [][]*logic.Query { return q.cases }

// Ask reports whether the query asks yes or no.
func (q *Query) Ask() bool { return q.parsed.Form == syntax.Ask }

// Variables returns the selected variables, without their question marks.
func (q *Query) Variables() []string {
	return each(q.parsed.Select, func(item syntax.Bind) string { return item.Var })
}

// Plain returns the whole query as a union of conjunctive queries, if it is no more than that.
func (q *Query) Plain() (*logic.Query, bool) {
	parsed := q.parsed
	if parsed.Groups() || len(parsed.OrderBy) > 0 || parsed.Limit != syntax.NoLimit || parsed.Offset > 0 || !q.Ask() && len(parsed.Select) == 0 {
		return nil, false
	}
	plain := &logic.Query{Position: parsed.Position}
	for _, item := range parsed.Select {
		if !q.root.summary().certain[item.Var] {
			return nil, false
		}
		plain.Answer = append(plain.Answer, logic.Var(item.Var))
	}
	branches := []node{q.root}
	if u, ok := q.root.(*union); ok {
		branches = u.branches
	}
	for _, branch := range branches {
		b, ok := branch.(*basic)
		if !ok || len(b.atoms) == 0 {
			return nil, false
		}
		plain.Branches = append(plain.Branches, q.withParameters(b.atoms))
	}
	return plain, true
}

// Plan returns the plan of the query, given the outputs that answer each of Patterns. The selected
// variables each have two text columns, as package termtype says, both NULL where it is unbound. With no
// variable there is one column that means nothing, and ASK has at most one row. An error is the query's fault.
func (q *Query) Plan(planner *plan.Planner, characters charset.Set, outputs [][]datalog.Output) (plan.Query, error) {
	var definitions []plan.Definition
	var tables []solved
	for i, pattern := range q.patterns {
		selection := plan.Selection{Outputs: outputs[i], Columns: plan.Numbered(len(pattern.Answer)), AsTerms: true}
		definition := planner.Define(plan.NamedSelection{Name: fmt.Sprint("pattern_", i+1), Selection: selection})
		definitions = append(definitions, definition)
		tables = append(tables, solved{definition.Table, selection.TermTypes})
	}
	algebra, err := q.lower(&xsd.Functions{Engine: planner.Engine, Charset: characters}, tables, q.parameters(planner))
	if err != nil {
		return nil, err
	}
	return planner.Over(algebra, definitions), nil
}

// solved says where the answers to a pattern are.
type solved struct {
	// table has distinct rows, with two text columns for each answer variable. Neither holds NULL.
	table *plan.Table
	// types returns every type that the ith variable can have. There is none only if the table is empty.
	types func(i int) []string
}

func (q *Query) lower(functions *xsd.Functions, patterns []solved, parameters bindings) (plan.Query, error) {
	c := compiler{Query: q, xsd: functions, solved: patterns, parameters: parameters, names: map[string]string{}}
	algebra := c.statement()
	if c.tooLong {
		return nil, source.Errorf(q.parsed.Position, "%w", errTooLong)
	}
	return algebra, nil
}
