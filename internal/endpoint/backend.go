// Package endpoint serves the query operation of the SPARQL 1.1 Protocol, and a page to use it.
package endpoint

import (
	"context"
	"errors"

	"github.com/rewritesql/rewrite-sql/internal/proof"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/resultset"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Backend answers queries. Its methods are called concurrently, and stop when their context ends.
type Backend interface {
	// Query starts a query. The context lasts until the results are closed.
	Query(ctx context.Context, request Request) (*Results, error)
	// Why proves a fact that is written in DLGP.
	Why(ctx context.Context, fact string) ([]proof.Node, error)
	Vocabulary() Vocabulary
	// Ping reports whether the database can be reached.
	Ping(ctx context.Context) error
}

// A Backend wraps these errors to say whose fault a failure is. Any other is the server's.
var (
	ErrBadQuery     = errors.New("bad query")
	ErrInconsistent = errors.New("inconsistent data")
	ErrNoProof      = errors.New("no proof")
)

// Request is a query. If it names any graph, those replace the query's FROM and FROM NAMED.
type Request struct {
	Query                      string
	DefaultGraphs, NamedGraphs []string
}

// Results are the answers to one query.
type Results struct {
	resultset.Results
	// Warnings say why rows may be missing, and Notes what is most likely not meant.
	Warnings, Notes []string
	SQL             string
	// Patterns are triple patterns of the query. A row makes facts of them, which can be asked about.
	Patterns [][3]logic.Term
	// Close, if set, is called once by the server, whether or not the rows were read.
	Close func()
}

// Vocabulary is what can be asked about.
type Vocabulary struct {
	Prefixes   rdf.Prefixes `json:"prefixes"`
	Classes    []string     `json:"classes"`
	Properties []string     `json:"properties"`
}
