package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Some axioms leave open which individuals are one. The solver then gets the facts of each under the
// names of all that it may be, which grows with a power of the data, and saturation may explode too. So
// the cases are gone through only within these limits, and are otherwise a gap.
const (
	maxRowsForCases  = 500
	maxRulesForCases = 20_000
)

// problemWithCases returns the problem of a task for the solver. It has such axioms if a gap would matter
// without them, and the rules and the data are within the limits.
func (e *Engine) problemWithCases(ctx context.Context, t task) *problem {
	p := e.problem(t)
	isBelowNegation := slices.ContainsFunc(p.gaps, func(gap logic.Gap) bool { return gap.MakesWrongRows })
	if len(p.gaps) == 0 || isBelowNegation || t.use.isStandalone() || !slices.ContainsFunc(e.theory.Rules, owllogic.ChoosesEquality) || !e.hasFewRows(ctx) {
		return p
	}
	theory, saturation := e.theoryFor(t)
	trial := saturation
	trial.MaxRules, trial.Progress = min(cmp.Or(trial.MaxRules, maxRulesForCases), maxRulesForCases), nil
	if _, err := e.problemOf(t, theory, trial).saturation.Saturate(ctx); err != nil { // or the algorithm takes no disjunction
		return p
	}
	p = e.problemOf(t, theory, saturation)
	p.hasCases = true
	return p
}

// hasFewRows counts the facts and the rows of all tables. Those that cannot be read are too many.
func (e *Engine) hasFewRows(ctx context.Context) bool {
	rows := 0
	for _, r := range e.theory.Rules {
		if len(r.Body) == 0 {
			rows++
		}
	}
	session, err := e.begin(ctx)
	if err != nil {
		return false
	}
	defer session.Close()
	d := &database{ctx: ctx, session: session}
	for _, t := range tablesOf(e.binding.Program(nil, e.binding.Predicates, false).Program) {
		if rows > maxRowsForCases || session.Stage(ctx, e.binding.Files(t)) != nil {
			return false
		}
		more, err := d.countUpTo(&plan.Table{Kind: plan.Stored, Name: t.Name, Columns: t.Columns, Source: t}, maxRowsForCases+1)
		if rows += int(more); err != nil {
			return false
		}
	}
	return rows <= maxRowsForCases
}
