package dbadapter

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/publication"
)

// History returns a target's latest runs, newest first, and with them the last that succeeded. It
// also says which table holds which predicate. It changes nothing.
func (db *DB) History(ctx context.Context, target string, most int) (runs []Run, holdings []Holding, err error) {
	read := func(s *Session) (err error) {
		if runs, err = s.runs(ctx, target, most); err == nil {
			holdings, err = s.holdings(ctx, target)
		}
		return err
	}
	err = db.Read(ctx, func(s *Session) error {
		if err := read(s); err != nil || len(runs) == 0 || runs[0].Outcome != Running {
			return err
		}
		s.rollback()
		if s.taken(ctx, target) {
			return nil
		}
		// The run is over. Unless it ended just now, it was killed.
		over := runs[0].ID
		if err := s.Begin(ctx); err != nil {
			return err
		}
		if err := read(s); err != nil {
			return err
		}
		if len(runs) > 0 && runs[0].ID == over && runs[0].Outcome == Running {
			runs[0].Outcome = Interrupted
		}
		return nil
	})
	return runs, holdings, err
}

func (s *Session) runs(ctx context.Context, target string, most int) ([]Run, error) {
	version, err := s.format(ctx)
	if version == 0 {
		return nil, err
	}
	times := "started_at, finished_at"
	if s.db.postgres {
		times = "to_json(started_at) #>> '{}', to_json(finished_at) #>> '{}'"
	}
	own := " FROM " + s.db.historyTable("runs") + " WHERE " + s.is("target", target)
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
		if run.Outcome == Succeeded {
			if run.Changes, err = s.changes(ctx, row[0], version); err != nil {
				return nil, err
			}
		}
		runs[i] = run
	}
	return runs, nil
}

func (s *Session) changes(ctx context.Context, runID string, version int) ([]Change, error) {
	dropped := "0"
	if version >= formatWithSources {
		dropped = "(SELECT count(*) FROM " + s.db.historyTable("drops") + " AS d WHERE d.run_id = c.run_id AND d.relation = c.relation)"
	}
	rows, err := texts(ctx, s, "SELECT relation, rows_added, rows_removed, "+dropped+
		" FROM "+s.db.historyTable("changes")+" AS c WHERE run_id = "+runID+" ORDER BY relation")
	var changes []Change
	for _, row := range rows {
		changes = append(changes, Change{Relation: row[0], Added: int64(number(row[1])), Removed: int64(number(row[2])), dropped: row[3] != "0"})
	}
	return changes, err
}

// State compares a target's tables with its history. It changes nothing.
func (s *Session) State(ctx context.Context, target string, _ private.Token) (publication.State, error) {
	var state publication.State
	holdings, err := s.holdings(ctx, target)
	if err != nil {
		return state, err
	}
	objects, err := s.objects(ctx, target)
	if err != nil {
		return state, err
	}
	present := map[string]bool{}
	for _, o := range objects {
		present[o.name] = o.ours && o.sort == tableSort
	}
	for _, h := range holdings {
		if !present[h.Relation] {
			state.Missing = append(state.Missing, h.Relation)
		}
	}
	state.Missing = slices.Compact(state.Missing)
	if holdings != nil {
		if state.Outdated, err = s.outdated(ctx, target); err != nil {
			return state, err
		}
	}
	state.MappingsHash, err = s.mappingsHash(ctx, target)
	return state, err
}

// outdated lists no table unless a run has succeeded since the last that took all predicates, and that one failed.
func (s *Session) outdated(ctx context.Context, target string) ([]string, error) {
	table := s.db.historyTable
	return firstCells(ctx, s, fmt.Sprintf(`
		WITH own AS (SELECT * FROM %[1]s WHERE %[4]s),
			whole AS (SELECT * FROM own WHERE outcome <> 'running' AND message NOT LIKE '%[5]s%%' ORDER BY id DESC LIMIT 1),
			later AS (SELECT own.id FROM own, whole WHERE own.id > whole.id AND own.outcome = 'succeeded' AND whole.outcome <> 'succeeded')
		SELECT relation FROM %[2]s WHERE %[4]s AND EXISTS (SELECT 1 FROM later)
		EXCEPT SELECT relation FROM %[3]s WHERE run_id IN (SELECT id FROM later) ORDER BY 1`,
		table("runs"), table("predicates"), table("changes"), s.is("target", target), onlySome))
}

func (s *Session) holdings(ctx context.Context, target string) ([]Holding, error) {
	if version, err := s.format(ctx); version == 0 {
		return nil, err
	}
	rows, err := texts(ctx, s, "SELECT relation, predicate FROM "+s.db.historyTable("predicates")+" WHERE "+s.is("target", target)+" ORDER BY relation, predicate")
	holdings := make([]Holding, len(rows))
	for i, row := range rows {
		holdings[i] = Holding{row[0], row[1]}
	}
	return holdings, err
}
