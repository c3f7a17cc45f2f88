package rewritesql

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/evaluate"
	"github.com/rewritesql/rewrite-sql/internal/lineage"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/publication"
	"github.com/rewritesql/rewrite-sql/internal/results"
	"github.com/rewritesql/rewrite-sql/internal/saved"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// MaterializeOptions adjust one run.
type MaterializeOptions struct {
	// DryRun does all the work, reports the changes, and keeps none.
	DryRun bool
	// Rebind accepts that a predicate has lost its source, or reads other columns, since the last run.
	// Without it, such a run fails and leaves the results as they are.
	Rebind bool
	// Index gives each column of the results an index. Later runs keep those, with or without it.
	Index bool
}

// tables returns the result tables for the goals, and which holds which predicate.
func (r *Reasoner) tables(goals []logic.Predicate, p *datalog.Program) ([]sqlgen.Result, []dbadapter.Holding) {
	var tables []sqlgen.Result
	var name func(logic.Predicate) string
	if len(goals) > results.MaxTables {
		tables, name = results.Packed(goals, p.Outputs), func(p logic.Predicate) string { return results.PackedName(p.Arity) }
	} else {
		names := r.resultNames()
		tables, name = results.Separate(goals, names, r.binding, p.Outputs), func(p logic.Predicate) string { return names[p] }
	}
	holdings := make([]dbadapter.Holding, len(goals))
	for i, goal := range goals {
		holdings[i] = dbadapter.Holding{Relation: sqlgen.ResultName(r.dialect, r.options.target(), name(goal)), Predicate: goal.Name}
	}
	return tables, holdings
}

// Script returns a script for psql or sqlite3 that gives the same tables as Materialize. It keeps
// no history, and drops no table.
func (r *Reasoner) Script(ctx context.Context) (string, error) {
	goals, err := r.wanted(r.derived())
	if err != nil {
		return "", err
	}
	program, _, err := r.standalone(ctx, task{goals: goals}, datalog.Goal{}, true)
	if err != nil {
		return "", err
	}
	target, dialect := r.options.target(), r.dialect
	options, err := evaluate.Standalone(program, r.binding, r.dialect)
	var p *plan.Planner
	switch {
	case err != nil:
	case r.options.Via == Recursive:
		p, err = r.singleStatements(program)
	case evaluate.IsDistributed(program):
		options.Cluster, dialect = true, sqlgen.Citus("rewrite_sql_work_"+target[:min(len(target), 40)])
		p = plan.InTables(datalog.ForCluster(program), options)
	default:
		p = plan.InTables(datalog.ForTables(program), options)
	}
	if err != nil {
		return "", err
	}
	tables, _ := r.tables(goals, p.Program)
	site, err := r.db.Site(ctx, target)
	if err != nil {
		return "", err
	}
	script := p.Script(target, tables)
	return sqlgen.Script(dialect, script, site), p.Err()
}

// Materialize brings a table for each derived predicate up to date. It reads one snapshot, writes only
// the rows that changed, and publishes everything or nothing. The run is entered in the history.
// It fails if a predicate has lost its source or would read other columns, unless Rebind is set, and
// if another run holds the target, unless the database is a Waiting one.
func (r *Reasoner) Materialize(ctx context.Context, options MaterializeOptions) (*Run, error) {
	if r.db == nil {
		return nil, errNoDatabase
	}
	m := &materialization{Reasoner: r, MaterializeOptions: options, took: map[string]time.Duration{}}
	if m.run.Target = r.options.target(); r.options.Only != nil {
		m.run.Message = "only " + strings.Join(r.options.Only, ", ")
	}
	err := m.prepare(ctx)
	if !options.DryRun {
		m.run.RulesHash = r.rules.Hash()
		if err == nil {
			err = m.migrate(ctx)
		}
		if err != nil { // the cause is what the user must hear, even if it cannot be entered
			_ = r.db.EnterFailure(publication.Failure{Target: m.run.Target, RulesHash: m.run.RulesHash, Cause: err})
		}
	}
	if err != nil {
		return nil, err
	}
	session, err := r.db.Session(ctx)
	if err != nil {
		return nil, err
	}
	violations, err := m.publish(ctx, session)
	if violations != nil {
		session.Fail(&m.run, dbadapter.Inconsistent, &InconsistentError{r.violations(violations)})
	} else if err != nil {
		session.Fail(&m.run, dbadapter.Failed, err)
	}
	session.Close()
	if violations != nil {
		err = r.inconsistent(ctx, m.bound, violations)
	}
	if err != nil {
		return nil, err
	}
	run := runOf(m.run)
	for _, about := range slices.Sorted(maps.Keys(m.took)) {
		run.Timings = append(run.Timings, Timing{about, m.took[about]})
	}
	slices.SortStableFunc(run.Timings, func(a, b Timing) int { return cmp.Compare(b.Took, a.Took) })
	return &run, nil
}

type materialization struct {
	*Reasoner
	MaterializeOptions
	run      dbadapter.Run
	goals    []logic.Predicate
	bound    *binding.Program
	compiled *datalog.Program
	// key and program are the saturation to store, if it is new.
	key, program string
	took         map[string]time.Duration
}

// prepare does all that can fail for bad input, before anything is written.
func (m *materialization) prepare(ctx context.Context) error {
	var err error
	if m.goals, err = m.wanted(m.derived()); err != nil {
		return err
	}
	problem := m.problem(task{goals: m.goals})
	incomplete, err := m.options.report(problem.Gaps())
	if m.run.Complete = incomplete == nil; err != nil {
		return err
	}
	m.key = saved.Key(m.theory, m.goals, m.binding.Stored, string(m.options.Algorithm))
	var stored string
	if err := m.db.Read(ctx, func(s *dbadapter.Session) (err error) {
		stored, err = s.Program(ctx, m.run.Target, m.key)
		return err
	}); err != nil {
		return err
	}
	rules, reusable := saved.Read(stored, m.theory.Rules)
	if reusable {
		m.options.progress(Progress{Stage: "reusing the saturation", Done: len(rules)})
	} else {
		if rules, err = problem.Saturate(ctx); err != nil {
			return err
		}
		m.program = saved.Write(rules, m.theory.Rules)
	}
	m.bound = m.binding.Program(rules, m.goals, false)
	m.compiled, err = m.compile(m.bound.Program, datalog.Goal{Solver: true})
	return err
}

// migrate makes the history, unless the run is sure to be refused and should leave no trace.
func (m *materialization) migrate(ctx context.Context) error {
	tables, _ := m.tables(m.goals, m.compiled)
	if err := m.db.Read(ctx, func(s *dbadapter.Session) error { return s.Vacant(ctx, m.run.Target, tables) }); err != nil {
		return err
	}
	return m.db.Migrate(ctx)
}

// observer reports a stage's progress, and adds up its times.
func (m *materialization) observer(stage string) func(dbadapter.Event) {
	return func(event dbadapter.Event) {
		m.options.progress(Progress{Stage: stage, Done: event.Step + 1, Total: event.Steps, Round: event.Round})
		if event.About != "" {
			m.took[event.About] += event.Took
		}
	}
}

// checkSources compares what the run reads with what the last one did, and returns what to remember.
func (m *materialization) checkSources(ctx context.Context, target *dbadapter.Target, tables []sqlgen.Result) (lineage.Record, error) {
	now := m.binding.Lineage(m.written, m.goals)
	now.Partial = m.options.Only != nil
	last, err := target.Lineage(ctx, m.theory)
	if err != nil || m.Rebind {
		return now.After(last), err
	}
	differences := now.Differences(last)
	if differences == nil && last.MappingsHash == "" {
		differences, err = target.LayoutDifferences(ctx, now, m.rules.Hash(), tables)
	}
	return now.After(last), cmp.Or(err, lineage.Refusal(differences))
}

func (m *materialization) publish(ctx context.Context, session *dbadapter.Session) ([]evaluate.Row, error) {
	target, err := session.Start(ctx, &m.run)
	if err != nil {
		return nil, err
	}
	job := m.job(m.compiled, evaluate.Tables)
	if m.options.Via == Recursive && !m.compiled.NeedsSolver() {
		job.Way = evaluate.Statement
	}
	job.Target, job.Observe = m.run.Target, m.observer("computing")
	e, err := evaluate.New(ctx, session, m.dialect, job)
	if err != nil {
		return nil, err
	}
	tables, holdings := m.tables(m.goals, e.Program)
	isNew, err := target.Claim(tables)
	if err != nil {
		return nil, err
	}
	sources, err := m.checkSources(ctx, target, tables)
	if err != nil {
		return nil, err
	}
	if err := session.Exec(ctx, sqlgen.Prepare(e.Dialect, m.run.Target)...); err != nil {
		return nil, err
	}
	e.Planner.Reserve(m.run.Target, tables, isNew)
	if err := e.Compute(ctx); err != nil {
		return nil, err
	}
	if violations, err := e.Settle(ctx); violations != nil || err != nil {
		return violations, err
	}
	var publications []sqlgen.Publication
	for _, p := range e.Planner.Publications() {
		publications = append(publications, sqlgen.Publish(e.Dialect, p))
	}
	if err := e.Planner.Err(); err != nil {
		return nil, err
	}
	m.run.Changes, err = target.Publish(ctx, publications, m.options.Only == nil, m.observer("publishing"))
	if err == nil && len(m.written)+len(m.goals) == 0 && len(m.run.Changes) > 0 { // most likely a file that was cut short
		m.run.Changes, err = nil, fmt.Errorf("the rule files hold no rule, so every table of %s would be dropped: nothing was changed", m.run.Target)
	}
	if err != nil || m.DryRun {
		m.run.Finished = time.Now()
		return nil, err
	}
	err = session.Exec(ctx, sqlgen.Statements(e.Dialect, e.Planner.Cleanup()...)...)
	if err == nil && m.program != "" {
		err = target.Store(ctx, m.key, m.program)
	}
	if err == nil {
		err = target.StoreLineage(ctx, sources)
	}
	if err == nil {
		err = target.Tune(ctx, publication.Options{Index: m.Index})
	}
	if err == nil {
		err = target.Succeed(ctx, &m.run, holdings)
	}
	return nil, err
}
