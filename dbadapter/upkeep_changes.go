package dbadapter

import (
	"context"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/capture"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
)

// Changes finds how each source has changed since the last run, and leaves out those that have not. It
// also says, by reason, which sources are compared though triggers were asked for.
func (k *keeper) Changes(ctx context.Context) (changes map[*catalog.Table]plan.Change, compared map[string][]string, err error) {
	pace, err := k.newPace(ctx)
	if err != nil {
		return nil, nil, err
	}
	defer pace.restoreCache()
	if k.logs, err = k.readyLogs(ctx); err != nil {
		return nil, nil, err
	}
	changes, compared = map[*catalog.Table]plan.Change{}, map[string][]string{}
	for _, log := range k.logs {
		table, id := log.source.Table, capture.IDOf(log.source)
		mark, size, err := k.mark(ctx, log)
		if err != nil {
			return nil, nil, err
		}
		k.marks[id] = mark
		hasRows, err := k.hasRows(ctx, log)
		if err != nil {
			return nil, nil, err
		}
		isContinued := mark != capture.Mark{} && mark == k.last.Marks[id]
		switch {
		case !isContinued:
			changes[table] = plan.Change{Size: size}
		case hasRows:
			changes[table] = plan.Change{Rows: &plan.Verbatim{SQL: log.rows}}
		}
		if reason := k.whyCompared(log, isContinued); reason != "" {
			compared[reason] = append(compared[reason], table.Name)
		}
	}
	return changes, compared, nil
}

// readyLogs returns one for each source, which is intact only if it is to be used.
func (k *keeper) readyLogs(ctx context.Context) ([]*changeLog, error) {
	s := k.session
	if !k.job.Triggers {
		var logs []*changeLog
		for _, source := range k.job.Sources {
			logs = append(logs, &changeLog{source: source})
		}
		return logs, nil
	}
	logs, err := s.logs(ctx, k.job)
	if err != nil || s.db.postgres || !slices.ContainsFunc(logs, (*changeLog).needsInstalling) {
		return logs, err
	}
	for _, log := range logs {
		if !log.needsInstalling() {
			continue
		}
		if err := s.installLog(ctx, k.job.Target, log); err != nil {
			return nil, err
		}
		delete(k.last.Marks, capture.IDOf(log.source))
	}
	k.needsNewLedger = true
	return s.logs(ctx, k.job)
}

// mark gives a query no checksum: it would be computed twice, and might not give the same rows each time.
// With a checksum comes the number of rows.
func (k *keeper) mark(ctx context.Context, log *changeLog) (_ capture.Mark, size int64, err error) {
	if log.isIntact {
		return capture.Mark{Epoch: log.epoch}, 0, nil
	}
	checksum := k.session.checksum(capture.ColumnNames(log.source))
	if log.source.Table.Computed || checksum == "" {
		return capture.Mark{}, 0, nil
	}
	sums, err := texts(ctx, k.session, "SELECT "+checksum+", count(*) FROM "+log.source.Table.SQL+" AS t")
	if err != nil {
		return capture.Mark{}, 0, err
	}
	size, err = strconv.ParseInt(sums[0][1], 10, 64)
	return capture.Mark{Checksum: sums[0][0]}, size, err
}

// hasRows also notes a log that is to be emptied.
func (k *keeper) hasRows(ctx context.Context, log *changeLog) (bool, error) {
	if !log.isIntact {
		return false, nil
	}
	if rows, err := texts(ctx, k.session, "SELECT 1 FROM "+log.table+" LIMIT 1"); len(rows) == 0 {
		return false, err
	}
	k.emptying = append(k.emptying, "DELETE FROM "+log.table)
	return true, nil
}

// emptyLogs comes once the logs have been read, and before any result is written. A user's trigger or
// foreign key on a result may write to a source, and that is then logged for the next run.
func (k *keeper) emptyLogs(ctx context.Context) error { return k.session.execAll(ctx, k.emptying...) }

func (k *keeper) whyCompared(log *changeLog, isContinued bool) string {
	switch {
	case !k.job.Triggers:
		return ""
	case log.obstacle != "":
		return log.obstacle
	case !log.isIntact:
		return "its triggers are not in place yet"
	case !isContinued && k.distrust == "":
		return "its triggers are new, or something may have got past them, such as TRUNCATE, ALTER or a restore"
	}
	return ""
}
