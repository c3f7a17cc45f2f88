package engine

import (
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// standalone compiles a task for SQL that runs without us. With no solver, a disjunction is a gap too.
func (e *Engine) standalone(ctx context.Context, t task) (*datalog.Program, *IncompleteError, error) {
	problem, err := e.problem(ctx, t)
	if err != nil {
		return nil, nil, err
	}
	if err := e.options.refusal(problem.gaps); err != nil {
		return nil, nil, err
	}
	rules, err := e.saturated(ctx, t, problem)
	if err != nil {
		return nil, nil, err
	}
	program := datalog.Prune(e.withTables(rules, t).Program)
	disjunctions := problem.belowNegation(undecided(program))
	wording.AddNamesakes(disjunctions, e.binding.Predicates)
	if err := e.options.refusal(disjunctions); err != nil {
		return nil, nil, err
	}
	compiled, err := e.compile(ctx, nil, program, e.goal(t.use, e.options.anyDataMerging(program, t.use)))
	if err != nil {
		return nil, nil, err
	}
	incomplete, err := e.options.report(slices.Concat(problem.gaps, disjunctions, problem.narrowGaps(program, narrowSources(compiled))))
	if err != nil {
		return nil, nil, err
	}
	compiled = withoutNarrowChecks(compiled)
	e.cautionSpellings(compiled, t.use)
	return compiled, incomplete, nil
}

// planStandalone plans SQL that runs without us. The rows of CSV files are written into it.
func (e *Engine) planStandalone(program *datalog.Program, u use) (planning, error) {
	options := plan.Options{Files: map[*catalog.Table][]plan.File{}, Lasting: u != forScript}
	for _, t := range tablesOf(program) {
		for _, f := range e.binding.Files(t) {
			file, err := e.embedded(f)
			if err != nil {
				return planning{}, err
			}
			options.Files[t] = append(options.Files[t], file)
		}
	}
	return e.plan(program, u, dbadapter.Abilities{}, options)
}

// embedded reads all the rows of a CSV file.
func (e *Engine) embedded(f catalog.File) (plan.File, error) {
	file := plan.File{Name: f.Name, Columns: f.AsTable(e.valueEngine()).Columns}
	for fields, err := range f.Rows() {
		if err != nil {
			return plan.File{}, err
		}
		terms := make([]logic.Term, len(fields))
		for i, field := range fields {
			if !field.Null {
				terms[i] = logic.Typed(field.Text, "")
			}
		}
		file.Rows = append(file.Rows, terms)
	}
	return file, nil
}
