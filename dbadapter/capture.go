package dbadapter

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/rewritesql/rewrite-sql/internal/capture"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// changeLog is the table to which a source's triggers write.
type changeLog struct {
	source plan.Source
	table  string
	// obstacle says why the source can have no log. The fields below are then zero.
	obstacle string
	// install makes the log and the triggers, and isIntact is set if they are as that leaves them.
	install  []string
	isIntact bool
	// epoch changes with anything that may have got past the triggers.
	epoch string
	// rows is a query for the changes, as plan.Change has them.
	rows string
	// missesReplicas is set if a writer can turn the triggers off by session_replication_role.
	missesReplicas bool
}

// listed returns a list of columns, each with a prefix, and then one more item.
func listed(prefix string, columns []string, last string) string {
	var list strings.Builder
	for _, column := range columns {
		list.WriteString(prefix + sqlgen.Identifier(column) + ", ")
	}
	return list.String() + last
}

// isFile reports whether a source is the temporary table of a CSV file.
func isFile(source plan.Source) bool {
	return strings.HasPrefix(source.Table.SQL, "pg_temp.") || strings.HasPrefix(source.Table.SQL, "temp.")
}

// logs returns one for each source. A log with a notice has missed a change, and is not intact.
func (s *Session) logs(ctx context.Context, job capture.Job) ([]*changeLog, error) {
	var tables []plan.Source
	var others []*changeLog
	for _, source := range job.Sources {
		switch {
		case source.Table.Computed:
			others = append(others, &changeLog{source: source, obstacle: "a view, a query or a foreign table can have no trigger"})
		case isFile(source):
			others = append(others, &changeLog{source: source, obstacle: "a file can have no trigger"})
		default:
			tables = append(tables, source)
		}
	}
	logs, err := s.inspectLogs(ctx, upkeepNamesOf(job.Target), tables)
	if err != nil {
		return nil, err
	}
	noticed, err := s.notices(ctx, job.Target)
	for _, log := range logs {
		log.isIntact = log.isIntact && !slices.Contains(noticed, log.table)
	}
	return append(logs, others...), err
}

// notices lists the tables that have been edited since the target's last incremental run.
func (s *Session) notices(ctx context.Context, target string) ([]string, error) {
	return firstCells(ctx, s, "SELECT DISTINCT relation FROM "+s.db.historyTable("notices")+" WHERE "+s.is("target", target)+" ORDER BY 1")
}

func (log *changeLog) needsInstalling() bool { return log.obstacle == "" && !log.isIntact }

// installLog replaces whatever is left of a log by an empty one.
func (s *Session) installLog(ctx context.Context, target string, log *changeLog) error {
	if err := s.dropKept(ctx, keptObject{kind: keptLog, name: log.table}); err != nil {
		return err
	}
	forget := "DELETE FROM " + s.db.historyTable("notices") + " WHERE " + s.is("target", target) + " AND " + s.is("relation", log.table)
	if err := s.execAll(ctx, append(slices.Clone(log.install), forget)...); err != nil {
		return fmt.Errorf("adding triggers to %s: %w", log.source.Table.Name, err)
	}
	return s.conceal(ctx, []string{log.table})
}

// InstallTriggers gives each source in PostgreSQL its triggers, before the run takes its snapshot, so
// that whatever the snapshot lacks is logged. Each table has a short transaction of its own, as its
// writers must wait. One that is too busy goes without, until the next run. It returns the names of
// the tables whose new triggers session_replication_role can turn off.
func (s *Session) InstallTriggers(ctx context.Context, job capture.Job) (bypassable []string, err error) {
	if !s.db.postgres { // a run shuts writers out, and so adds the triggers itself
		return nil, nil
	}
	if err := s.Begin(ctx); err != nil {
		return nil, err
	}
	logs, err := s.logs(ctx, job)
	s.rollback()
	if err != nil {
		return nil, err
	}
	limit := 2 * grace
	for _, log := range logs {
		if !log.needsInstalling() {
			continue
		}
		switch err := s.briefly(ctx, job.Target, limit, func() error { return s.installLog(ctx, job.Target, log) }); {
		case errors.Is(err, errTableBusy):
			limit = 0
		case err != nil:
			return nil, err
		case log.missesReplicas:
			bypassable = append(bypassable, log.source.Table.Name)
		}
	}
	return bypassable, nil
}

var errTableBusy = errors.New("another transaction is using a table that must be changed; try again, or use --wait")

// briefly commits some work under a target's lock. In PostgreSQL, others queue behind a statement that
// waits for a table. So it waits only a moment, less than it takes to be found in a deadlock, and starts again.
func (s *Session) briefly(ctx context.Context, target string, limit time.Duration, work func() error) error {
	const lockNotAvailable = "55P03"
	for start := time.Now(); ; {
		err := s.hold(ctx, target)
		if err == nil && s.db.postgres {
			err = s.execAll(ctx, "SET LOCAL lock_timeout = '200ms'", "SET LOCAL "+upkeepSetting+" = "+s.dialect.Quote(target))
		}
		if err == nil {
			err = work()
		}
		if err == nil {
			return s.Commit(ctx)
		}
		s.rollback()
		if fault, ok := errors.AsType[*pgconn.PgError](err); !ok || fault.Code != lockNotAvailable {
			return err
		}
		if !s.db.waits && time.Since(start) >= limit {
			return errTableBusy
		}
		select {
		case <-ctx.Done():
			return fmt.Errorf("waiting for a lock: %w", context.Cause(ctx))
		case <-time.After(200 * time.Millisecond):
		}
	}
}

// dropUnusedLogs drops the logs that the history does not list, with their triggers.
func (s *Session) dropUnusedLogs(ctx context.Context, target string) error {
	isUnused, err := s.unusedLogs(ctx, target)
	if err == nil {
		_, err = s.dropKeptIf(ctx, target, isUnused)
	}
	return err
}

func (s *Session) unusedLogs(ctx context.Context, target string) (isUnused func(keptObject) bool, err error) {
	used, err := firstCells(ctx, s, "SELECT log FROM "+s.db.historyTable("captures")+" WHERE "+s.is("target", target))
	return func(o keptObject) bool { return o.kind == keptLog && !slices.Contains(used, o.name) }, err
}

// RemoveUnusedTriggers follows a run in PostgreSQL, whatever its outcome. It removes the triggers that the
// published results do not use. What it cannot remove at once is left for the next run.
func (db *DB) RemoveUnusedTriggers(target string, _ private.Token) error {
	if !db.postgres {
		return nil
	}
	return db.tidy(func(ctx context.Context, s *Session) error {
		isUnused, err := s.unusedLogs(ctx, target)
		if err != nil {
			return err
		}
		objects, err := s.keptObjects(ctx, upkeepNamesOf(target))
		if !slices.ContainsFunc(objects, isUnused) || s.taken(ctx, target) {
			return err
		}
		return s.briefly(ctx, target, grace, func() error { return s.dropUnusedLogs(ctx, target) })
	})
}
