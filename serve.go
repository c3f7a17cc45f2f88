package rewritesql

import (
	"context"
	"net"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/engine"
)

// ServeOptions limit what clients can ask. A zero field means its default.
type ServeOptions struct {
	// Timeout bounds a query, up to its last row. The default is a minute.
	Timeout time.Duration
	// MaxRequestBytes bounds a request. The default is 1 MiB.
	MaxRequestBytes int64
	// MaxConcurrent bounds the queries that run at once. The default is 8.
	MaxConcurrent int

	origins *[]string // a slice would keep the options from being compared
}

// AllowingOrigins returns the options with CORS for some origins, such as https://example.org, or * for
// all. Their pages may then read what the endpoint answers. By default no other site's page may.
func (o ServeOptions) AllowingOrigins(origins ...string) (ServeOptions, error) {
	o.origins = new([]string)
	for _, text := range origins {
		origin, err := engine.Origin(text)
		if err != nil {
			return ServeOptions{}, err
		}
		*o.origins = append(*o.origins, origin)
	}
	return o, nil
}

// Ready does all that can fail before Serve answers a query, so that a caller need not listen until
// then. Without Warn, rules that are not used in full are an *IncompleteError.
func (r *Reasoner) Ready(ctx context.Context) error {
	return publicError(r.engine.Ready(ctx))
}

// Serve is a read-only SPARQL 1.1 endpoint at /sparql, with a page to try it at the root. It runs
// until the context ends, which is no error, and closes the listener.
func (r *Reasoner) Serve(ctx context.Context, listener net.Listener, options ServeOptions) error {
	own := engine.ServeOptions{Timeout: options.Timeout, MaxRequestBytes: options.MaxRequestBytes, MaxConcurrent: options.MaxConcurrent}
	if options.origins != nil {
		own.Origins = *options.origins
	}
	return publicError(r.engine.Serve(ctx, listener, own))
}
