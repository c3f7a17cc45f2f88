package rewritesql

import (
	"context"
	"io"

	"github.com/rewritesql/rewrite-sql/internal/engine"
)

// Proof is a chase proof in the user's own rules, down to the rows of tables.
type Proof struct {
	found *engine.Proof
	// shown is found itself, or its bags.
	shown interface {
		WriteText(io.Writer) error
		WriteJSON(io.Writer) error
		WriteDot(io.Writer) error
	}
}

// WriteText prints the proof as a tree, with the goal at the top.
func (p *Proof) WriteText(w io.Writer) error { return p.shown.WriteText(w) }

// WriteJSON prints the proof as a list of steps.
func (p *Proof) WriteJSON(w io.Writer) error { return p.shown.WriteJSON(w) }

// WriteDot prints the proof for Graphviz.
func (p *Proof) WriteDot(w io.Writer) error { return p.shown.WriteDot(w) }

// AsBags returns the same proof, which prints as the chase's tree of bags instead. The root has the
// database's values, and each rule that invents values makes a child.
func (p *Proof) AsBags() *Proof { return &Proof{p.found, p.found.Bags()} }

// Warns reports whether the proof is of the violation of a constraint that only warns.
func (p *Proof) Warns() bool { return p.found.Warns() }

// ErrNotEntailed says that there is nothing to prove: the fact does not follow, the query has no answer, or no constraint is violated.
var ErrNotEntailed = engine.ErrNotEntailed

// Why proves a fact, written in DLGP, or several that are joined by , and |.
func (r *Reasoner) Why(ctx context.Context, fact string) (*Proof, error) {
	return proofOf(r.engine.Why(ctx, fact))
}

// WhyAnswer proves the first answer to a query, and Query.Bind chooses another. Of SPARQL it proves the triple
// patterns and paths. One with OPTIONAL, groups, subqueries or OFFSET is a *QueryError, and so is SQL.
func (r *Reasoner) WhyAnswer(ctx context.Context, query Query) (*Proof, error) {
	return proofOf(r.engine.WhyAnswer(ctx, query.source))
}

// WhyInconsistent proves that a constraint is violated: one that only warns, if no other is. The proof
// shows no value that a rule left at _.
func (r *Reasoner) WhyInconsistent(ctx context.Context) (*Proof, error) {
	return proofOf(r.engine.WhyInconsistent(ctx))
}

func proofOf(found *engine.Proof, err error) (*Proof, error) {
	if err != nil {
		return nil, publicError(err)
	}
	return &Proof{found, found}, nil
}
