package dbadapter

import (
	"context"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/rewritesql/rewrite-sql/sqlgen"
	"github.com/rewritesql/rewrite-sql/testcontainers"
)

func TestMain(m *testing.M) { os.Exit(testcontainers.Run(m)) }

func TestStrayAt(t *testing.T) {
	for address, stray := range map[string]bool{
		"postgres://ann:se%2Fcret@localhost:5432/hr?application_name=a@b": false,
		"postgres://ann@corp:secret@localhost/hr":                         false,
		"postgres://localhost:5432/hr":                                    false,
		"postgres://ann:123/secret@localhost/hr":                          true,
		"postgres://ann:se@cret@localhost/hr":                             true,
	} {
		if strayAt.MatchString(address) != stray {
			t.Errorf("%s: want %v", address, stray)
		}
	}
}

// An application's pool may have a single connection. Whenever a statement is cancelled, it must
// stop, and leave the pool fit for use and with nothing of the transaction.
func TestCancellingOnABorrowedPool(t *testing.T) {
	endless := sqlgen.Statement{SQL: "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2000000000) SELECT count(*) FROM n"}
	for driver, address := range map[string]func() string{
		"sqlite3": func() string { return filepath.Join(t.TempDir(), "own.db") },
		"pgx":     func() string { return testcontainers.Postgres(t) },
	} {
		pool, err := sql.Open(driver, address())
		if err != nil {
			t.Fatal(err)
		}
		defer pool.Close()
		pool.SetMaxOpenConns(1)
		db, err := Wrap(pool)
		if err != nil {
			t.Fatal(err)
		}
		for _, delay := range []time.Duration{0, time.Microsecond, 20 * time.Microsecond, 100 * time.Microsecond, 20 * time.Millisecond} {
			err := db.Read(t.Context(), func(s *Session) error {
				if err := s.Exec(t.Context(), sqlgen.Statement{SQL: "CREATE TEMP TABLE litter (i integer)"}); err != nil {
					return err
				}
				ctx, cancel := context.WithTimeout(t.Context(), delay)
				defer cancel()
				return s.Exec(ctx, endless)
			})
			if !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("%s, after %s: %v", driver, delay, err)
			}
		}
		if err := db.Migrate(t.Context()); err != nil {
			t.Error(err)
		}
	}
}

func TestACommitAfterAnErrorFails(t *testing.T) {
	db, err := Open(t.Context(), testcontainers.Postgres(t), false)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	err = db.Read(t.Context(), func(s *Session) error {
		if s.Exec(t.Context(), sqlgen.Statement{SQL: "SELECT 1 / 0"}) == nil {
			t.Error("the statement has not failed")
		}
		return s.Commit(t.Context())
	})
	if err == nil {
		t.Error("a transaction that was rolled back is said to be committed")
	}
}
