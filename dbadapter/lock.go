package dbadapter

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"time"
)

const (
	// grace is how long a run waits for another even when told not to. A run that was killed a
	// moment ago holds its lock until the server notices.
	grace = time.Second
	// patience is how long we wait for a SQLite file that some other program is writing.
	patience = 5 * time.Second
	// commitPatience is how long finished work waits for the readers of a SQLite file to leave.
	commitPatience = time.Minute
)

var errHeld = errors.New("the target is held")

func isHeld(err error) bool { return errors.Is(err, errHeld) || isBusy(err) }

// Waiting returns the same database for callers that wait for locks as long as their context lasts.
func (db *DB) Waiting() *DB {
	waiting := *db
	waiting.waits = true
	return &waiting
}

// retry calls try for as long as it meets a lock, up to a limit that a waiting DB does not have.
// The engines can wait too, but SQLite cannot then be cancelled, and PostgreSQL holds back vacuum.
func (db *DB) retry(ctx context.Context, limit time.Duration, try func() error) error {
	for start := time.Now(); ; {
		if err := try(); !isHeld(err) || !db.waits && time.Since(start) >= limit {
			return err
		}
		select {
		case <-ctx.Done():
			return fmt.Errorf("waiting for a lock: %w", context.Cause(ctx))
		case <-time.After(50 * time.Millisecond):
		}
	}
}

// tryTake begins a transaction that holds a target, or leaves none open.
func (s *Session) tryTake(ctx context.Context, target string) error {
	s.open = true
	err := s.take(ctx, target)
	if err != nil {
		s.rollback()
	}
	return err
}

// hold begins a transaction that holds a target, once the target is free.
func (s *Session) hold(ctx context.Context, target string) error {
	try := func() error { return s.tryTake(ctx, target) }
	err := s.db.retry(ctx, grace, try)
	if isBusy(err) && s.db.runningRun(ctx, s.conn, target) == "" {
		err = s.db.retry(ctx, patience-grace, try)
	}
	return s.db.describeLock(ctx, s.conn, target, err)
}

// beginWork commits a transaction that holds a target, and begins the one that does the work. Its
// snapshot includes all that the last holder wrote. In SQLite another writer may come in between.
func (s *Session) beginWork(ctx context.Context, target string) error {
	if e, ok := s.engine.(*postgresEngine); ok {
		return e.handOver(ctx, target)
	}
	if err := s.Commit(ctx); err != nil {
		return err
	}
	err := s.db.retry(ctx, patience, func() error { return s.tryTake(ctx, target) })
	return s.db.describeLock(ctx, s.conn, target, err)
}

// describeLock turns the error for a lock into one that says who holds it. It returns any other as it is.
func (db *DB) describeLock(ctx context.Context, conn *sql.Conn, target string, err error) error {
	if !isHeld(err) {
		return err
	}
	what, who := "the database", db.runningRun(ctx, conn, target)
	if db.postgres {
		what = "the target " + target
	}
	if who == "" {
		who = "another connection"
	}
	return fmt.Errorf("%s is locked by %s; try again, or use --wait", what, who)
}

// runningRun describes the run that the history has as going on, if there is one. SQLite has one lock
// for all targets. Its writer may shut readers out, and the history is then read without a lock.
func (db *DB) runningRun(ctx context.Context, conn *sql.Conn, target string) string {
	query := "SELECT id, holder, started_at FROM " + db.historyTable("runs") + " WHERE outcome = 'running'"
	if db.postgres {
		query += " AND target = " + db.Dialect().Quote(target)
	}
	query += " ORDER BY id DESC LIMIT 1"
	var id, who, since string
	err := errHeld
	if conn != nil {
		err = conn.QueryRowContext(ctx, query).Scan(&id, &who, &since)
	}
	if isHeld(err) && db.path != "" {
		unlocked := sql.OpenDB(sqliteConnector(sqliteURI(db.path, "mode=ro&immutable=1")))
		defer unlocked.Close()
		err = unlocked.QueryRowContext(ctx, query).Scan(&id, &who, &since)
	}
	if err != nil {
		return ""
	}
	return fmt.Sprintf("run %s, %s, since %s", id, who, since)
}

// holder says who we are, for the history.
func holder() string {
	host, _ := os.Hostname() // without one, the process is still worth naming
	return fmt.Sprintf("process %d on %s", os.Getpid(), host)
}
