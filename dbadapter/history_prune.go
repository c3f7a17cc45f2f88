package dbadapter

import (
	"context"
	"fmt"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/private"
)

// processStart tells our runs from those of an earlier process with the same number and host.
var processStart = time.Now()

// mostRepeatedRuns is how many runs of one process Prune leaves.
const mostRepeatedRuns = 100

// Prune keeps frequent runs from swelling the history. Of this process's earlier runs into a target, it deletes
// those that changed nothing or failed as the latest did, and all but the newest. The last that succeeded stays.
func (s *Session) Prune(ctx context.Context, latest *Run, _ private.Token) error {
	runs, changes := s.db.historyTable("runs"), s.db.historyTable("changes")
	own := s.is("target", latest.Target) + " AND " + s.is("holder", holder()) + " AND started_at >= " + s.timestamp(processStart)
	isIdle := fmt.Sprintf("%s AND message = '' AND id NOT IN (SELECT run_id FROM %s WHERE run_id IN (SELECT id FROM %s WHERE %s) AND rows_added + rows_removed > 0)",
		s.is("outcome", Succeeded), changes, runs, own)
	isRepeat := s.is("outcome", latest.Outcome) + " AND outcome <> '" + Succeeded + "' AND " + s.is("message", s.storable(latest.Message))
	isOld := fmt.Sprintf("id NOT IN (SELECT id FROM %s WHERE %s ORDER BY id DESC LIMIT %d)", runs, own, mostRepeatedRuns)
	published := fmt.Sprintf("(SELECT coalesce(max(id), 0) FROM %s WHERE %s AND %s)", runs, s.is("target", latest.Target), s.is("outcome", Succeeded))
	unwanted := fmt.Sprintf("%s AND id < %d AND id <> %s AND (%s OR %s OR %s)", own, latest.ID, published, isIdle, isRepeat, isOld)
	return s.briefly(ctx, latest.Target, grace, func() error {
		ids, err := firstCells(ctx, s, "SELECT id FROM "+runs+" WHERE "+unwanted)
		for _, id := range ids {
			if err := s.execAll(ctx, s.deleteChanges("id = "+id), "DELETE FROM "+runs+" WHERE id = "+id); err != nil {
				return err
			}
		}
		return err
	})
}
