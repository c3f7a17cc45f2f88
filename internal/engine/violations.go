package engine

import (
	"context"
	"slices"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

func (e *Engine) violations(rows []row) []Violation {
	violations := make([]Violation, len(rows))
	for i, r := range rows {
		violations[i] = Violation{Constraint: r.output.Violation, Values: r.arguments(e.constants), More: r.more}
	}
	return violations
}

// inconsistent returns the error for violations, one of each constraint first, with the rows behind
// those that a message lists. It gives up on the rows after a while: the values alone say much.
func (e *Engine) inconsistent(ctx context.Context, p *binding.Program, rows []row) *InconsistentError {
	var first, listed, others []row
	counts := map[*logic.Rule]int{}
	for _, r := range rows {
		counts[r.output.Violation]++
		switch n := counts[r.output.Violation]; {
		case n == 1:
			first = append(first, r)
		case n <= wording.ListedViolations:
			listed = append(listed, r)
		default:
			others = append(others, r)
		}
	}
	rows = slices.Concat(first, listed, others)
	violations := e.violations(rows)
	patience := 10 * time.Second
	if p.MergesByCases() { // a proof is then found soon, or far too late
		patience = time.Second
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for i, r := range rows[:len(first)+len(listed)] {
		if ctx.Err() != nil {
			break
		}
		if found, err := e.proveViolation(ctx, p, r); err == nil {
			for _, leaf := range found.Leaves() {
				violations[i].Rows = append(violations[i].Rows, leaf.String()+wording.Apart+leaf.Source)
			}
		}
	}
	return &InconsistentError{violations}
}
