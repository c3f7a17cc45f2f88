package engine

import (
	"context"
	"errors"
	"fmt"
	"net"

	"github.com/rewritesql/rewrite-sql/internal/endpoint"
)

// ServeOptions limit what clients can ask.
type ServeOptions = endpoint.Options

// Ready does all that can fail before Serve answers a query.
func (e *Engine) Ready(ctx context.Context) error {
	if e.db == nil {
		return errNoDatabase
	}
	if e.options.Warn == nil { // else Serve tells it
		if _, err := e.reportOnData(ctx, e.problem(task{}), Query{}); err != nil {
			return err
		}
	}
	return e.Saturate(ctx)
}

// Serve answers SPARQL until the context ends, and closes the listener.
func (e *Engine) Serve(ctx context.Context, listener net.Listener, options ServeOptions) error {
	err := e.Ready(ctx)
	if err == nil && e.options.Warn != nil { // else Ready has looked
		_, err = e.reportOnData(ctx, e.problem(task{}), Query{})
	}
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	return endpoint.Serve(ctx, listener, backend{e}, options)
}

// backend is what the endpoint asks.
type backend struct{ *Engine }

func (b backend) Ping(ctx context.Context) error { return b.db.Ping(ctx) }

func (b backend) Query(ctx context.Context, text string) (*endpoint.Results, error) {
	answers, err := b.sparql(ctx, text)
	if _, isFault := errors.AsType[*QueryError](err); isFault {
		return nil, fmt.Errorf("%w: %w", endpoint.ErrBadQuery, err)
	}
	if _, isViolated := errors.AsType[*InconsistentError](err); isViolated {
		return nil, fmt.Errorf("%w: %w", endpoint.ErrInconsistent, err)
	}
	if err != nil {
		return nil, err
	}
	results := &endpoint.Results{Variables: answers.Columns, Ask: answers.YesNo, Rows: answers.Rows(), SQL: answers.SQL, Close: answers.Close}
	if answers.Incomplete != nil {
		results.Warnings = []string{answers.Incomplete.Error()}
	}
	return results, nil
}

func (b backend) sparql(ctx context.Context, text string) (*Answers, error) {
	q, err := b.questions.ReadSPARQL(ctx, text)
	if err != nil {
		return nil, err
	}
	return b.answer(ctx, q)
}
