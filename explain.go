package rewritesql

import (
	"context"
)

// Explain describes how a query would be answered, or with a nil one, how Materialize would run: the
// Datalog after each pass, the way that is chosen and why, and the plan with its estimates. It computes
// nothing and writes nothing. The text is for people, is cut short where it is long, and may change.
func (r *Reasoner) Explain(ctx context.Context, query *Query) (string, error) {
	if query == nil {
		return public(r.engine.ExplainMaterialize(ctx))
	}
	return public(r.engine.ExplainQuery(ctx, query.source))
}
