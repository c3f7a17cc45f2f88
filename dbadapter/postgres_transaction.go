package dbadapter

import (
	"context"
	"errors"
	"hash/fnv"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// snapshot returns the statements that begin a transaction of ours.
func snapshot() string {
	statements := []string{"BEGIN ISOLATION LEVEL REPEATABLE READ"}
	for _, setting := range sqlgen.Settings() {
		statements = append(statements, setting.SQL)
	}
	return strings.Join(statements, ";")
}

func (e *postgresEngine) begin(ctx context.Context) error {
	_, err := e.exec(ctx, snapshot())
	return err
}

// commit looks first, since PostgreSQL answers COMMIT after an error by rolling back, and reports no failure.
func (e *postgresEngine) commit(ctx context.Context) error {
	const failedTransaction = 'E'
	if e.conn.TxStatus() == failedTransaction {
		return errors.New("nothing was committed, since a statement of the transaction has failed")
	}
	_, err := e.exec(ctx, "COMMIT")
	return err
}

// lockKey returns the advisory lock of a target. The first half says "rsql".
func lockKey(target string) (class, id string) {
	hash := fnv.New32a()
	hash.Write([]byte(target))
	return "1920168300", strconv.Itoa(int(hash.Sum32() >> 1))
}

func advisory(function, target string) string {
	class, id := lockKey(target)
	return "SELECT " + function + "(" + class + ", " + id + ")"
}

// take ties the lock to the transaction: behind a pooler, nothing that belongs to a session is ours.
func (e *postgresEngine) take(ctx context.Context, target string) error {
	if _, err := e.exec(ctx, "BEGIN ISOLATION LEVEL READ COMMITTED"); err != nil {
		return err
	}
	rows, err := texts(ctx, e, advisory("pg_try_advisory_xact_lock", target))
	if err == nil && rows[0][0] != "true" {
		return errHeld
	}
	return err
}

// keepalives has the server notice if we die or our host does, and so let go of our locks. The
// last setting is in PostgreSQL 14 and later, on most systems.
const keepalives = `DO $$ BEGIN
  SET LOCAL tcp_keepalives_idle = 60; SET LOCAL tcp_keepalives_interval = 10;
  BEGIN SET LOCAL client_connection_check_interval = 250; EXCEPTION WHEN OTHERS THEN NULL; END;
END $$`

// handOver passes the lock from one transaction to the next by way of the session. All of that is one
// message, within which a pooler cannot give the session to another client.
func (e *postgresEngine) handOver(ctx context.Context, target string) error {
	unlock := advisory("pg_advisory_unlock", target)
	_, err := e.exec(ctx, strings.Join([]string{
		advisory("pg_advisory_lock", target), "COMMIT", snapshot(), keepalives, advisory("pg_advisory_xact_lock", target), unlock,
	}, ";"))
	if err != nil {
		ctx, cancel := cleanupContext()
		defer cancel()
		_, _ = e.exec(ctx, "ROLLBACK;"+unlock) // if this fails too, the session is gone, and the lock with it
	}
	return err
}

func (e *postgresEngine) taken(ctx context.Context, target string) bool {
	class, id := lockKey(target)
	rows, err := texts(ctx, e, `SELECT 1 WHERE pg_is_in_recovery() OR EXISTS (SELECT 1 FROM pg_locks AS l JOIN pg_database AS d ON d.oid = l.database
		WHERE l.locktype = 'advisory' AND d.datname = current_database() AND l.classid = `+class+" AND l.objid = "+id+")")
	return err != nil || len(rows) > 0
}
