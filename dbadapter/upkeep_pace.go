package dbadapter

import (
	"context"

	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// pace suits SQLite to the size of an update, as that shows. A small one comes back to few pages, and
// takes a third less time if it reuses a small cache. A large one needs the whole cache, and takes a
// fifth less without the guards, which fire for each row.
type pace struct {
	*keeper
	// cacheSize is the connection's own while the cache is small, and otherwise empty.
	cacheSize string
	written   int64
	// guards has the statements that put back those that were dropped.
	guards []string
}

func (k *keeper) newPace(ctx context.Context) (*pace, error) {
	if k.session.db.postgres {
		return &pace{keeper: k}, nil
	}
	sizes, err := firstCells(ctx, k.session, "PRAGMA main.cache_size")
	if err != nil {
		return nil, err
	}
	return &pace{keeper: k, cacheSize: sizes[0]}, k.session.execAll(ctx, "PRAGMA main.cache_size = -4000")
}

// watch counts the rows that the steps write. All rows go through a work table before they reach a guard.
func (p *pace) watch(ctx context.Context, run plan.Runner) plan.Runner {
	const large = 100_000
	return func(step plan.Step, at plan.Position) (int64, error) {
		written, err := run(step, at)
		if _, isInsert := step.(*plan.Insert); isInsert {
			p.written += written
		}
		if err == nil && p.cacheSize != "" && p.written > large {
			p.restoreCache()
			err = p.dropGuards(ctx)
		}
		return written, err
	}
}

func (p *pace) restoreCache() {
	if p.cacheSize != "" {
		ctx, cancel := cleanupContext()
		defer cancel()
		_ = p.session.execAll(ctx, "PRAGMA main.cache_size = "+p.cacheSize) // at worst, it stays small
		p.cacheSize = ""
	}
}

// dropGuards leaves those of the logs: an epoch shows when they were made.
func (p *pace) dropGuards(ctx context.Context) error {
	rows, err := texts(ctx, p.session, `SELECT name, sql FROM main.sqlite_master
		WHERE name GLOB 'rewrite_sql_' || ? || '*' AND tbl_name NOT GLOB 'rewrite_sql_' || ? || '*'`, p.names.guards(), p.names.logs())
	if err != nil {
		return err
	}
	var drops []string
	for _, row := range rows {
		drops, p.guards = append(drops, "DROP TRIGGER main."+sqlgen.Identifier(row[0])), append(p.guards, row[1])
	}
	return p.session.execAll(ctx, drops...)
}
