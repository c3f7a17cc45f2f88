package dbadapter

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/migrations"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// formatWithSources is the first format with the tables targets, sources and drops.
const formatWithSources = 2

// historyTable returns the name of one of our tables.
func (db *DB) historyTable(name string) string {
	if db.postgres {
		return "rewrite_sql." + name
	}
	return "rewrite_sql_" + name
}

// format returns the version of the history, or 0 if there is none. It refuses a newer one than ours.
func (s *Session) format(ctx context.Context) (int, error) {
	exists := "SELECT 1 FROM main.sqlite_master WHERE name = 'rewrite_sql_version'"
	if s.db.postgres {
		exists = "SELECT 1 FROM pg_tables WHERE schemaname = 'rewrite_sql' AND tablename = 'version'"
	}
	rows, err := texts(ctx, s, exists)
	if len(rows) == 0 {
		return 0, err
	}
	if rows, err = texts(ctx, s, "SELECT max(version_id) FROM "+s.db.historyTable("version")); err != nil {
		return 0, err
	}
	version := number(rows[0][0])
	if version > migrations.Latest {
		return 0, fmt.Errorf("a newer rewrite-sql wrote this database's run history, in format %d; this one reads up to format %d: upgrade it",
			version, migrations.Latest)
	}
	return version, nil
}

// tablesByTarget lists the tables of a format whose rows each name a target. Those of changes name a run.
func tablesByTarget(version int) []string {
	tables := []string{"runs", "predicates", "programs"}
	if version >= formatWithSources {
		tables = append(tables, "targets", "sources", "drops")
	}
	if version >= formatWithUpkeep {
		tables = append(tables, upkeepHistory...)
	}
	return tables
}

// errDamagedHistory is wrapped where a user has dropped some of the history's tables.
var errDamagedHistory = errors.New("the run history has lost a table")

// checkHistory says what to do if a table of the format is missing.
func (s *Session) checkHistory(ctx context.Context, version int) error {
	if version == 0 {
		return nil
	}
	query := "SELECT name FROM main.sqlite_master WHERE type = 'table' AND name GLOB 'rewrite_sql_*'"
	if s.db.postgres {
		query = "SELECT 'rewrite_sql.' || tablename FROM pg_tables WHERE schemaname = 'rewrite_sql'"
	}
	existing, err := firstCells(ctx, s, query)
	if err != nil {
		return err
	}
	wanted := lists.Map(append(tablesByTarget(version), "changes", "version"), s.db.historyTable)
	exists := func(table string) bool { return slices.Contains(existing, table) }
	missing := slices.DeleteFunc(slices.Clone(wanted), exists)
	if len(missing) == 0 {
		return nil
	}
	remedy := "drop " + strings.Join(lists.Filter(wanted, exists), ", ")
	if s.db.postgres {
		remedy = "DROP SCHEMA rewrite_sql CASCADE"
	}
	return fmt.Errorf("%w: %s\n  restore it, or start a new history, which leaves the results as they are: %s", errDamagedHistory, missing[0], remedy)
}

// Migrate makes the history, or brings it to the latest format. Another run may be doing the same,
// and may win at each of the steps, so a failure counts only if it keeps happening.
func (db *DB) Migrate(ctx context.Context) error {
	var err error
	const steps = 2 + migrations.Latest // the schema, the table of versions, and each format
	for range 2 * steps {
		err = db.retry(ctx, patience, func() error { return db.migrate(ctx) })
		if errors.Is(err, errDamagedHistory) {
			return err
		}
		if err == nil || isHeld(err) {
			return db.describeLock(ctx, nil, "", err)
		}
	}
	if reported, ok := errors.AsType[postgresError](err); ok && reported.Code == insufficientPrivilege {
		return fmt.Errorf("making the tables for the run history: %w\n  the role needs USAGE and CREATE on a schema rewrite_sql, or CREATE on the database", err)
	}
	return fmt.Errorf("making the tables for the run history: %w", err)
}

func (db *DB) migrate(ctx context.Context) error {
	s, err := db.Session(ctx)
	if err != nil {
		return err
	}
	version, err := s.format(ctx)
	if err == nil {
		err = s.checkHistory(ctx, version)
	}
	if err == nil && version < migrations.Latest {
		err = s.Exec(ctx, sqlgen.Prepare(s.dialect, "rewrite_sql")...)
	}
	s.Close()
	if err != nil || version == migrations.Latest {
		return err
	}
	return explain(ctx, migrations.Up(ctx, db.pool, db.postgres))
}
