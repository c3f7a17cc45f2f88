package rewritesql

import (
	"context"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/engine"
	"github.com/rewritesql/rewrite-sql/internal/private"
)

// Run is a run of Materialize.
type Run struct {
	// ID is 0 for a dry run.
	ID int64 `json:"id"`
	// Holder says which process ran it, and where.
	Holder   string    `json:"holder"`
	Started  time.Time `json:"started"`
	Finished time.Time `json:"finished,omitzero"`
	// Outcome is "running", "succeeded", "failed", "inconsistent" or "interrupted".
	Outcome string `json:"outcome"`
	// Message says why it failed or recomputed, names the predicates of a run that did not take all, and
	// counts the violations of each constraint that only warns.
	Message string `json:"message,omitempty"`
	// RulesHash is what Rules.Hash returned.
	RulesHash string `json:"rules_hash"`
	// Complete is set unless the run warned that rows may be missing.
	Complete bool     `json:"complete"`
	Changes  []Change `json:"changes"`
	// Recomputed says why an incremental run computed everything. The history has it in Message.
	Recomputed string `json:"recomputed,omitempty"`
	// Timings lists the rules and the writing of each table, slowest first. The history does not keep it.
	Timings []Timing `json:"-"`
}

// Change is what a run did to one table.
type Change struct {
	Relation string `json:"relation"`
	Added    int64  `json:"added"`
	Removed  int64  `json:"removed"`
	// Dropped is set if the rules no longer derive the table, and it is gone.
	Dropped bool `json:"dropped,omitempty"`
}

// Timing is the time that the statements of a rule took.
type Timing struct {
	Rule string
	Took time.Duration
}

func runOf(run engine.Run) Run {
	own := Run{
		ID: run.ID, Holder: run.Holder, Started: run.Started, Finished: run.Finished, Outcome: run.Outcome,
		Message: run.Message, RulesHash: run.RulesHash, Complete: run.Complete, Changes: []Change{},
	}
	for _, c := range run.Changes {
		own.Changes = append(own.Changes, Change{Relation: c.Relation, Added: c.Added, Removed: c.Removed, Dropped: c.IsDropped(private.Token{})})
	}
	return own
}

// Status is the history of a target.
type Status struct {
	// Runs are the latest, newest first, and the last that succeeded if it is older.
	Runs []Run `json:"runs"`
	// Tables says which table holds which predicates.
	Tables map[string][]string `json:"tables"`
	// Missing lists those of the Tables that someone has dropped or renamed.
	Missing []string `json:"missing,omitempty"`
	// Outdated lists those that the last run of all predicates failed to write, and that the runs with
	// Options.Only since then have left out.
	Outdated []string `json:"outdated,omitempty"`
	// MappingsHash is what Options.MappingsHash returned for the last run that succeeded. It is empty
	// if that run did not record it, as none in format 1 did.
	MappingsHash string `json:"mappings_hash,omitempty"`
	// Behind is nil unless the last run that succeeded was incremental.
	Behind *Behind `json:"behind,omitempty"`
}

// Behind says what has changed since the last run that succeeded.
type Behind struct {
	// Logged has the number of entries that wait in the log of each source with triggers.
	Logged map[string]int64 `json:"logged"`
	// Unknown lists the sources that the next run must compare, and those whose log the role cannot read.
	Unknown []string `json:"unknown,omitempty"`
	// Edited lists the results that something else has written to. The next run computes everything again.
	Edited []string `json:"edited,omitempty"`
}

// Published returns the run whose results the tables hold, or nil.
func (s *Status) Published() *Run {
	for i, run := range s.Runs {
		if run.Outcome == engine.Succeeded {
			return &s.Runs[i]
		}
	}
	return nil
}

// Status returns at most so many runs into a target. It changes nothing.
func (db *DB) Status(ctx context.Context, into string, most int) (*Status, error) {
	if err := validateTarget(into); err != nil {
		return nil, err
	}
	found, err := db.opened.Status(ctx, targetOf(into), most)
	if err != nil {
		return nil, err
	}
	status := &Status{
		Runs: []Run{}, Tables: found.Tables, Missing: found.Missing, Outdated: found.Outdated,
		MappingsHash: found.MappingsHash, Behind: (*Behind)(found.Lag),
	}
	for _, run := range found.Runs {
		status.Runs = append(status.Runs, runOf(run))
	}
	return status, nil
}

// RecordFailure enters a run that failed before it could call Materialize, as when Prepare finds no table
// for a mapping, so that Status shows it. It does nothing if the target has had no run, or has one going on.
func (db *DB) RecordFailure(into string, cause error) error {
	if err := validateTarget(into); err != nil || cause == nil {
		return err
	}
	return db.opened.RecordFailure(targetOf(into), cause)
}
