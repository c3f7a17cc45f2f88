package dbadapter

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Event says that a statement has run.
type Event struct {
	// Step counts from 0. Round is 0 outside a loop, and counts from 1 in one.
	Step, Steps, Round int
	About              string
	Took               time.Duration
}

// Apply takes a step of a plan, and tells observe of each statement. It returns how many rows the
// step wrote, or 0 for a loop.
func (s *Session) Apply(ctx context.Context, d sqlgen.Dialect, step plan.Step, observe func(Event)) (int64, error) {
	loop, isLoop := step.(*plan.Loop)
	if !isLoop {
		return s.runRound(ctx, sqlgen.Statements(d, []plan.Step{step}), 0, observe)
	}
	pending, statements := sqlgen.Pending(d, loop), sqlgen.Statements(d, loop.Round)
	for round := 1; ; round++ {
		more, err := texts(ctx, s, pending)
		if err != nil || len(more) == 0 || loop.MostRounds != 0 && round > loop.MostRounds {
			return 0, err
		}
		if _, err := s.runRound(ctx, statements, round, observe); err != nil {
			return 0, err
		}
	}
}

// runRound returns how many rows the first of the statements wrote.
func (s *Session) runRound(ctx context.Context, statements []sqlgen.Statement, round int, observe func(Event)) (int64, error) {
	var written int64
	for i, statement := range statements {
		start := time.Now()
		rows, err := s.exec(ctx, statement.SQL)
		if failed, isReported := errors.AsType[postgresError](err); isReported && failed.isOverflow() && statement.About != "" {
			return 0, fmt.Errorf("%w\n  %s", err, statement.About)
		}
		if err != nil {
			return 0, err
		}
		if i == 0 {
			written = rows
		}
		observe(Event{Round: round, About: statement.About, Took: time.Since(start)})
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
