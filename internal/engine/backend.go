package engine

import (
	"context"
	"errors"
	"fmt"

	"github.com/rewritesql/rewrite-sql/internal/endpoint"
	"github.com/rewritesql/rewrite-sql/internal/proof"
	"github.com/rewritesql/rewrite-sql/internal/syntax/resultset"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
)

// backend is what the endpoint asks.
type backend struct {
	engine     *Engine
	vocabulary endpoint.Vocabulary
}

func (b backend) Ping(ctx context.Context) error { return b.engine.db.Ping(ctx) }

func (b backend) Vocabulary() endpoint.Vocabulary { return b.vocabulary }

func (b backend) Query(ctx context.Context, request endpoint.Request) (*endpoint.Results, error) {
	q, err := b.engine.questions.ReadSPARQL(ctx, request.Query, syntax.Dataset{Default: request.DefaultGraphs, Named: request.NamedGraphs})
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
		Notes: q.Notes, SQL: answers.SQL, Patterns: q.Provable(), Close: answers.Close,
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
