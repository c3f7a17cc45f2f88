package rewritesql

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

// problem is rules that are ready for saturation, with the verdict on their completeness. Every call
// gets its Datalog from one, and so passes newProblem.
//
// Whatever leaves something out only says so, with a logic.Gap: a reader of rules, the binding, the
// rewriter. None of them decides whether that matters. rewriter.Prepare does, for all the gaps
// together, and keeps each unless it can show that no goal misses a row.
type problem struct {
	*rewriter.Problem
	gaps []logic.Gap
}

func newProblem(theory logic.Theory, saturation rewriter.Options, ignoreConstraints bool) *problem {
	if ignoreConstraints {
		theory.Gaps = withoutViolations(theory.Gaps)
	}
	p := &problem{Problem: rewriter.Prepare(&theory, saturation)}
	p.gaps = p.Problem.Gaps()
	if ignoreConstraints { // the rewriter adds gaps of its own
		p.gaps = withoutViolations(p.gaps)
	}
	if len(p.gaps) > 0 {
		wording.AddNamesakes(p.gaps, binding.NamesOf(&theory).All())
	}
	return p
}

// Gaps returns what is not used in full and can matter. Without any, nothing is missing.
func (p *problem) Gaps() []logic.Gap { return p.gaps }

// withoutViolations returns what is left of gaps where contradictions are of no interest.
func withoutViolations(gaps []logic.Gap) []logic.Gap {
	var kept []logic.Gap
	for _, gap := range gaps {
		if len(gap.Affects) > 0 || gap.AffectsAll {
			gap.HidesViolation = false
			kept = append(kept, gap)
		}
	}
	return kept
}

// problem gathers the rules, the goals and the gaps of a task.
func (r *Reasoner) problem(t task) *problem {
	saturation := r.options.saturation()
	saturation.Goals, saturation.Questions = t.goals, t.questions
	if t.asStored != nil {
		saturation.Goals = slices.Concat(t.goals, t.asStored)
	}
	if !t.anyData {
		saturation.Stored = r.binding.Stored
	}
	theory := *r.theory
	theory.Rules = append(slices.Clip(theory.Rules), t.extra...)
	theory.Gaps = slices.Concat(theory.Gaps, r.binding.Gaps)
	if t.form != evaluated {
		theory.Gaps = append(theory.Gaps, r.binding.Unread(slices.Concat(theory.Rules, t.questions), t.form == script)...)
	}
	return newProblem(theory, saturation, r.options.IgnoreConstraints)
}

// form is how the SQL of a task is run.
type form uint8

const (
	// evaluated SQL is run by us.
	evaluated form = iota
	// statements are views and queries, which must name their tables.
	statements
	// A script looks for its tables when it runs.
	script
)
