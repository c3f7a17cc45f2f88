package engine

import (
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// evaluation is a program under way, within a session's transaction.
type evaluation struct {
	planning
	session    *dbadapter.Session
	dialect    sqlgen.Dialect
	parameters value.Parameters
	// Once it is settled, violations has some rows for each violated constraint, and warnings for each that
	// only warns. Narrow has the sources whose values are names, and cannot be given the others.
	violations, warnings []row
	narrow               []string
	// incomplete is what has been reported of the data that it read.
	incomplete *IncompleteError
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
	if err = session.UseResident(ctx, e.resident.Load(), private.Token{}); err == nil {
		err = session.Begin(ctx)
	}
	if err != nil {
		session.Close()
		return nil, err
	}
	return session, nil
}

// evaluateForProof is evaluate for the rows that a proof rests on.
func (e *Engine) evaluateForProof(ctx context.Context, program *datalog.Program, query Query) (*evaluation, error) {
	return e.evaluate(ctx, program, forProof, query)
}

// evaluate compiles a program, and settles it in a transaction of its own. It reports no gap. The caller closes the session.
func (e *Engine) evaluate(ctx context.Context, program *datalog.Program, u use, query Query) (*evaluation, error) {
	compiled, err := e.compilations(ctx, program, u, e.options.mergings(program, u))
	if err != nil {
		return nil, err
	}
	session, err := e.begin(ctx)
	if err != nil {
		return nil, err
	}
	v, err := e.settled(ctx, session, compiled, query)
	if err != nil {
		session.Close()
	}
	return v, err
}

// settled evaluates a program, and settles all its outputs. The query has the values of its parameters.
func (e *Engine) settled(ctx context.Context, session *dbadapter.Session, c *compilations, query Query) (*evaluation, error) {
	return e.byMergings(ctx, session, c, func(compiled *datalog.Program) (*evaluation, error) {
		parameters, err := e.parameters(ctx, session, query, compiled.ParameterTypes())
		if err != nil {
			return nil, err
		}
		v, err := e.newEvaluation(ctx, session, compiled, c.use)
		if err != nil {
			return nil, err
		}
		v.parameters, v.planner.Constants.Parameters = parameters, parameters
		if err := v.compute(ctx, e.options.observer("computing")); err != nil {
			return nil, err
		}
		return v, v.settle(ctx)
	})
}

// run settles a computation in a transaction of its own, and reports what may be missing on that
// snapshot. The caller closes the session.
func (e *Engine) run(ctx context.Context, c *computation, query Query) (v *evaluation, err error) {
	session, err := e.begin(ctx)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			session.Close()
		}
	}()
	gaps, err := e.gapsIn(ctx, session, c.problem, query)
	if err != nil {
		return nil, err
	}
	if _, err := e.options.report(gaps); err != nil {
		return nil, err
	}
	if v, err = e.settled(ctx, session, c.compiled, query); err != nil {
		return nil, err
	}
	narrow := c.problem.narrowGaps(c.Program.Program, v.narrow)
	if _, err := e.options.report(narrow); err != nil {
		return nil, err
	}
	if gaps = slices.Concat(gaps, narrow); len(gaps) > 0 {
		v.incomplete = &IncompleteError{gaps}
	}
	return v, nil
}

// consistent is run, but fails if the data violates a constraint.
func (e *Engine) consistent(ctx context.Context, c *computation, query Query) (*evaluation, error) {
	v, err := e.run(ctx, c, query)
	if err != nil {
		return nil, err
	}
	e.cautionWarnings(v)
	if v.violations == nil {
		return v, nil
	}
	v.session.Close()
	return nil, e.inconsistent(ctx, c.Program, v.violations)
}

// violationsOf returns some rows for each constraint that the data violates, with those that only warn apart.
func (e *Engine) violationsOf(ctx context.Context, c *computation) (violations, warnings []row, err error) {
	v, err := e.run(ctx, c, Query{})
	if err != nil {
		return nil, nil, err
	}
	v.session.Close()
	return v.violations, v.warnings, nil
}
