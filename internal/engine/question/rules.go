package question

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sparql"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// A rewriting and a proof take a question as rules alone.

// AsRules is a question over any data, with variables that DLGP can spell.
type AsRules struct{ Rules, Extra, Above []*logic.Rule }

// AsRules returns a question as it was before NULL was settled, which only tables hold.
func (r *Reader) AsRules(q *Question) AsRules {
	matched := lists.Map(q.matched, readable)
	extra := matched[len(q.Rules):]
	for _, p := range q.wider {
		extra = append(extra, r.Binding.Columns.Widened(p, r.Matched)...)
	}
	return AsRules{Rules: slices.Clip(matched[:len(q.Rules)]), Extra: extra, Above: lists.Map(q.Above, readable)}
}

// ReadForProof reads a query whose answers can be proved. One with SPARQL's algebra gives two questions, as
// a sparql.Witness has them. Of any other, the solution is nil.
func (r *Reader) ReadForProof(ctx context.Context, from Source) (patterns, solution *Question, err error) {
	query, err := r.parseAsRules(from)
	if err != nil {
		return nil, nil, &Error{err}
	}
	if query.Algebra != nil {
		witness, err := query.Algebra.Witness()
		if err != nil {
			return nil, nil, &Error{err}
		}
		if solution, err = r.ask(ctx, input.FromSPARQL(witness.Solution)); err != nil {
			return nil, nil, err
		}
		query = input.FromSPARQL(witness.Patterns)
	}
	patterns, err = r.ask(ctx, query)
	if err == nil && patterns.readsOntology {
		err = &Error{errors.New("the query is about the ontology, and only an answer about the data has a proof")}
	}
	return patterns, solution, err
}

// ReadForRewriting reads a query that has a Datalog rewriting, or else all those of the rule files. It also
// returns the label of each goal.
func (r *Reader) ReadForRewriting(ctx context.Context, from Source) (_ *Question, labels []string, _ error) {
	if from.last != nil {
		return nil, nil, &Error{errors.New("a rewriting has no parameters: write the value into the query")}
	}
	own := r.Rules.Theory.Queries
	if from == (Source{}) && len(own) > 0 {
		q, err := r.ask(ctx, together(own))
		return q, lists.Map(own, func(query *logic.Query) string { return query.Label }), err
	}
	query, err := r.parseAsRules(from)
	if err == nil {
		err = checkRewritable(query)
	}
	if err != nil {
		return nil, nil, &Error{err}
	}
	q, err := r.ask(ctx, query)
	return q, []string{""}, err
}

// together returns one query with a goal for each.
func together(queries []*logic.Query) *input.Query {
	var all input.Query
	for i, q := range queries {
		goal := logic.Predicate{Name: fmt.Sprint("answer-", i+1), Arity: len(q.Answer), Helper: true}
		all.Goals = append(all.Goals, goal)
		all.Patterns = append(all.Patterns, sparql.Pattern{Head: goal, Cases: []*logic.Query{q}})
	}
	return &all
}

// parseAsRules is parse, but refuses SQL.
func (r *Reader) parseAsRules(from Source) (*input.Query, error) {
	if from.SQL != "" {
		return nil, errors.New("only a query in DLGP, ChaseBench or SPARQL has a rewriting or a proof, and this one is SQL")
	}
	query, err := r.parse(from)
	if err != nil {
		return nil, err
	}
	r.Caution(query.Slips...)
	return query, nil
}

// checkRewritable refuses SPARQL's algebra, and the patterns that depend on which predicates or graphs a database has.
func checkRewritable(query *input.Query) error {
	if query.Algebra != nil {
		return fmt.Errorf("the query has %s, and of SPARQL only a union of triple patterns and paths has a Datalog rewriting",
			query.Algebra.BeyondPatterns())
	}
	for _, asked := range query.Patterns {
		for _, pattern := range asked.Cases {
			for _, a := range slices.Concat(pattern.Branches...) {
				switch a.Predicate {
				case sparql.TypeOf(), sparql.Triple():
					return source.Errorf(pattern.Position, "the query ranges over all classes or properties, by a variable, "+
						"a negated property or a path that may be empty, and Datalog cannot: name them")
				case sparql.Quad(), sparql.Merged(), sparql.GraphName():
					return source.Errorf(pattern.Position, "the query has GRAPH or FROM, and a Datalog rewriting knows no graphs")
				}
			}
		}
	}
	return nil
}
