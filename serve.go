package rewritesql

import (
	"context"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/endpoint"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

// ServeOptions limit what clients can ask. A zero field means its default.
type ServeOptions struct {
	// Timeout bounds a query, up to its last row. The default is a minute.
	Timeout time.Duration
	// MaxRequestBytes bounds a request. The default is 1 MiB.
	MaxRequestBytes int64
	// MaxConcurrent bounds the queries that run at once. The default is 8.
	MaxConcurrent int
}

// Ready does all that can fail before Serve answers a query, so that a caller need not listen until
// then. Without Warn, rules that are not used in full are an *IncompleteError.
func (r *Reasoner) Ready(ctx context.Context) error {
	if r.db == nil {
		return errNoDatabase
	}
	if r.options.Warn == nil {
		if gaps := r.problem(task{}).Gaps(); len(gaps) > 0 {
			return &IncompleteError{gaps}
		}
	}
	return r.Saturate(ctx)
}

// Serve is a read-only SPARQL 1.1 endpoint at /sparql, with a page to try it at the root. It runs
// until the context ends, which is no error, and closes the listener.
func (r *Reasoner) Serve(ctx context.Context, listener net.Listener, options ServeOptions) error {
	err := r.Ready(ctx)
	if err == nil {
		_, err = r.options.report(r.problem(task{}).Gaps())
	}
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	return endpoint.Serve(ctx, listener, backend{r}, endpoint.Options(options))
}

type backend struct{ *Reasoner }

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
	f, err := source.New("query", text)
	if err != nil {
		return nil, &QueryError{err}
	}
	query, err := input.ReadSPARQL(f)
	if err != nil {
		return nil, &QueryError{err}
	}
	q, err := b.ask(ctx, query)
	if err != nil {
		return nil, err
	}
	return b.answer(ctx, q)
}
