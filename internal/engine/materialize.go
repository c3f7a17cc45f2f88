package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/capture"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lineage"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/publication"
	"github.com/rewritesql/rewrite-sql/internal/saved"
	"github.com/rewritesql/rewrite-sql/logic"
)

// MaterializeOptions adjust one run.
type MaterializeOptions struct{ DryRun, Rebind, Index, Incremental, Triggers, Repeated bool }

// Materialized is a run that has just been made.
type Materialized struct {
	Run
	// Timings has the slowest first.
	Timings []Timing
	// Recomputed says why an incremental run computed everything.
	Recomputed string
}

// Timing is the time that the statements of a rule took.
type Timing struct {
	Rule string
	Took time.Duration
}

// materialization is a run of Materialize.
type materialization struct {
	*Engine
	MaterializeOptions
	run     Run
	goals   []logic.Predicate
	bound   *binding.Program
	verdict *problem
	// programs has the program for each merging, and compiled is the first.
	programs *compilations
	compiled *datalog.Program
	// key identifies the saturation. Unsaved, if the history lacks that, gives its text.
	key     string
	unsaved func() string
	// sources gives what each predicate reads.
	sources    func() lineage.Record
	took       map[string]time.Duration
	recomputed string
	// merging says how far an incremental run has had to go through its mergings.
	merging capture.Merging
}

// Materialize brings a table for each derived predicate up to date.
func (e *Engine) Materialize(ctx context.Context, options MaterializeOptions) (Materialized, error) {
	if e.db == nil {
		return Materialized{}, errNoDatabase
	}
	if options.Triggers && !options.Incremental {
		return Materialized{}, errors.New("triggers serve only an incremental run")
	}
	if options.Repeated && !options.DryRun {
		defer e.db.Prune(ctx, e.options.Target, private.Token{}) //nolint:errcheck // the next run prunes what this one cannot
	}
	m := &materialization{Engine: e, MaterializeOptions: options, run: Run{Target: e.options.Target}, took: map[string]time.Duration{}}
	if e.options.Only != nil {
		m.run.Message = "only " + strings.Join(e.options.Only, ", ")
	}
	if !m.DryRun {
		m.run.RulesHash = e.given.Hash()
	}
	if err := m.prepare(ctx); err != nil {
		if !m.DryRun { // the cause is what the user must hear, even if it cannot be entered
			_ = e.db.EnterFailure(publication.Failure{Target: m.run.Target, RulesHash: m.run.RulesHash, Cause: err})
		}
		return Materialized{}, err
	}
	violations, err := m.attempt(ctx)
	if m.DryRun {
		m.run.Finished = time.Now()
	} else if failure := e.db.RemoveUnusedTriggers(m.run.Target, private.Token{}); failure != nil && err == nil {
		e.options.caution("triggers that are no longer used are left for the next run to remove: " + failure.Error())
	}
	if violations != nil {
		err = e.inconsistent(ctx, m.bound, violations)
	}
	return Materialized{Run: m.run, Timings: m.timings(), Recomputed: m.recomputed}, err
}

// prepare does all that can fail for bad input, and only then makes the history.
func (m *materialization) prepare(ctx context.Context) error {
	var err error
	if m.goals, err = m.wanted(m.derived()); err != nil {
		return err
	}
	m.sources = inBackground(func() lineage.Record { return m.lineage(m.goals) })
	t := task{use: forMaterialize, goals: m.goals}
	if m.verdict, err = m.boundProblem(ctx, t); err != nil {
		return err
	}
	m.run.Complete = len(m.gapsGiven(m.verdict, nil)) == 0
	rules, isSaved, err := m.savedSaturation(ctx)
	if err == nil && !isSaved {
		rules, err = m.saturate(ctx)
	}
	if err != nil {
		return err
	}
	m.bound = m.withTables(rules, t)
	mergings := m.options.mergings(m.bound.Program, forMaterialize)
	if m.Incremental {
		if mergings, err = m.keptMergings(ctx, mergings); err != nil {
			return err
		}
	}
	if m.programs, err = m.compilations(ctx, m.bound.Program, forMaterialize, mergings); err != nil {
		return err
	}
	m.compiled = m.programs.first()
	if m.DryRun {
		return nil
	}
	return m.migrate(ctx)
}

// inBackground starts work that takes a while for a large ontology, and returns what waits for its result.
func inBackground[T any](work func() T) func() T {
	result := sync.OnceValue(work)
	go result()
	return result
}

// savedSaturation returns that of the last run, if it was of the same problem.
func (m *materialization) savedSaturation(ctx context.Context) (rules []*logic.Rule, isSaved bool, err error) {
	m.key = saved.Key(m.theory, m.goals, m.binding.Stored, saved.Method{
		Algorithm: string(m.options.Algorithm), UniqueNames: m.options.UniqueNames,
		HasCases: m.verdict.hasCases, FollowsChains: m.verdict.followsChains,
	})
	var text string
	err = m.db.Read(ctx, func(s *dbadapter.Session) (err error) {
		text, err = s.Program(ctx, m.run.Target, m.key)
		return err
	})
	if err != nil {
		return nil, false, err
	}
	if rules, isSaved = saved.Read(text, m.theory.Rules); isSaved {
		m.options.progress(Progress{Stage: "reusing the saturation", Done: len(rules)})
	}
	return rules, isSaved, nil
}

// saturate is for rules that have not run into this target. If their gaps refuse the run, it should
// cost no saturation and make no history. So those are looked for now, and not just on the run's snapshot.
func (m *materialization) saturate(ctx context.Context) ([]*logic.Rule, error) {
	if err := m.refusalNow(ctx, m.verdict, Query{}); err != nil {
		return nil, err
	}
	rules, err := m.verdict.saturate(ctx)
	if err != nil {
		return nil, err
	}
	m.unsaved = inBackground(func() string { return saved.Write(rules, m.theory.Rules) })
	return rules, nil
}

// migrate makes the history, unless the run is sure to be refused and should leave no trace.
func (m *materialization) migrate(ctx context.Context) error {
	tables, _ := m.resultTables(m.goals, m.compiled)
	if err := m.db.Read(ctx, func(s *dbadapter.Session) error { return s.Vacant(ctx, m.run.Target, tables) }); err != nil {
		return err
	}
	return m.db.Migrate(ctx)
}

// attempt publishes the results, or else enters in the history why it did not.
func (m *materialization) attempt(ctx context.Context) (violations []row, err error) {
	session, err := m.db.Session(ctx)
	if err != nil {
		return nil, err
	}
	defer session.Close()
	if m.Incremental {
		violations, err = m.publishIncrementally(ctx, session)
	} else {
		violations, err = m.publish(ctx, session)
	}
	if violations != nil {
		session.Fail(&m.run, dbadapter.Inconsistent, &InconsistentError{m.violations(violations)})
	} else if err != nil {
		session.Fail(&m.run, dbadapter.Failed, err)
	}
	return violations, err
}

// take takes the target and a snapshot, and reports what may be missing on that.
func (m *materialization) take(ctx context.Context, session *dbadapter.Session) (*dbadapter.Target, error) {
	target, err := session.Start(ctx, &m.run)
	if err != nil {
		return nil, err
	}
	gaps, err := m.gapsIn(ctx, session, m.verdict, Query{})
	if err != nil {
		return nil, err
	}
	return target, m.report(gaps)
}

// report tells the user and the history of gaps.
func (m *materialization) report(gaps []logic.Gap) error {
	m.run.Complete = m.run.Complete && len(gaps) == 0
	_, err := m.options.report(gaps)
	return err
}

// observer reports a stage's progress, and adds up its times.
func (m *materialization) observer(stage string) func(dbadapter.Event) {
	report := m.options.observer(stage)
	return func(event dbadapter.Event) {
		report(event)
		if event.About != "" {
			m.took[event.About] += event.Took
		}
	}
}

func (m *materialization) timings() []Timing {
	var timings []Timing
	for about, took := range m.took {
		timings = append(timings, Timing{about, took})
	}
	slices.SortFunc(timings, func(a, b Timing) int { return cmp.Or(cmp.Compare(b.Took, a.Took), cmp.Compare(a.Rule, b.Rule)) })
	return timings
}
