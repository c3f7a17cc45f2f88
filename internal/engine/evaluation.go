package engine

import (
	"context"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// evaluation is a program under way, within a session's transaction.
type evaluation struct {
	planning
	session    *dbadapter.Session
	dialect    sqlgen.Dialect
	parameters value.Parameters
	// warnings has, once it is settled, some rows for each violated constraint that only warns.
	warnings []row
}

// newEvaluation prepares to compute a compiled program.
func (e *Engine) newEvaluation(ctx context.Context, session *dbadapter.Session, program *datalog.Program, u use) (*evaluation, error) {
	if u != forProof {
		e.cautionSpellings(program, u)
	}
	planned, err := e.planIn(ctx, session, program, u)
	if err != nil {
		return nil, err
	}
	dialect, err := planned.way.dialect(e.dialect, func() (string, error) { return session.WorkSchema(ctx) })
	if err != nil {
		return nil, err
	}
	return &evaluation{planning: planned, session: session, dialect: dialect}, nil
}

// compute fills the tables, if there are to be any.
func (v *evaluation) compute(ctx context.Context, observe func(dbadapter.Event)) error {
	if v.way == inStatements {
		return nil
	}
	return v.way.failure(ctx, v.session, v.planner.Program, v.planner.Execute(v.runner(ctx, observe)))
}

// runner returns what carries out the steps of a plan.
func (v *evaluation) runner(ctx context.Context, observe func(dbadapter.Event)) plan.Runner {
	return func(step plan.Step, at plan.Position) (int64, error) {
		return v.session.Apply(ctx, v.dialect, step, func(event dbadapter.Event) {
			event.Step, event.Steps = at.Stratum, at.Strata
			event.Round = max(at.Round, event.Round)
			observe(event)
		})
	}
}

// cleanUp drops the work tables, before a commit.
func (v *evaluation) cleanUp(ctx context.Context) error {
	return v.session.Exec(ctx, sqlgen.Statements(v.dialect, v.planner.Cleanup())...)
}

// observer returns what reports the progress of a stage.
func (o Options) observer(stage string) func(dbadapter.Event) {
	return func(event dbadapter.Event) {
		o.progress(Progress{Stage: stage, Done: event.Step + 1, Total: event.Steps, Round: event.Round})
	}
}

// begin starts a transaction, which is never committed. The caller closes the session.
func (e *Engine) begin(ctx context.Context) (*dbadapter.Session, error) {
	if e.db == nil {
		return nil, errNoDatabase
	}
	session, err := e.db.Session(ctx)
	if err != nil {
		return nil, err
	}
	if err := session.Begin(ctx); err != nil {
		session.Close()
		return nil, err
	}
	return session, nil
}

// evaluate compiles a program, and computes it in a transaction of its own. The caller closes the session.
func (e *Engine) evaluate(ctx context.Context, program *datalog.Program, u use) (*evaluation, error) {
	compiled, err := e.compile(ctx, program, e.goal(u))
	if err != nil {
		return nil, err
	}
	return e.evaluateCompiled(ctx, compiled, u, nil)
}

// evaluateCompiled is the part of evaluate that depends on the data, and on the parameters if there are any.
func (e *Engine) evaluateCompiled(ctx context.Context, compiled *datalog.Program, u use, parameters value.Parameters) (*evaluation, error) {
	session, err := e.begin(ctx)
	if err != nil {
		return nil, err
	}
	v, err := e.newEvaluation(ctx, session, compiled, u)
	if err == nil {
		v.parameters, v.planner.Constants.Parameters = parameters, parameters
		err = v.compute(ctx, e.options.observer("computing"))
	}
	if err != nil {
		session.Close()
		return nil, err
	}
	return v, nil
}

// evaluateConsistent is evaluate with all outputs settled. It fails if the data violates a constraint.
func (e *Engine) evaluateConsistent(ctx context.Context, program *binding.Program, u use) (*evaluation, error) {
	return e.consistent(ctx, program, newCompilations(program.Program, u), Query{})
}

// consistent is evaluateConsistent for a program that may have been compiled, and may have parameters.
func (e *Engine) consistent(ctx context.Context, program *binding.Program, c *compilations, query Query) (*evaluation, error) {
	v, violations, err := e.evaluateSettled(ctx, c, query)
	if err != nil {
		return nil, err
	}
	e.cautionWarnings(v)
	if violations == nil {
		return v, nil
	}
	v.session.Close()
	return nil, e.inconsistent(ctx, program, violations)
}

// violationsOf returns some rows for each constraint that the data violates, with those that only warn apart.
func (e *Engine) violationsOf(ctx context.Context, program *binding.Program, u use) (violations, warnings []row, err error) {
	v, violations, err := e.evaluateSettled(ctx, newCompilations(program.Program, u), Query{})
	if err != nil {
		return nil, nil, err
	}
	v.session.Close()
	return violations, v.warnings, nil
}
