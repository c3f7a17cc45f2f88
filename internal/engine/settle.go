package engine

import (
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/engine/solver"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// settle completes the outputs where disjunction left them open, and finds the violations.
func (v *evaluation) settle(ctx context.Context) error {
	if err := v.checkMerging(ctx); err != nil {
		return err
	}
	if err := v.findViolations(ctx); err != nil || v.violations != nil || !v.planner.Program.NeedsSolver() {
		return err
	}
	solution, err := v.solve(ctx)
	if err != nil {
		return err
	}
	if err := v.add(ctx, solution.Additions); err != nil {
		return err
	}
	if solution.IsConsistent && !slices.ContainsFunc(v.planner.Program.Outputs, datalog.Output.Warns) {
		return nil
	}
	return v.findViolations(ctx)
}

// solve hands the solver the rule instances that the database could not decide.
func (v *evaluation) solve(ctx context.Context) (solver.Solution, error) {
	grounding := solver.New(v.planner.Program)
	var texts []string
	var held []instance
	for r, err := range v.rows(ctx, isClause, plan.Order{}) {
		if err != nil {
			return solver.Solution{}, err
		}
		texts = texts[:0]
		for _, cell := range r.values {
			texts = append(texts, cell.Text)
		}
		if slices.ContainsFunc(r.output.Relation.Types, value.HasOwnEquality) {
			held = append(held, instance{r.output, slices.Clone(texts)})
		} else {
			grounding.Add(r.output.Clause, texts)
		}
	}
	if err := v.spellAlike(ctx, held); err != nil {
		return solver.Solution{}, err
	}
	for _, row := range held {
		grounding.Add(row.output.Clause, row.texts)
	}
	return grounding.Solve(ctx)
}

// add puts rows into relations that have been computed, or else into the statements that compute them.
func (v *evaluation) add(ctx context.Context, additions []solver.Addition) error {
	if v.way == inStatements {
		program := v.planner.Program
		for _, a := range additions {
			program = datalog.WithRows(program, a.Relation, a.Rows)
		}
		v.planner = v.way.planner(program, v.planner.Options)
		return nil
	}
	for _, a := range additions {
		steps := v.planner.Add(a.Relation, a.Rows)
		if err := v.session.Exec(ctx, sqlgen.Statements(v.dialect, steps)...); err != nil {
			return err
		}
	}
	return nil
}

func isViolation(o datalog.Output) bool { return o.Violation != nil }

func isClause(o datalog.Output) bool { return o.Clause != nil }

// findViolations keeps the first rows of each violated constraint, and counts its others.
func (v *evaluation) findViolations(ctx context.Context) error {
	const kept = 100
	var found []row
	counts, last := map[*logic.Rule]int{}, map[*logic.Rule]int{}
	for r, err := range v.rows(ctx, isViolation, plan.Order{Sorted: true}) {
		if err != nil {
			return err
		}
		constraint := r.output.Violation
		counts[constraint]++
		if counts[constraint] > kept {
			found[last[constraint]].more++
			continue
		}
		r.values = slices.Clone(r.values)
		last[constraint] = len(found)
		found = append(found, r)
	}
	v.violations, v.warnings = splitWarnings(found)
	return nil
}
