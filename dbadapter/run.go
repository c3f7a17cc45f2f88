package dbadapter

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Event says that a statement has run.
type Event struct {
	// Step counts from 0. Round is 0 outside a loop, and at its start.
	Step, Steps, Round int
	About              string
	Took               time.Duration
}

// Run runs steps, and tells observe of each statement.
func (s *Session) Run(ctx context.Context, steps []sqlgen.Step, observe func(Event)) error {
	for i, step := range steps {
		run := func(round int, statements ...sqlgen.Statement) error {
			for _, statement := range statements {
				if statement.Early && step.Loop != nil && round >= step.Loop.LateRound {
					continue
				}
				start := time.Now()
				if err := s.Exec(ctx, statement); err != nil {
					return err
				}
				observe(Event{Step: i, Steps: len(steps), Round: round, About: statement.About, Took: time.Since(start)})
			}
			return nil
		}
		var err error
		if step.Loop == nil {
			err = run(0, step.Statement)
		} else {
			err = s.loop(ctx, step.Loop, run)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// loop runs to the fixpoint. If a value proves too long for the late indexes, it goes back to the
// round before those, and carries on without.
func (s *Session) loop(ctx context.Context, l *sqlgen.Loop, run func(int, ...sqlgen.Statement) error) error {
	late := l.Late
	for round := 0; ; round++ {
		statements := l.First
		if round > 0 {
			more, err := texts(ctx, s, l.While)
			if err != nil || len(more) == 0 {
				return err
			}
			statements = l.Round
		}
		if round == l.LateRound && late != nil {
			statements = slices.Concat([]sqlgen.Statement{{SQL: "SAVEPOINT unindexed"}}, late, statements)
		}
		err := run(round, statements...)
		if errors.Is(err, ErrTooLong) && late != nil && round >= l.LateRound {
			late, round, err = nil, l.LateRound-1, run(round, sqlgen.Statement{SQL: "ROLLBACK TO SAVEPOINT unindexed"})
		}
		if err != nil {
			return err
		}
	}
}
