package rewritesql

import (
	"context"
	"io"

	"github.com/rewritesql/rewrite-sql/internal/engine"
)

// Proof is a chase proof in the user's own rules, down to the rows of tables.
type Proof struct{ found *engine.Proof }

// WriteText prints the proof as a tree, with the goal at the top.
func (p *Proof) WriteText(w io.Writer) error { return p.found.WriteText(w) }

// WriteJSON prints the proof as a list of steps.
func (p *Proof) WriteJSON(w io.Writer) error { return p.found.WriteJSON(w) }

// WriteDot prints the proof for Graphviz.
func (p *Proof) WriteDot(w io.Writer) error { return p.found.WriteDot(w) }

// Warns reports whether the proof is of the violation of a constraint that only warns.
func (p *Proof) Warns() bool { return p.found.Warns() }

// ErrNotEntailed says that there is nothing to prove: the fact does not follow, or no constraint is violated.
var ErrNotEntailed = engine.ErrNotEntailed

// Why proves a fact, written in DLGP.
func (r *Reasoner) Why(ctx context.Context, fact string) (*Proof, error) {
	return proofOf(r.engine.Why(ctx, fact))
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
	return &Proof{found}, nil
}
