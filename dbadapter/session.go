package dbadapter

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"iter"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Session is one connection, with at most one transaction. It is not safe for concurrent use.
type Session struct {
	engine
	db      *DB
	conn    *sql.Conn
	dialect sqlgen.Dialect
	open    bool
	// staged drops the temporary tables that would outlast a commit.
	staged []sqlgen.Statement
	// unlock lets go of a target.
	unlock func(context.Context) error
}

// engine is what differs between PostgreSQL and SQLite.
type engine interface {
	exec(ctx context.Context, statement string) (affected int64, err error)
	query(ctx context.Context, statement string, args []string) (*Rows, error)
	begin(ctx context.Context, writing bool) error
	copyRows(ctx context.Context, table string, columns []csv.Column, rows iter.Seq2[[]csv.Field, error]) error

	// Tables lists the tables and views that can be read.
	Tables(ctx context.Context) ([]TableName, error)
	// Describe returns the tables of those names.
	Describe(ctx context.Context, names []TableName) ([]*datalog.Table, error)
	// DescribeQuery returns a SELECT as a table.
	DescribeQuery(ctx context.Context, query string) (*datalog.Table, error)
	// Abilities says what the session may do.
	Abilities(ctx context.Context) (Abilities, error)

	// objects returns what there is under a target's names, by the name of the result.
	objects(ctx context.Context, target string) (map[string]object, error)
	// reshape gives a result table other columns. It may empty it.
	reshape(ctx context.Context, old object, p sqlgen.Publication) error
	// replace drops some of our objects, and runs install, which makes again those that are wanted.
	// What users hung on them stays, or else the error names it.
	replace(ctx context.Context, change replacement) error
}

// TableName is a table or view in the catalog.
type TableName struct {
	Schema, Name string
	// Visible is set if the name needs no schema.
	Visible bool
	// Hidden is set where a temporary table will have the same name.
	Hidden bool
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
	conn, err := db.pool.Conn(ctx)
	if err != nil {
		return nil, explain(ctx, err)
	}
	s := &Session{db: db, conn: conn, dialect: db.Dialect()}
	if s.engine = (&sqliteEngine{conn: conn}); db.postgres {
		if s.engine, err = newPostgresEngine(conn); err != nil {
			return nil, errors.Join(err, conn.Close())
		}
	}
	return s, nil
}

// Begin starts a transaction that sees one snapshot of the database.
func (s *Session) Begin(ctx context.Context) error {
	s.open = true
	return s.begin(ctx, false)
}

// Commit ends the transaction. Once begun it is not cancelled, so that its outcome is known.
func (s *Session) Commit(ctx context.Context) error {
	if err := errors.Join(s.Exec(ctx, s.staged...), context.Cause(ctx)); err != nil {
		return err
	}
	s.staged = nil
	_, err := s.exec(context.WithoutCancel(ctx), "COMMIT")
	s.open = err != nil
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

// afterwards returns a context for tidying up, which may be needed because another has ended.
func afterwards() (context.Context, context.CancelFunc) {
	return context.WithTimeout(context.Background(), 30*time.Second)
}

// rollback reports whether the connection is fit for more work. SQLite may have rolled back already.
func (s *Session) rollback() bool {
	if !s.open {
		return true
	}
	ctx, cancel := afterwards()
	defer cancel()
	s.open, s.staged = false, nil
	_, err := s.exec(ctx, "ROLLBACK")
	return err == nil || !s.db.postgres
}

// Close undoes what is not committed, and gives the connection back.
func (s *Session) Close() {
	fit := s.rollback()
	if s.unlock != nil {
		ctx, cancel := afterwards()
		defer cancel()
		fit = fit && s.unlock(ctx) == nil
	}
	if !fit {
		_ = s.conn.Raw(func(any) error { return driver.ErrBadConn }) // this closes it for good
	}
	_ = s.conn.Close() // nothing is left that could be lost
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
	return s.query(ctx, query, args)
}

// Class is the sort of a value.
type Class uint8

// The classes.
const (
	Null Class = iota
	Text
	Number
	Boolean
)

// Value is a value of a row, as the database prints it.
type Value struct {
	Class Class
	Text  string
}

// Rows is the result of a query, read as it arrives.
type Rows struct {
	Columns []string
	// next returns nil after the last row. The slice is used again for the next.
	next  func() ([]Value, error)
	close func()
}

// All yields the rows, then an error if there was one, and closes them.
func (r *Rows) All(yield func([]Value, error) bool) {
	defer r.Close()
	for {
		row, err := r.next()
		if row == nil && err == nil || !yield(row, err) || err != nil {
			return
		}
	}
}

// Close stops the query. It may be called again.
func (r *Rows) Close() {
	if r.close != nil {
		r.close()
		r.close = nil
	}
}

// texts returns the few rows of a query. NULL is the empty text.
func texts(ctx context.Context, e engine, query string, args ...string) ([][]string, error) {
	rows, err := e.query(ctx, query, args)
	if err != nil {
		return nil, err
	}
	var all [][]string
	for row, err := range rows.All {
		if err != nil {
			return nil, err
		}
		cells := make([]string, len(row))
		for i, v := range row {
			cells[i] = v.Text
		}
		all = append(all, cells)
	}
	return all, nil
}

// explain words a driver's error for users. Where the context has ended, that is the cause.
func explain(ctx context.Context, err error) error {
	if err == nil {
		return nil
	}
	if cause := context.Cause(ctx); cause != nil {
		return cause
	}
	if worded := explainPostgres(err); worded != nil {
		return worded
	}
	return fmt.Errorf("the database says: %w", err)
}
