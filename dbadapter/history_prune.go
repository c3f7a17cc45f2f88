package dbadapter

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/private"
)

// processStart tells our runs from those of an earlier process with the same number and host.
var processStart = time.Now()

// needlessRuns lists runs of one process. It takes the table of runs, that of changes, a condition for the
// target, one for the process, and whether the process is being stopped.
const needlessRuns = `
	WITH own AS (SELECT * FROM %[1]s WHERE %[3]s AND %[4]s), latest AS (SELECT * FROM own ORDER BY id DESC LIMIT 1)
	SELECT own.id FROM own, latest
	WHERE own.id <> (SELECT coalesce(max(id), 0) FROM %[1]s WHERE %[3]s AND outcome = 'succeeded') AND CASE
		WHEN own.id = latest.id THEN %[5]t AND own.outcome = 'interrupted'
		WHEN own.id NOT IN (SELECT id FROM own ORDER BY id DESC LIMIT 100) THEN TRUE
		WHEN own.outcome = 'succeeded' THEN NOT EXISTS (SELECT 1 FROM %[2]s WHERE run_id = own.id AND rows_added + rows_removed > 0)
		ELSE own.outcome = latest.outcome AND own.message = latest.message END`

// Prune keeps frequent runs from swelling the history. Of this process's runs into a target, it deletes those
// that changed nothing or failed as the latest did, all but the newest 100, and one that was cancelled just
// now. The last that succeeded stays.
func (db *DB) Prune(ctx context.Context, target string, _ private.Token) error {
	isStopping := errors.Is(context.Cause(ctx), context.Canceled)
	return db.tidy(func(ctx context.Context, s *Session) error {
		runs := db.historyTable("runs")
		own := s.is("holder", holder()) + " AND started_at >= " + s.timestamp(processStart)
		ids, err := firstCells(ctx, s, fmt.Sprintf(needlessRuns, runs, db.historyTable("changes"), s.is("target", target), own, isStopping))
		if len(ids) == 0 {
			return err
		}
		return s.briefly(ctx, target, grace, func() error {
			for _, id := range ids {
				if err := s.execAll(ctx, s.deleteChanges("id = "+id), "DELETE FROM "+runs+" WHERE id = "+id); err != nil {
					return err
				}
			}
			return nil
		})
	})
}

// tidy does some work after a run, even one that was cancelled. It waits for no lock for long.
func (db *DB) tidy(work func(context.Context, *Session) error) error {
	ctx, cancel := cleanupContext()
	defer cancel()
	impatient := *db
	impatient.waits = false
	s, err := impatient.Session(ctx)
	if err != nil {
		return err
	}
	defer s.Close()
	if canKeep, err := s.CanKeep(ctx, private.Token{}); !canKeep {
		return err
	}
	return work(ctx, s)
}
