package dbadapter

import (
	"context"
	"strconv"
	"strings"
	"time"
)

// History returns a target's latest runs, newest first, and with them the last that succeeded.
// It changes nothing.
func (s *Session) History(ctx context.Context, target string, most int) ([]Run, error) {
	if version, err := s.format(ctx); version == 0 {
		return nil, err
	}
	times := "started_at, finished_at"
	if s.db.postgres {
		times = "to_json(started_at) #>> '{}', to_json(finished_at) #>> '{}'"
	}
	own := " FROM " + s.db.book("runs") + " WHERE " + s.is("target", target)
	rows, err := texts(ctx, s, "SELECT id, holder, outcome, message, rules_hash, complete, "+times+own+
		" AND (id IN (SELECT id"+own+" ORDER BY id DESC LIMIT "+strconv.Itoa(most)+") OR id = (SELECT max(id)"+own+" AND "+s.is("outcome", Succeeded)+"))"+
		" ORDER BY id DESC")
	if err != nil {
		return nil, err
	}
	runs := make([]Run, len(rows))
	for i, row := range rows {
		run := Run{ID: int64(number(row[0])), Target: target, Holder: row[1], Outcome: row[2], Message: row[3], RulesHash: row[4], Complete: row[5] == "true"}
		run.Started, _ = time.Parse(time.RFC3339Nano, row[6])
		run.Finished, _ = time.Parse(time.RFC3339Nano, row[7]) // it is the zero time while there is none
		changes, err := texts(ctx, s, "SELECT relation, rows_added, rows_removed FROM "+s.db.book("changes")+" WHERE run_id = "+row[0]+" ORDER BY relation")
		if err != nil {
			return nil, err
		}
		for _, c := range changes {
			run.Changes = append(run.Changes, Change{c[0], int64(number(c[1])), int64(number(c[2]))})
		}
		if run.Outcome == Running && !s.isHeld(ctx, target) {
			run.Outcome = Interrupted
		}
		runs[i] = run
	}
	return runs, nil
}

// isHeld reports whether a run may still be going. In doubt, it may.
func (s *Session) isHeld(ctx context.Context, target string) bool {
	if s.db.postgres {
		class, id, _ := strings.Cut(lockKey(target), ", ")
		rows, err := texts(ctx, s, `SELECT 1 FROM pg_locks AS l JOIN pg_database AS d ON d.oid = l.database
			WHERE l.locktype = 'advisory' AND d.datname = current_database() AND l.classid = `+class+" AND l.objid = "+id)
		return err != nil || len(rows) > 0
	}
	defer s.rollback()
	return s.beginWriting(ctx, target, false) != nil
}

// Holdings returns which of a target's tables holds which predicate.
func (s *Session) Holdings(ctx context.Context, target string) ([]Holding, error) {
	if version, err := s.format(ctx); version == 0 {
		return nil, err
	}
	rows, err := texts(ctx, s, "SELECT relation, predicate FROM "+s.db.book("predicates")+" WHERE "+s.is("target", target)+" ORDER BY relation, predicate")
	holdings := make([]Holding, len(rows))
	for i, row := range rows {
		holdings[i] = Holding{row[0], row[1]}
	}
	return holdings, err
}
