package rewritesql

import (
	"context"
	"iter"

	"github.com/rewritesql/rewrite-sql/internal/engine"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Fact is an entailed fact.
type Fact struct {
	logic.Atom
	// Graph is the RDF graph that a mapping puts it in. The zero Term is the default graph.
	Graph logic.Term
}

// Facts yields every entailed fact once, the sources' included, and then an error if there was one.
// A loop over it must not use a database that is in memory, which has one connection.
func (r *Reasoner) Facts(ctx context.Context) iter.Seq2[logic.Atom, error] {
	return func(yield func(logic.Atom, error) bool) {
		if err := r.engine.Facts(ctx, func(f engine.Fact) bool { return yield(f.Atom, nil) }); err != nil {
			yield(logic.Atom{}, publicError(err))
		}
	}
}

// Quads is Facts with graphs: a fact comes once for each graph that a mapping states it in. One that
// is only entailed is in the default graph. Where a mapping names graphs, stated facts are held in memory.
func (r *Reasoner) Quads(ctx context.Context) iter.Seq2[Fact, error] {
	return func(yield func(Fact, error) bool) {
		if err := r.engine.Quads(ctx, func(f engine.Fact) bool { return yield(Fact(f), nil) }); err != nil {
			yield(Fact{}, publicError(err))
		}
	}
}
