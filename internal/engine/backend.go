package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/endpoint"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/proof"
	"github.com/rewritesql/rewrite-sql/internal/sparql"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owlrdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/resultset"
	"github.com/rewritesql/rewrite-sql/logic"
)

// backend is what the endpoint asks.
type backend struct {
	engine     *Engine
	vocabulary endpoint.Vocabulary
}

func (b backend) Ping(ctx context.Context) error { return b.engine.db.Ping(ctx) }

func (b backend) Vocabulary() endpoint.Vocabulary { return b.vocabulary }

func (b backend) Query(ctx context.Context, request endpoint.Request) (*endpoint.Results, error) {
	if len(request.DefaultGraphs)+len(request.NamedGraphs) > 0 {
		return nil, fmt.Errorf("%w: the parameters default-graph-uri and named-graph-uri are not supported", endpoint.ErrBadQuery)
	}
	q, err := b.engine.questions.ReadSPARQL(ctx, request.Query)
	if err != nil {
		return nil, withBlame(err)
	}
	answers, err := b.engine.answer(ctx, q)
	if err != nil {
		return nil, withBlame(err)
	}
	results := &endpoint.Results{
		Results: resultset.Results{
			Variables: answers.Columns, Ask: answers.YesNo, Graph: answers.Graph, Rows: answers.Rows(), Prefixes: b.vocabulary.Prefixes,
		},
		Notes: q.Notes, SQL: answers.SQL, Patterns: provablePatterns(q.Query), Close: answers.Close,
	}
	if answers.Incomplete != nil {
		results.Warnings = []string{answers.Incomplete.Error()}
	}
	return results, nil
}

func (b backend) Why(ctx context.Context, fact string) ([]proof.Node, error) {
	found, err := b.engine.Why(ctx, fact)
	if err != nil {
		return nil, withBlame(err)
	}
	return found.Nodes(), nil
}

// withBlame tells the endpoint whose fault an error is.
func withBlame(err error) error {
	if _, isFault := errors.AsType[*QueryError](err); isFault {
		return fmt.Errorf("%w: %w", endpoint.ErrBadQuery, err)
	}
	if _, isViolated := errors.AsType[*InconsistentError](err); isViolated {
		return fmt.Errorf("%w: %w", endpoint.ErrInconsistent, err)
	}
	if errors.Is(err, ErrNotEntailed) {
		return fmt.Errorf("%w: %w", endpoint.ErrNoProof, err)
	}
	return err
}

// provablePatterns returns the triple patterns about the data whose variables are all selected.
func provablePatterns(q *input.Query) [][3]logic.Term {
	isHidden := func(t logic.Term) bool { return t.IsVar() && !slices.Contains(q.Columns, t.Text) }
	var patterns [][3]logic.Term
	for _, cases := range q.Patterns {
		if len(cases) != 1 { // each case has other constants in the place of variables
			continue
		}
		for _, a := range slices.Concat(cases[0].Branches...) {
			triple, ok := tripleOf(a)
			if ok && !slices.ContainsFunc(triple[:], isHidden) && !slices.Contains(patterns, triple) {
				patterns = append(patterns, triple)
			}
		}
	}
	return patterns
}

// tripleOf returns the triple pattern that an atom stands for, if that is about the data.
func tripleOf(a logic.Atom) (triple [3]logic.Term, ok bool) {
	switch p := a.Predicate; {
	case p == sparql.Triple():
		return [3]logic.Term(a.Args), true
	case p == sparql.TypeOf():
		return [3]logic.Term{a.Args[0], logic.Name(rdf.Type), a.Args[1]}, true
	case p.Helper || owlrdf.IsReserved(p.Name):
		return triple, false
	case p.Arity == 1:
		return [3]logic.Term{a.Args[0], logic.Name(rdf.Type), logic.Name(p.Name)}, true
	default:
		return [3]logic.Term{a.Args[0], logic.Name(p.Name), a.Args[1]}, true
	}
}
