package dbadapter

import (
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/capture"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
)

// Changes finds how each source has changed since the last run, and leaves out those that have not. It
// also says, by reason, which sources are compared though triggers were asked for.
func (k *keeper) Changes(ctx context.Context) (changes map[*catalog.Table]plan.Change, compared map[string][]string, err error) {
	if k.logs, err = k.readyLogs(ctx); err != nil {
		return nil, nil, err
	}
	changes, compared = map[*catalog.Table]plan.Change{}, map[string][]string{}
	for _, log := range k.logs {
		table, id := log.source.Table, capture.IDOf(log.source)
		mark, err := k.mark(ctx, log)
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
			changes[table] = plan.Change{}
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
func (k *keeper) mark(ctx context.Context, log *changeLog) (capture.Mark, error) {
	if log.isIntact {
		return capture.Mark{Epoch: log.epoch}, nil
	}
	if log.source.Table.Computed {
		return capture.Mark{}, nil
	}
	checksum, err := k.checksumOf(ctx, log.source, log.source.Table.SQL)
	return capture.Mark{Checksum: checksum}, err
}

// hasRows also notes a log that is to be emptied.
func (k *keeper) hasRows(ctx context.Context, log *changeLog) (bool, error) {
	if !log.isIntact {
		return false, nil
	}
	if rows, err := texts(ctx, k.session, "SELECT 1 FROM "+log.table+" LIMIT 1"); len(rows) == 0 {
		return false, err
	}
	var err error
	k.read[log], err = k.checksumOf(ctx, log.source, "("+log.rows+")")
	return true, err
}

// emptyLogs empties those that were read. A user's trigger or foreign key on a result may have written
// to a source since, within this run. The next run then compares that source.
func (k *keeper) emptyLogs(ctx context.Context) error {
	for log, before := range k.read {
		after, err := k.checksumOf(ctx, log.source, "("+log.rows+")")
		if err != nil {
			return err
		}
		if after != before || after == "" {
			delete(k.marks, capture.IDOf(log.source))
		}
		if err := k.session.execAll(ctx, "DELETE FROM "+log.table); err != nil {
			return err
		}
	}
	return nil
}

// checksumOf returns that of rows which have a source's columns, or nothing if those can have none.
func (k *keeper) checksumOf(ctx context.Context, source plan.Source, rows string) (string, error) {
	checksum := k.session.checksum(capture.ColumnNames(source))
	if checksum == "" {
		return "", nil
	}
	sums, err := firstCells(ctx, k.session, "SELECT "+checksum+" FROM "+rows+" AS t")
	if err != nil {
		return "", err
	}
	return sums[0], nil
}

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
