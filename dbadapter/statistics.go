package dbadapter

import (
	"context"
	"fmt"
)

// analyze gathers statistics on the results that have changed or have none, so that their first
// reader already gets a good plan.
func (t *Target) analyze(ctx context.Context) error {
	s := t.session
	analyzed, err := t.analyzed(ctx)
	if err != nil {
		return err
	}
	tables, err := s.analyzable(ctx, t.published)
	if err != nil {
		return err
	}
	var first, again []string
	for _, table := range tables {
		switch {
		case !analyzed[table.Name]:
			first = append(first, table.Name)
		case table.changed:
			again = append(again, table.Name)
		}
	}
	// PostgreSQL takes the first from the transaction's small sample, as autovacuum is about to do them again.
	if err := t.analyzeEach(ctx, first); err != nil {
		return err
	}
	if s.db.postgres {
		if _, err := s.exec(ctx, "SET LOCAL default_statistics_target TO DEFAULT"); err != nil {
			return err
		}
	}
	return t.analyzeEach(ctx, again)
}

func (t *Target) analyzeEach(ctx context.Context, results []string) error {
	command := "ANALYZE main."
	if t.session.db.postgres {
		command = "ANALYZE (SKIP_LOCKED) " // no run waits for a VACUUM
	}
	for _, name := range results {
		if _, err := t.session.exec(ctx, command+t.relation(name)); err != nil {
			return fmt.Errorf("gathering statistics on %s: %w", t.relation(name), err)
		}
	}
	return nil
}

// analyzed returns the names of the results that have statistics.
func (t *Target) analyzed(ctx context.Context) (map[string]bool, error) {
	s := t.session
	query := "SELECT DISTINCT tablename FROM pg_stats WHERE schemaname = $1"
	if !s.db.postgres {
		if exists, err := texts(ctx, s, "SELECT 1 FROM main.sqlite_master WHERE name = 'sqlite_stat1'"); len(exists) == 0 {
			return nil, err
		}
		query = "SELECT substr(tbl, length(?1) + 2) FROM main.sqlite_stat1 WHERE tbl GLOB ?1 || '_*'"
	}
	rows, err := texts(ctx, s, query, t.name)
	analyzed := map[string]bool{}
	for _, row := range rows {
		analyzed[row[0]] = true
	}
	return analyzed, err
}
