package dbadapter

import (
	"context"
	"database/sql"
	"fmt"
	"hash/fnv"
	"strconv"
	"time"
)

// grace is how long a run waits for another even when told not to. A run that was killed a moment
// ago holds its lock until the server notices.
const grace = time.Second

// whileHeld calls try until it gets through, the context ends, or the grace is over and waiting is not wanted.
func whileHeld(ctx context.Context, wait bool, try func() (bool, error)) (bool, error) {
	for start := time.Now(); ; {
		if got, err := try(); got || err != nil || !wait && time.Since(start) > grace {
			return got, err
		}
		select {
		case <-ctx.Done():
			return false, fmt.Errorf("waiting for another run: %w", context.Cause(ctx))
		case <-time.After(100 * time.Millisecond):
		}
	}
}

// lockKey returns the advisory lock for something of ours. The first half says "rsql".
func lockKey(name string) string {
	hash := fnv.New32a()
	hash.Write([]byte(name))
	return "1920168300, " + strconv.Itoa(int(hash.Sum32()>>1))
}

// lock takes a PostgreSQL target for the session. That comes before the transaction, whose
// snapshot must include what the last holder wrote.
func (s *Session) lock(ctx context.Context, target string, wait bool) error {
	if !s.db.postgres {
		return nil
	}
	s.unlock = func(ctx context.Context) error {
		_, err := s.exec(ctx, "SELECT pg_advisory_unlock("+lockKey(target)+")")
		return err
	}
	got, err := whileHeld(ctx, wait, func() (bool, error) {
		rows, err := texts(ctx, s, "SELECT pg_try_advisory_lock("+lockKey(target)+")")
		return err == nil && rows[0][0] == "true", err
	})
	if !got && err == nil {
		return s.db.heldBy(ctx, target)
	}
	return err
}

// beginWriting starts the transaction that changes a target. SQLite has one writer at a time, so
// there this is the lock. In PostgreSQL a second lock, for the transaction, keeps runs apart even
// behind a transaction pooler, where they might share the session that holds the first.
func (s *Session) beginWriting(ctx context.Context, target string, wait bool) error {
	s.open = true
	if s.db.postgres {
		if err := s.begin(ctx, true); err != nil {
			return err
		}
		rows, err := texts(ctx, s, "SELECT pg_try_advisory_xact_lock("+lockKey("writing "+target)+")")
		if err == nil && rows[0][0] != "true" {
			return s.db.heldBy(ctx, target)
		}
		return err
	}
	// SQLite's own waiting cannot be cancelled, so it is turned off for the moment.
	usual, err := texts(ctx, s, "SELECT timeout FROM pragma_busy_timeout")
	if err != nil {
		return err
	}
	got, err := whileHeld(ctx, wait, func() (bool, error) {
		_, err := s.exec(ctx, "PRAGMA busy_timeout = 0; BEGIN IMMEDIATE")
		if isBusy(err) {
			return false, nil
		}
		return err == nil, err
	})
	if _, restoring := s.exec(context.WithoutCancel(ctx), "PRAGMA busy_timeout = "+usual[0][0]); err == nil {
		err = restoring
	}
	if !got && err == nil {
		return s.db.heldBy(ctx, target)
	}
	return err
}

// heldBy returns the error for a target or a file that is taken, with who has it if the books say.
// A SQLite writer may shut readers out, so they are then read without a lock, for what that is worth.
func (db *DB) heldBy(ctx context.Context, target string) error {
	pool, what := db.pool, "the target "+target
	if !db.postgres {
		what = "the database"
	}
	if db.path != "" {
		pool = sql.OpenDB(sqliteConnector(sqliteURI(db.path, "mode=ro&_busy_timeout=0")))
		defer pool.Close()
		if _, err := pool.ExecContext(ctx, "SELECT 1 FROM sqlite_master"); err != nil {
			pool = sql.OpenDB(sqliteConnector(sqliteURI(db.path, "immutable=1")))
			defer pool.Close()
		}
	}
	query := "SELECT id, holder, started_at FROM " + db.book("runs") + " WHERE outcome = 'running'"
	if db.postgres {
		query += " AND target = " + db.Dialect().Quote(target)
	}
	var id, who, since string
	if err := pool.QueryRowContext(ctx, query+" ORDER BY id DESC LIMIT 1").Scan(&id, &who, &since); err != nil {
		return fmt.Errorf("%s is locked by another connection; try again, or use --wait", what)
	}
	return fmt.Errorf("%s is locked by run %s, %s, since %s; try again, or use --wait", what, id, who, since)
}
