package engine

import (
	"context"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/capture"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/publication"
)

// Run is a run of Materialize, as the history has it.
type Run = dbadapter.Run

// Succeeded is the outcome of a run that published its results.
const Succeeded = dbadapter.Succeeded

// Status is the history of a target.
type Status struct {
	Runs []Run
	// Tables says which table holds which predicates.
	Tables map[string][]string
	publication.State
	// Lag is nil unless the results are kept up.
	Lag *capture.Lag
}

// Status returns at most so many runs into a target.
func (db *DB) Status(ctx context.Context, target string, most int) (*Status, error) {
	runs, holdings, err := db.adapter.History(ctx, target, max(most, 1))
	if err != nil {
		return nil, err
	}
	status := &Status{Runs: runs, Tables: map[string][]string{}}
	for _, h := range holdings {
		status.Tables[h.Relation] = append(status.Tables[h.Relation], h.Predicate)
	}
	err = db.adapter.Read(ctx, func(s *dbadapter.Session) (err error) {
		if status.State, err = s.State(ctx, target, private.Token{}); err == nil {
			status.Lag, err = s.Lag(ctx, target, private.Token{})
		}
		return err
	})
	return status, err
}

// RecordFailure enters a run that failed before it could call Materialize.
func (db *DB) RecordFailure(target string, cause error) error {
	return db.adapter.EnterFailure(publication.Failure{Target: target, Cause: cause})
}
