package engine

import (
	"cmp"
	"context"
	"fmt"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lineage"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/publication"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// publish computes the results and writes them, in one transaction, unless there are violations.
func (m *materialization) publish(ctx context.Context, session *dbadapter.Session) (violations []row, err error) {
	target, err := m.take(ctx, session)
	if err != nil {
		return nil, err
	}
	var holdings []dbadapter.Holding
	var sources lineage.Record
	v, err := m.byMergings(ctx, session, m.programs, func(compiled *datalog.Program) (*evaluation, error) {
		v, err := m.newEvaluation(ctx, session, compiled, forMaterialize)
		if err != nil {
			return nil, err
		}
		var tables []plan.Result
		tables, holdings = m.resultTables(m.goals, v.planner.Program)
		if sources, err = m.compute(ctx, v, target, tables); err != nil {
			return nil, err
		}
		return v, v.settle(ctx)
	})
	if err != nil {
		return nil, err
	}
	if violations, err := m.conclude(v); violations != nil || err != nil {
		return violations, err
	}
	if m.run.Changes, err = m.write(ctx, v, target); err != nil || m.DryRun {
		return nil, err
	}
	hadUpkeep, err := target.DropKept(ctx, private.Token{})
	if err != nil {
		return nil, err
	}
	if hadUpkeep {
		m.options.note("this run is not incremental, so it removes the tables and triggers that such runs kept")
	}
	if err := m.finish(ctx, v, target, sources); err != nil {
		return nil, err
	}
	return nil, target.Succeed(ctx, &m.run, holdings)
}

// compute claims the result tables, fills those that are new, and returns what to remember of the sources.
func (m *materialization) compute(ctx context.Context, v *evaluation, target *dbadapter.Target, tables []plan.Result) (lineage.Record, error) {
	isNew, err := target.Claim(tables)
	if err != nil {
		return lineage.Record{}, err
	}
	sources, err := m.checkSources(ctx, target, tables)
	if err != nil {
		return sources, err
	}
	if err := v.session.Exec(ctx, sqlgen.Prepare(v.dialect, m.run.Target)...); err != nil {
		return sources, err
	}
	v.planner.Reserve(m.run.Target, tables, isNew)
	return sources, v.compute(ctx, m.observer("computing"))
}

// checkSources compares what the run reads with what the last one did, and returns what to remember.
func (m *materialization) checkSources(ctx context.Context, target *dbadapter.Target, tables []plan.Result) (lineage.Record, error) {
	now := m.sources()
	now.Partial = m.options.Only != nil
	last, err := target.Lineage(ctx, m.theory, private.Token{})
	if err != nil || m.Rebind || target.IsEmpty(private.Token{}) {
		return now.After(last), err
	}
	differences := now.Differences(last)
	if differences == nil && last.MappingsHash == "" {
		differences, err = target.LayoutDifferences(ctx, now, m.given.Hash(), tables)
	}
	return now.After(last), cmp.Or(err, lineage.Refusal(differences))
}

// write brings each result table up to date.
func (m *materialization) write(ctx context.Context, v *evaluation, target *dbadapter.Target) ([]dbadapter.Change, error) {
	var publications []sqlgen.Publication
	for _, p := range v.planner.Publications() {
		publications = append(publications, sqlgen.Publish(v.dialect, p))
	}
	if err := v.planner.Err(); err != nil {
		return nil, err
	}
	dropOthers := m.options.Only == nil
	changes, err := target.Publish(ctx, publications, dropOthers, m.observer("publishing"))
	hasNoRules := len(m.written) == 0 && len(m.goals) == 0
	if err == nil && hasNoRules && len(changes) > 0 { // most likely a file that was cut short
		return nil, fmt.Errorf("the rule files hold no rule, so every table of %s would be dropped: nothing was changed", m.run.Target)
	}
	return changes, err
}

// finish drops the work tables, stores what the next run needs, and makes the indexes.
func (m *materialization) finish(ctx context.Context, v *evaluation, target *dbadapter.Target, sources lineage.Record) error {
	if err := v.cleanUp(ctx); err != nil {
		return err
	}
	if m.unsaved != nil {
		if err := target.Store(ctx, m.key, m.unsaved()); err != nil {
			return err
		}
	}
	if err := target.StoreLineage(ctx, sources); err != nil {
		return err
	}
	return target.IndexAndAnalyze(ctx, publication.Options{Index: m.Index})
}
