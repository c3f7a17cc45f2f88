package dbadapter

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"iter"
	"strings"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Session is one connection, with at most one transaction. It is not safe for concurrent use.
type Session struct {
	engine
	db      *DB
	conn    *sql.Conn
	dialect sqlgen.Dialect
	open    bool
	// staged has the names of the files for which the transaction has made temporary tables.
	staged []string
	// resident has the tables that hold the rows of files from one transaction to the next.
	resident map[*csv.Table]string
	// ownEncoding is the client encoding that the connection had, if we changed it.
	ownEncoding string
}

// engine is what differs between PostgreSQL and SQLite.
type engine interface {
	exec(ctx context.Context, statement string) (affected int64, err error)
	query(ctx context.Context, statement string, args []any) (*Rows, error)
	copyRows(ctx context.Context, table string, columns []csv.Column, rows iter.Seq2[[]csv.Field, error]) error

	// begin starts a transaction with a snapshot. take starts one that holds a target, or says that it is held.
	begin(ctx context.Context) error
	take(ctx context.Context, target string) error
	// commit ends the transaction, and fails unless its work is kept.
	commit(ctx context.Context) error
	// taken reports whether someone holds a target. In doubt, someone does.
	taken(ctx context.Context, target string) bool
	// verify fails if what the transaction has read so far was not all of its snapshot.
	verify(ctx context.Context) error

	// tableNames lists the tables and views, but for the results of a target.
	tableNames(ctx context.Context, target string) ([]catalog.TableName, error)
	// describeTables returns the tables of those names.
	describeTables(ctx context.Context, names []catalog.TableName) ([]*catalog.Table, error)
	// describeQuery returns a SELECT as a table.
	describeQuery(ctx context.Context, query string) (*catalog.Table, error)
	// Abilities says what the session may do.
	Abilities(ctx context.Context) (Abilities, error)

	// objects returns what there is under a target's names, by the name of the result.
	objects(ctx context.Context, target string) (map[string]object, error)
	// reshape gives a result table other columns. It may empty it.
	reshape(ctx context.Context, old object, p sqlgen.Publication) error
	// replace drops some of our objects, and runs install, which makes again those that are wanted.
	// What users hung on them stays, or else the error names it.
	replace(ctx context.Context, change replacement) error

	upkeepEngine
}

// Abilities says what a session may do.
type Abilities struct {
	// Temporary is set if it can make temporary tables.
	Temporary bool
	// Cluster is set on a Citus coordinator that has workers.
	Cluster bool
}

// Session takes a connection.
func (db *DB) Session(ctx context.Context) (*Session, error) {
	var conn *sql.Conn
	err := db.retry(ctx, patience, func() (err error) { // opening a SQLite file reads it
		conn, err = db.pool.Conn(ctx)
		return explain(ctx, err)
	})
	if err != nil {
		return nil, db.describeLock(ctx, nil, "", err)
	}
	s := &Session{db: db, conn: conn, dialect: db.Dialect()}
	if db.postgres {
		s.engine, err = newPostgresEngine(conn)
	} else {
		s.engine = &sqliteEngine{conn: conn}
	}
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	if err := s.speakUTF8(ctx); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Begin starts a transaction that sees one snapshot of the database.
func (s *Session) Begin(ctx context.Context) error {
	return s.db.describeLock(ctx, s.conn, "", s.db.retry(ctx, patience, func() error {
		s.rollback()
		s.open = true
		return s.begin(ctx)
	}))
}

// Read runs a function in a transaction of its own, which is not committed.
func (db *DB) Read(ctx context.Context, read func(*Session) error) error {
	s, err := db.Session(ctx)
	if err != nil {
		return err
	}
	defer s.Close()
	if err := s.Begin(ctx); err != nil {
		return err
	}
	return read(s)
}

// Commit ends the transaction. Once begun it is not cancelled, so that its outcome is known.
func (s *Session) Commit(ctx context.Context) error {
	if err := cmp.Or(s.unstage(ctx), context.Cause(ctx)); err != nil {
		return err
	}
	err := s.db.retry(ctx, commitPatience, func() error { return s.commit(context.WithoutCancel(ctx)) })
	s.open = err != nil
	if isBusy(err) {
		return errors.New("a reader keeps the database from being written: use --wait, or PRAGMA journal_mode = WAL")
	}
	return err
}

// ReadOnly keeps the rest of a PostgreSQL transaction from writing.
func (s *Session) ReadOnly(ctx context.Context) error {
	if !s.db.postgres {
		return nil
	}
	_, err := s.exec(ctx, "SET TRANSACTION READ ONLY")
	return err
}

// cleanupContext returns a context for tidying up, which may be needed because another has ended.
func cleanupContext() (context.Context, context.CancelFunc) {
	return context.WithTimeout(context.Background(), 10*time.Second)
}

// rollback reports whether the connection is fit for more work. SQLite may have rolled back already.
func (s *Session) rollback() bool {
	if !s.open {
		return true
	}
	ctx, cancel := cleanupContext()
	defer cancel()
	s.open, s.staged = false, nil
	_, err := s.exec(ctx, "ROLLBACK")
	return err == nil || !s.db.postgres
}

// Close undoes what is not committed, and gives the connection back.
func (s *Session) Close() {
	if !s.rollback() || !s.restoreEncoding() {
		s.discard()
	}
	_ = s.conn.Close() // nothing is left that could be lost
}

// discard closes the connection for good.
func (s *Session) discard() {
	s.ownEncoding = ""
	_ = s.conn.Raw(func(any) error { return driver.ErrBadConn })
}

// Exec runs statements.
func (s *Session) Exec(ctx context.Context, statements ...sqlgen.Statement) error {
	for _, statement := range statements {
		if _, err := s.exec(ctx, statement.SQL); err != nil {
			return err
		}
	}
	return nil
}

// Query starts a query. Its rows must be closed before the session does anything else.
func (s *Session) Query(ctx context.Context, query string, args ...string) (*Rows, error) {
	return s.QueryWith(ctx, query, textArguments(args), private.Token{})
}

// QueryWith is Query for arguments that may also be nil, or in SQLite, bytes.
func (s *Session) QueryWith(ctx context.Context, query string, args []any, _ private.Token) (*Rows, error) {
	rows, err := s.query(ctx, query, args)
	if err != nil {
		return nil, err
	}
	next := rows.next
	rows.next = func() ([]Value, error) {
		row, err := next()
		if row == nil && err == nil {
			err = s.verify(ctx)
		}
		return row, err
	}
	return rows, nil
}

// explain words a driver's error for users. Where the context has ended, that is the cause.
func explain(ctx context.Context, err error) error {
	if err == nil {
		return nil
	}
	if cause := context.Cause(ctx); cause != nil {
		return cause
	}
	if aborted := value.Aborted(err); aborted != nil {
		return aborted
	}
	if worded := explainPostgres(err); worded != nil {
		return worded
	}
	if strings.Contains(err.Error(), "subqueries nested too deep") {
		return fmt.Errorf("the rules are too large for one statement of SQLite (%w): use materialize, or --via fixpoint", err)
	}
	return fmt.Errorf("the database says: %w", err)
}

func (s *Session) execAll(ctx context.Context, statements ...string) error {
	return execAll(ctx, s, statements...)
}

func execAll(ctx context.Context, e engine, statements ...string) error {
	if len(statements) == 0 {
		return nil
	}
	_, err := e.exec(ctx, strings.Join(statements, ";\n"))
	return err
}
