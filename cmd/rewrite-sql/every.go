package main

import (
	"context"
	"errors"
	"time"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

// series is materialize --every: one run after another, until a signal.
type series struct {
	*app
	rules *rewritesql.Rules
	db    *rewritesql.DB
	asked materializeFlags
	// isBound is set once the rules have been bound to the database, which shows that the command is sound.
	isBound     bool
	hasReported bool
	// failure is that of the last run, if it had one.
	failure string
}

// repeat starts a run at each interval, or once the one before has ended.
func (a *app) repeat(ctx context.Context, paths []string, f materializeFlags) error {
	rules, err := a.readRules(paths)
	if err != nil {
		return err
	}
	f.options.Repeated = true
	return a.withDB(ctx, func(db *rewritesql.DB) error {
		s := &series{app: a, rules: rules, db: db, asked: f}
		ticker := time.NewTicker(f.every)
		defer ticker.Stop()
		for ctx.Err() == nil {
			if err := s.step(ctx); err != nil {
				return err
			}
			select {
			case <-ctx.Done():
			case <-ticker.C:
			}
		}
		return nil
	})
}

// step makes one run. It returns only an error that no later run could be spared.
func (s *series) step(ctx context.Context) error {
	s.log.omitRepeats()
	run, err := s.run(ctx)
	switch {
	case err == nil:
		return s.succeeded(run)
	case ctx.Err() != nil:
		return nil //nolint:nilerr // to be stopped is how a series ends
	case isIncomplete(err) || !s.isBound:
		return err
	}
	s.failure = err.Error()
	s.log.print(levelError, s.failure)
	return nil
}

// run binds the rules anew, as tables may have been altered.
func (s *series) run(ctx context.Context) (*rewritesql.Run, error) {
	ctx, stop := s.withTimeout(ctx)
	defer stop()
	r, err := rewritesql.Prepare(ctx, s.rules, s.db, s.settings())
	if err != nil {
		if err.Error() != s.failure && !errors.Is(err, context.Canceled) {
			_ = s.db.RecordFailure(s.options.Into, err) // the cause is what the user must hear
		}
		return nil, err
	}
	s.isBound = true
	return r.Materialize(ctx, s.asked.options)
}

// succeeded reports the first run, and each that changes something.
func (s *series) succeeded(run *rewritesql.Run) error {
	if s.failure != "" {
		s.log.print(levelNote, "the results are up to date again")
		s.failure = ""
	}
	if added, removed := totals(run); added+removed == 0 && s.hasReported {
		return nil
	}
	s.hasReported = true
	if err := s.printRun(run, s.asked); err != nil {
		return err
	}
	return s.out.Flush()
}
