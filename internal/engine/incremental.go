package engine

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/capture"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/publication"
	"github.com/rewritesql/rewrite-sql/internal/saved"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// incremental is a run that keeps the results up, or else computes them so that the next one can.
type incremental struct {
	*materialization
	session  *dbadapter.Session
	program  *datalog.Program
	planning plan.Options
	upkeep   *plan.Upkeep
	tables   []plan.Result
	target   *dbadapter.Target
	keeper   keeper
}

// keeper looks after what incremental runs keep. dbadapter's Target.Keeper gives one, and describes it.
type keeper interface {
	Distrust() string
	Changes(ctx context.Context) (changes map[*catalog.Table]plan.Change, compared map[string][]string, err error)
	Update(ctx context.Context, upkeep *plan.Upkeep, changes map[*catalog.Table]plan.Change, run plan.Runner) (plan.Outcome, error)
	Updated(ctx context.Context, outcome plan.Outcome) ([]dbadapter.Change, error)
	Clear(ctx context.Context) error
	HasIndex(ctx context.Context, index *plan.Index) (bool, error)
	Save(ctx context.Context, run *Run, memo string) error
}

// publishIncrementally is publish for a run with Incremental.
func (m *materialization) publishIncrementally(ctx context.Context, session *dbadapter.Session) (violations []row, err error) {
	n, err := m.newIncremental(ctx, session)
	if impossible, ok := errors.AsType[*plan.Recompute](err); ok {
		m.recomputes(impossible.Reason)
		return m.publish(ctx, session)
	} else if err != nil {
		return nil, err
	}
	changes, err := n.start(ctx)
	if err != nil {
		return nil, err
	}
	if n.keeper.Distrust() != "" {
		return n.recompute(ctx, n.keeper.Distrust())
	}
	violations, err = n.update(ctx, changes)
	if costly, ok := errors.AsType[*plan.Recompute](err); ok {
		if n.upkeep, err = plan.NewUpkeep(n.program, n.planning); err != nil {
			return nil, err
		}
		return n.recompute(ctx, costly.Reason)
	}
	return violations, err
}

// recomputes tells the user and the history why an incremental run computes everything.
func (m *materialization) recomputes(reason string) {
	m.recomputed = wording.Printable(reason)
	m.options.note("recomputing everything: " + m.recomputed)
	if m.run.Message != "" {
		m.run.Message += "; "
	}
	m.run.Message += "recomputed: " + m.recomputed
}

// newIncremental plans, and asks nothing of the data yet.
func (m *materialization) newIncremental(ctx context.Context, session *dbadapter.Session) (*incremental, error) {
	able, err := session.Abilities(ctx)
	if err != nil {
		return nil, err
	}
	isMigrated, err := session.CanKeep(ctx, private.Token{})
	if err != nil {
		return nil, err
	}
	if !isMigrated { // as it may not be in a dry run
		return nil, &plan.Recompute{Reason: "this is the first incremental run"}
	}
	if m.options.Via == viaRecursive {
		return nil, &plan.Recompute{Reason: "--via recursive keeps no tables"}
	}
	n := &incremental{materialization: m, session: session, program: datalog.ForTables(m.compiled)}
	n.planning = plan.Options{
		Engine: m.valueEngine(), Reserved: m.binding.Reserved(), Cluster: able.Cluster, Database: &database{ctx: ctx, session: session},
	}
	n.upkeep, err = plan.NewUpkeep(n.program, n.planning)
	return n, err
}

// start takes the target and a snapshot, and finds what has changed.
func (n *incremental) start(ctx context.Context) (map[*catalog.Table]plan.Change, error) {
	n.cautionSpellings(n.compiled, forMaterialize)
	n.tables, _ = n.resultTables(n.goals, n.upkeep.Program)
	job := capture.Job{Target: n.run.Target, Sources: n.upkeep.Sources(), Results: n.tables, Triggers: n.Triggers}
	if err := n.installTriggers(ctx, job); err != nil {
		return nil, err
	}
	var err error
	if n.target, err = n.session.Start(ctx, &n.run); err != nil {
		return nil, err
	}
	for _, source := range job.Sources {
		if err := n.session.Stage(ctx, n.binding.Files(source.Table)); err != nil {
			return nil, err
		}
	}
	if err := n.reserve(); err != nil {
		return nil, err
	}
	if n.keeper, err = n.target.Keeper(ctx, job, n.basis(job.Sources)); err != nil {
		return nil, err
	}
	n.options.progress(Progress{Stage: "finding the changes", Done: 1, Total: 1})
	changes, compared, err := n.keeper.Changes(ctx)
	for _, reason := range slices.Sorted(maps.Keys(compared)) {
		n.options.note(wording.Printable("comparing " + wording.List(compared[reason]) + ": " + reason))
	}
	return changes, err
}

func (n *incremental) installTriggers(ctx context.Context, job capture.Job) error {
	if !n.Triggers || n.DryRun {
		return nil
	}
	bypassable, err := n.session.InstallTriggers(ctx, job)
	if bypassable != nil {
		n.options.note(wording.Printable("the role does not own " + wording.List(bypassable) +
			", so writes under session_replication_role = replica are not logged: after those, run once without --triggers"))
	}
	return err
}

func (n *incremental) reserve() error {
	isNew, err := n.target.Claim(n.tables)
	if err == nil {
		n.upkeep.Reserve(n.run.Target, n.tables, isNew)
	}
	return err
}

func (n *incremental) basis(sources []plan.Source) capture.Basis {
	var columns []string
	for _, source := range sources {
		columns = append(columns, string(capture.IDOf(source)))
	}
	return capture.Basis{
		Release: saved.Release(), Rules: n.rules.Hash(), Mappings: n.sources().MappingsHash,
		Columns: capture.Digest(columns...), Plan: n.upkeep.Fingerprint(),
	}
}

func (n *incremental) evaluation() *evaluation {
	return &evaluation{planning: planning{choice{way: inTables}, n.upkeep.Planner}, session: n.session, dialect: n.dialect}
}

// update applies the changes. It returns a *plan.Recompute, and has written nothing, if to start again is better.
func (n *incremental) update(ctx context.Context, changes map[*catalog.Table]plan.Change) (violations []row, err error) {
	v := n.evaluation()
	outcome, err := n.keeper.Update(ctx, n.upkeep, changes, n.runner(ctx, v, "updating"))
	if err != nil {
		return nil, err
	}
	for _, note := range outcome.Notes {
		n.options.note(note)
	}
	if violations, err := n.settle(ctx, v); violations != nil || err != nil {
		return violations, err
	}
	if n.run.Changes, err = n.keeper.Updated(ctx, outcome); err != nil || n.DryRun {
		return nil, err
	}
	if err := v.cleanUp(ctx); err != nil {
		return nil, err
	}
	if n.Index {
		if err := n.target.Tune(ctx, publication.Options{Index: true}); err != nil {
			return nil, err
		}
	}
	return nil, n.commit(ctx, nil)
}

// recompute does as a plain run does, and keeps what an update needs.
func (n *incremental) recompute(ctx context.Context, reason string) (violations []row, err error) {
	if n.keeper.Distrust() == "" { // the plan is a new one
		if err := n.reserve(); err != nil {
			return nil, err
		}
	}
	sources, err := n.checkSources(ctx, n.target, n.tables)
	if err != nil {
		return nil, err
	}
	n.recomputes(reason)
	if err := n.keeper.Clear(ctx); err != nil {
		return nil, err
	}
	if err := n.session.Exec(ctx, sqlgen.Prepare(n.dialect, n.run.Target)...); err != nil {
		return nil, err
	}
	v := n.evaluation()
	if err := n.upkeep.Execute(n.runner(ctx, v, "computing")); err != nil {
		return nil, err
	}
	if violations, err := n.settle(ctx, v); violations != nil || err != nil {
		return violations, err
	}
	if n.run.Changes, err = n.write(ctx, v, n.target); err != nil || n.DryRun {
		return nil, err
	}
	if err := n.upkeep.Keep(n.runner(ctx, v, "indexing")); err != nil {
		return nil, err
	}
	if err := n.finish(ctx, v, n.target, sources); err != nil {
		return nil, err
	}
	_, holdings := n.resultTables(n.goals, n.upkeep.Program)
	return nil, n.commit(ctx, holdings)
}

// runner is the evaluation's, but makes no index that is there from before.
func (n *incremental) runner(ctx context.Context, v *evaluation, stage string) plan.Runner {
	run := v.runner(ctx, n.observer(stage))
	return func(step plan.Step, at plan.Position) (int64, error) {
		if index, isIndex := step.(*plan.Index); isIndex {
			if exists, err := n.keeper.HasIndex(ctx, index); exists || err != nil {
				return 0, err
			}
		}
		return run(step, at)
	}
}

func (n *incremental) commit(ctx context.Context, holdings []dbadapter.Holding) error {
	if err := n.keeper.Save(ctx, &n.run, n.upkeep.Memo()); err != nil {
		return err
	}
	return n.target.Succeed(ctx, &n.run, holdings)
}
