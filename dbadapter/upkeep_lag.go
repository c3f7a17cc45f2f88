package dbadapter

import (
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/capture"
	"github.com/rewritesql/rewrite-sql/internal/private"
)

// Lag says how far a target's results are behind, or is nil if the last run to succeed was not incremental.
func (s *Session) Lag(ctx context.Context, target string, _ private.Token) (*capture.Lag, error) {
	if version, err := s.format(ctx); version < formatWithUpkeep {
		return nil, err
	}
	own := " WHERE " + s.is("target", target)
	if entry, err := texts(ctx, s, "SELECT 1 FROM "+s.db.historyTable("upkeep")+own); len(entry) == 0 {
		return nil, err
	}
	noticed, err := s.notices(ctx, target)
	if err != nil {
		return nil, err
	}
	captures, err := texts(ctx, s, "SELECT source, log, epoch FROM "+s.db.historyTable("captures")+own+" ORDER BY 1")
	if err != nil {
		return nil, err
	}
	lag := &capture.Lag{Logged: map[string]int64{}}
	lag.Edited = slices.DeleteFunc(slices.Clone(noticed), upkeepTable.MatchString)
	for _, row := range captures {
		source, log := row[0], row[1]
		isWhole, err := s.isLogWhole(ctx, source, log, row[2])
		if err != nil {
			return nil, err
		}
		if !isWhole || slices.Contains(noticed, log) {
			lag.Unknown = append(lag.Unknown, source)
		} else if lag.Logged[source], err = s.count(ctx, log); err != nil {
			return nil, err
		}
	}
	return lag, nil
}

// isLogWhole reports whether there is a log that the role can read, and that nothing has got past.
func (s *Session) isLogWhole(ctx context.Context, source, log, epoch string) (bool, error) {
	if log == "" {
		return false, nil
	}
	if s.db.postgres {
		if readable, err := texts(ctx, s, "SELECT 1 WHERE has_table_privilege(to_regclass($1), 'SELECT')", log); len(readable) == 0 {
			return false, err
		}
	}
	now, err := s.epoch(ctx, source, log)
	return now == epoch, err
}
