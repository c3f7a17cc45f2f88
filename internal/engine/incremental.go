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
	"github.com/rewritesql/rewrite-sql/internal/lineage"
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
	planning plan.Options
	target   *dbadapter.Target

	// The rest belongs to the latest attempt. There are several only if names come to merge.
	program *datalog.Program
	upkeep  *plan.Upkeep
	job     capture.Job
	keeper  keeper
	// outcome is set if the results were updated, and lineage if they were computed.
	outcome *plan.Outcome
	lineage lineage.Record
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

// keptMergings leaves out the mergings that the last run has found not to suit the data.
func (m *materialization) keptMergings(ctx context.Context, all []datalog.Merging) ([]datalog.Merging, error) {
	if len(all) == 1 {
		return all, nil
	}
	err := m.db.Read(ctx, func(s *dbadapter.Session) (err error) {
		m.merging.Failed, err = s.FailedMergings(ctx, m.run.Target, m.given.Hash(), private.Token{})
		return err
	})
	m.merging.Failed = min(m.merging.Failed, len(all)-1)
	return all[m.merging.Failed:], err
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
	if err := n.installTriggers(ctx); err != nil {
		return nil, err
	}
	if n.target, err = m.take(ctx, session); err != nil {
		return nil, err
	}
	v, err := m.byMergings(ctx, session, m.programs, func(compiled *datalog.Program) (*evaluation, error) { return n.attempt(ctx, compiled) })
	if err != nil {
		return nil, err
	}
	if violations, err := m.conclude(v); violations != nil || err != nil {
		return violations, err
	}
	if n.outcome != nil {
		return nil, n.publishUpdate(ctx, v)
	}
	return nil, n.publishComputed(ctx, v)
}

// recomputes tells the user and the history why an incremental run computes everything.
func (m *materialization) recomputes(reason string) {
	if m.recomputed != "" {
		return
	}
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
	planning := m.withSettings(plan.Options{Cluster: able.Cluster, Database: &database{ctx: ctx, session: session}})
	n := &incremental{materialization: m, session: session, planning: planning}
	return n, n.plan(m.compiled)
}

// plan starts from nothing, for a compiled program.
func (n *incremental) plan(compiled *datalog.Program) (err error) {
	if n.upkeep, err = plan.NewUpkeep(datalog.ForTables(compiled), n.planning); err != nil {
		return err
	}
	results, _ := n.resultTables(n.goals, n.upkeep.Program)
	n.program, n.job = compiled, capture.Job{Target: n.run.Target, Sources: n.upkeep.Sources(), Results: results, Triggers: n.Triggers}
	return nil
}

// attempt brings the relations of a compiled program up to date, and settles them.
func (n *incremental) attempt(ctx context.Context, compiled *datalog.Program) (*evaluation, error) {
	if n.keeper != nil {
		if err := n.plan(compiled); err != nil {
			return nil, err
		}
	}
	err := n.updateOrCompute(ctx)
	v := n.evaluation()
	if err == nil {
		err = v.settle(ctx)
	}
	if errors.Is(err, plan.ErrUnmerged) {
		n.merging.Failed++
	}
	n.merging.Widened += len(v.narrow)
	return v, err
}

func (n *incremental) updateOrCompute(ctx context.Context) error {
	n.outcome = nil
	changes, err := n.findChanges(ctx)
	if err != nil {
		return err
	}
	if n.keeper.Distrust() != "" {
		return n.recompute(ctx, n.keeper.Distrust())
	}
	outcome, err := n.keeper.Update(ctx, n.upkeep, changes, n.runner(ctx, n.evaluation(), "updating"))
	needed, mustRecompute := errors.AsType[*plan.Recompute](err)
	if !mustRecompute {
		n.outcome = &outcome
		return err
	}
	if err := n.plan(n.program); err != nil {
		return err
	}
	if err := n.reserve(); err != nil {
		return err
	}
	return n.recompute(ctx, needed.Reason)
}

func (n *incremental) findChanges(ctx context.Context) (map[*catalog.Table]plan.Change, error) {
	n.cautionSpellings(n.program, forMaterialize)
	if err := n.stage(ctx, n.session, n.upkeep.Program); err != nil {
		return nil, err
	}
	if err := n.reserve(); err != nil {
		return nil, err
	}
	var err error
	if n.keeper, err = n.target.Keeper(ctx, n.job, n.basis()); err != nil {
		return nil, err
	}
	n.options.progress(Progress{Stage: "finding the changes", Done: 1, Total: 1})
	changes, compared, err := n.keeper.Changes(ctx)
	for _, reason := range slices.Sorted(maps.Keys(compared)) {
		n.options.note(wording.Printable("comparing " + wording.List(compared[reason]) + ": " + reason))
	}
	return changes, err
}

func (n *incremental) installTriggers(ctx context.Context) error {
	if !n.Triggers || n.DryRun {
		return nil
	}
	bypassable, err := n.session.InstallTriggers(ctx, n.job)
	if bypassable != nil {
		n.options.note(wording.Printable("the role does not own " + wording.List(bypassable) +
			", so writes under session_replication_role = replica are not logged: after those, run once without --triggers"))
	}
	return err
}

func (n *incremental) reserve() error {
	isNew, err := n.target.Claim(n.job.Results)
	if err == nil {
		n.upkeep.Reserve(n.run.Target, n.job.Results, isNew)
	}
	return err
}

func (n *incremental) basis() capture.Basis {
	var columns []string
	for _, source := range n.job.Sources {
		columns = append(columns, string(capture.IDOf(source)))
	}
	return capture.Basis{
		Release: saved.Release(), Rules: n.rules.Hash(), Mappings: n.sources().MappingsHash,
		Merging: n.merging, Columns: capture.Digest(columns...), Plan: n.upkeep.Fingerprint(),
	}
}

func (n *incremental) evaluation() *evaluation {
	return &evaluation{planning: planning{choice{way: inTables}, n.upkeep.Planner}, session: n.session, dialect: n.dialect}
}

func (n *incremental) publishUpdate(ctx context.Context, v *evaluation) (err error) {
	for _, note := range n.outcome.Notes {
		n.options.note(note)
	}
	if n.run.Changes, err = n.keeper.Updated(ctx, *n.outcome); err != nil || n.DryRun {
		return err
	}
	if err := v.cleanUp(ctx); err != nil {
		return err
	}
	if n.Index {
		if err := n.target.IndexAndAnalyze(ctx, publication.Options{Index: true}); err != nil {
			return err
		}
	}
	return n.commit(ctx, nil)
}

// recompute computes as a plain run does, but into tables that last.
func (n *incremental) recompute(ctx context.Context, reason string) (err error) {
	if n.lineage, err = n.checkSources(ctx, n.target, n.job.Results); err != nil {
		return err
	}
	n.recomputes(reason)
	if err := n.keeper.Clear(ctx); err != nil {
		return err
	}
	if err := n.session.Exec(ctx, sqlgen.Prepare(n.dialect, n.run.Target)...); err != nil {
		return err
	}
	return n.upkeep.Execute(n.runner(ctx, n.evaluation(), "computing"))
}

// publishComputed writes as a plain run does, and keeps what an update needs.
func (n *incremental) publishComputed(ctx context.Context, v *evaluation) (err error) {
	if n.run.Changes, err = n.write(ctx, v, n.target); err != nil || n.DryRun {
		return err
	}
	if err := n.upkeep.Keep(n.runner(ctx, v, "indexing")); err != nil {
		return err
	}
	if err := n.finish(ctx, v, n.target, n.lineage); err != nil {
		return err
	}
	_, holdings := n.resultTables(n.goals, n.upkeep.Program)
	return n.commit(ctx, holdings)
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
