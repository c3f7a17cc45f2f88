package rewritesql

import (
	"context"

	"github.com/rewritesql/rewrite-sql/internal/engine"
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
	// Incremental keeps what it needs between runs, so that the next works in proportion to what has changed.
	// It finds that by comparing each source with what it read before. A run without it removes what was kept.
	Incremental bool
	// Triggers has an Incremental run add triggers to the sources, which log the changes. A run without it removes them.
	Triggers bool
	// Repeated is for a process that makes frequent runs. The history then keeps only its latest 100, and of
	// those that changed nothing, only the last.
	Repeated bool
}

// Materialize brings a table for each derived predicate up to date. It reads one snapshot, writes only
// the rows that changed, and publishes everything or nothing. The run is entered in the history.
// It fails if a predicate has lost its source or would read other columns, unless Rebind is set, and
// if another run holds the target, unless the database is a Waiting one.
func (r *Reasoner) Materialize(ctx context.Context, options MaterializeOptions) (*Run, error) {
	done, err := r.engine.Materialize(ctx, engine.MaterializeOptions(options))
	if err != nil {
		return nil, publicError(err)
	}
	run := runOf(done.Run)
	run.Recomputed = done.Recomputed
	for _, t := range done.Timings {
		run.Timings = append(run.Timings, Timing(t))
	}
	return &run, nil
}

// Script returns a script for psql or sqlite3 that gives the same tables as Materialize. It keeps
// no history, and drops no table.
func (r *Reasoner) Script(ctx context.Context) (string, error) {
	return public(r.engine.Script(ctx))
}
