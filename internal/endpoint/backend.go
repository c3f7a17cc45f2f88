// Package endpoint serves the query operation of the SPARQL 1.1 Protocol, and writes query results.
package endpoint

import (
	"context"
	"errors"
	"iter"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Backend answers queries. Its methods are called concurrently, and stop when their context ends.
type Backend interface {
	// Query starts a query. The context lasts until the results are closed.
	Query(ctx context.Context, text string) (*Results, error)
	// Ping reports whether the database can be reached.
	Ping(ctx context.Context) error
}

// A Backend wraps these errors to say whose fault a failure is. Any other is the server's.
var (
	ErrBadQuery     = errors.New("bad query")
	ErrInconsistent = errors.New("inconsistent data")
)

// Results are the answers to one query.
type Results struct {
	// Variables have no question marks.
	Variables []string
	// Ask is set for a yes/no query, whose answer is yes if there is a row.
	Ask bool
	// Rows yields a term for each variable, the zero Term where it is unbound, and ends after an
	// error. It is ranged over at most once, and may reuse its slice.
	Rows iter.Seq2[[]logic.Term, error]
	// Warnings say why rows may be missing.
	Warnings []string
	SQL      string
	// Close, if set, is called once by the server, whether or not the rows were read.
	Close func()
}
