package dbadapter

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Apply carries out a step of a plan, tells observe of each statement, and returns how many rows the
// step wrote. It does not count those of a loop.
func (s *Session) Apply(ctx context.Context, d sqlgen.Dialect, step plan.Step, observe func(Event)) (int64, error) {
	if loop, isLoop := step.(*plan.Loop); isLoop {
		return 0, s.Run(ctx, []sqlgen.Step{{Loop: sqlgen.Rounds(d, loop)}}, observe)
	}
	var written int64
	for i, statement := range sqlgen.Statements(d, step) {
		start := time.Now()
		rows, err := s.exec(ctx, statement.SQL)
		if err != nil {
			return 0, err
		}
		if i == 0 {
			written = rows
		}
		observe(Event{About: statement.About, Took: time.Since(start)})
	}
	return written, nil
}

// Ask returns the few rows of a query, as text. NULL is the empty text.
func (s *Session) Ask(ctx context.Context, q plan.Query) ([][]string, error) {
	return texts(ctx, s, sqlgen.Query(s.dialect, q))
}

// mostCounted bounds the rows of a SQLite view or query that are computed just to count them.
const mostCounted = 100_000

// Count returns about how many rows one of the user's tables has. PostgreSQL's planner can tell without reading any.
func (s *Session) Count(ctx context.Context, t *plan.Table) (float64, error) {
	from := t.Source.SQL + " AS t"
	if s.db.postgres {
		return s.estimate(ctx, "SELECT 1 FROM "+from)
	}
	if t.Source.Computed {
		from = fmt.Sprintf("(SELECT 1 FROM %s LIMIT %d)", from, mostCounted)
	}
	rows, err := s.count(ctx, from)
	return float64(rows), err
}

func (s *Session) estimate(ctx context.Context, query string) (float64, error) {
	rows, err := texts(ctx, s, "EXPLAIN (FORMAT JSON) "+query)
	if err != nil {
		return 0, err
	}
	var explained []struct {
		Plan struct {
			Rows float64 `json:"Plan Rows"`
		}
	}
	if err := json.Unmarshal([]byte(rows[0][0]), &explained); err != nil {
		return 0, fmt.Errorf("reading PostgreSQL's estimate: %w", err)
	}
	return explained[0].Plan.Rows, nil
}
