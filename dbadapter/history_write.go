package dbadapter

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/publication"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// The outcomes of a run. One that was killed stays Running until something sees that it is not.
const (
	Running      = "running"
	Succeeded    = "succeeded"
	Failed       = "failed"
	Inconsistent = "inconsistent"
	Interrupted  = "interrupted"
)

// Run is a run of materialize in the history.
type Run struct {
	ID                int64
	Target, Holder    string
	Started, Finished time.Time
	Outcome, Message  string
	RulesHash         string
	Complete          bool
	Changes           []Change
}

// onlySome starts the message of a run that takes only some predicates, whatever its outcome.
const onlySome = "only "

// Holding says which result holds a predicate.
type Holding struct{ Relation, Predicate string }

// Program returns the saturation that a target's last run stored under that key, or nothing.
func (s *Session) Program(ctx context.Context, target, key string) (string, error) {
	if version, err := s.format(ctx); version == 0 {
		return "", err
	}
	rows, err := texts(ctx, s, "SELECT program FROM "+s.db.historyTable("programs")+" WHERE "+s.is("target", target)+" AND "+s.is("key", key))
	if len(rows) == 0 {
		return "", err
	}
	return rows[0][0], nil
}

func (s *Session) is(column, value string) string { return column + " = " + s.dialect.Quote(value) }

func (s *Session) timestamp(t time.Time) string {
	return s.dialect.Quote(t.UTC().Format("2006-01-02T15:04:05.000Z"))
}

// Start takes a target, enters the run in the history, and begins its transaction. A run without a
// RulesHash is a rehearsal, and is not entered. The history must be migrated.
func (s *Session) Start(ctx context.Context, run *Run) (*Target, error) {
	if err := s.hold(ctx, run.Target); err != nil {
		return nil, err
	}
	for {
		run.Started = time.Now()
		if run.RulesHash != "" {
			if err := s.enter(ctx, run); err != nil {
				return nil, err
			}
		}
		if err := s.beginWork(ctx, run.Target); err != nil {
			return nil, err
		}
		overtaken, err := s.withdraw(ctx, run)
		if err != nil {
			return nil, err
		}
		if !overtaken {
			objects, err := s.objects(ctx, run.Target)
			return &Target{session: s, name: run.Target, objects: objects}, err
		}
	}
}

// withdraw takes a run out of the history if another got in before its transaction, and marked it interrupted.
// It must then be entered anew, since runs publish in the order of their numbers.
func (s *Session) withdraw(ctx context.Context, run *Run) (bool, error) {
	if run.ID == 0 || s.db.postgres {
		return false, nil
	}
	deleted, err := s.exec(ctx, "DELETE FROM "+s.db.historyTable("runs")+" WHERE "+s.isRun(run)+" AND "+s.is("outcome", Interrupted))
	return deleted > 0, err
}

// isRun picks a run's row. SQLite gives a number out again if the row that had it was rolled back.
func (s *Session) isRun(run *Run) string {
	return "id = " + strconv.FormatInt(run.ID, 10) + " AND started_at = " + s.timestamp(run.Started)
}

// enter adds a run to the history. As we hold its target, any other that is entered as running was interrupted.
func (s *Session) enter(ctx context.Context, run *Run) error {
	runs, q := s.db.historyTable("runs"), s.dialect.Quote
	run.Holder, run.Outcome = holder(), Running
	if _, err := s.exec(ctx, "UPDATE "+runs+" SET "+s.is("outcome", Interrupted)+" WHERE "+s.is("target", run.Target)+" AND "+s.is("outcome", Running)); err != nil {
		return err
	}
	values := []string{q(run.Target), q(run.Holder), s.timestamp(run.Started), q(Running), q(run.RulesHash), strconv.FormatBool(run.Complete), q(s.storable(run.Message))}
	id, err := texts(ctx, s, "INSERT INTO "+runs+" (target, holder, started_at, outcome, rules_hash, complete, message) VALUES ("+strings.Join(values, ", ")+") RETURNING id")
	if err == nil {
		run.ID = int64(number(id[0][0]))
	}
	return err
}

func (s *Session) finish(run *Run) sqlgen.Statement {
	run.Finished = time.Now()
	return sqlgen.Statement{SQL: "UPDATE " + s.db.historyTable("runs") + " SET finished_at = " + s.timestamp(run.Finished) + ", " +
		s.is("outcome", run.Outcome) + ", " + s.is("message", s.storable(run.Message)) + ", complete = " + strconv.FormatBool(run.Complete) + " WHERE " + s.isRun(run)}
}

// insert returns statements that add rows of literals to one of our tables.
func (s *Session) insert(table string, rows []string) []sqlgen.Statement {
	var statements []sqlgen.Statement
	for some := range slices.Chunk(rows, 10_000) {
		statements = append(statements, sqlgen.Statement{SQL: "INSERT INTO " + s.db.historyTable(table) + " VALUES (" + strings.Join(some, "), (") + ")"})
	}
	return statements
}

// Store keeps a saturation for the target's later runs, as part of the transaction.
func (t *Target) Store(ctx context.Context, key, program string) error {
	s := t.session
	_, err := texts(ctx, s, "INSERT INTO "+s.db.historyTable("programs")+" VALUES ($1, $2, $3) "+
		"ON CONFLICT (target) DO UPDATE SET key = excluded.key, program = excluded.program", t.name, key, program)
	return err
}

// Succeed enters the run's changes and outcome, and commits them together with its results.
func (t *Target) Succeed(ctx context.Context, run *Run, holdings []Holding) error {
	s, q := t.session, t.session.dialect.Quote
	var changes, drops, held []string
	relations := []string{"''"}
	for _, c := range run.Changes {
		changes = append(changes, fmt.Sprintf("%d, %s, %d, %d", run.ID, q(c.Relation), c.Added, c.Removed))
		relations = append(relations, q(c.Relation))
		if c.dropped {
			drops = append(drops, fmt.Sprintf("%s, %d, %s", q(t.name), run.ID, q(c.Relation)))
		}
	}
	for _, h := range holdings {
		held = append(held, q(t.name)+", "+q(h.Relation)+", "+q(h.Predicate))
	}
	run.Outcome = Succeeded
	forget := sqlgen.Statement{SQL: "DELETE FROM " + s.db.historyTable("predicates") + " WHERE " + s.is("target", t.name)}
	if !t.whole {
		forget.SQL += " AND relation IN (" + strings.Join(relations, ", ") + ")"
	}
	statements := slices.Concat(t.forgetPruned(), s.insert("changes", changes), s.insert("drops", drops))
	if !t.isKeptUp {
		statements = append(append(statements, forget), s.insert("predicates", held)...)
	}
	if err := s.Exec(ctx, append(statements, s.finish(run))...); err != nil {
		return err
	}
	return s.Commit(ctx)
}

// forgetPruned returns statements that delete what is left of runs that a user has deleted. SQLite
// follows no foreign key unless asked to, and may have given the number of such a run to this one.
func (t *Target) forgetPruned() []sqlgen.Statement {
	s := t.session
	pruned := "run_id NOT IN (SELECT id FROM " + s.db.historyTable("runs") + " WHERE " + s.is("outcome", Succeeded) + ")"
	drops := "DELETE FROM " + s.db.historyTable("drops") + " WHERE " + pruned
	if s.db.postgres {
		return []sqlgen.Statement{{SQL: drops + " AND " + s.is("target", t.name)}}
	}
	return []sqlgen.Statement{{SQL: drops}, {SQL: "DELETE FROM " + s.db.historyTable("changes") + " WHERE " + pruned}}
}

func failedOutcome(outcome string, cause error) string {
	if errors.Is(cause, context.Canceled) || errors.Is(cause, context.DeadlineExceeded) {
		return Interrupted
	}
	return outcome
}

// EnterFailure adds a run that never began to the history, so that the results no longer count as
// current. It leaves no trace where the target has had no run, or where another holds it now.
func (db *DB) EnterFailure(failure publication.Failure) error {
	ctx, cancel := cleanupContext()
	defer cancel()
	s, err := db.Session(ctx)
	if err != nil {
		return err
	}
	defer s.Close()
	if err := s.tryTake(ctx, failure.Target); isHeld(err) {
		return nil
	} else if err != nil {
		return err
	}
	if earlier, err := s.runs(ctx, failure.Target, 1); len(earlier) == 0 {
		return err
	}
	run := &Run{Target: failure.Target, RulesHash: failure.RulesHash, Started: time.Now()}
	if err := s.enter(ctx, run); err != nil {
		return err
	}
	run.Outcome, run.Message = failedOutcome(Failed, failure.Cause), failure.Cause.Error()
	if err := s.Exec(ctx, s.finish(run)); err != nil {
		return err
	}
	return s.Commit(ctx)
}

// Fail undoes the run's work, and enters its outcome if the database can still be reached. If the
// connection went during the commit, the history may record that the run succeeded; keep that.
func (s *Session) Fail(run *Run, outcome string, cause error) {
	fit := s.rollback()
	if run.ID == 0 {
		return
	}
	ctx, cancel := cleanupContext()
	defer cancel()
	run.Outcome = failedOutcome(outcome, cause)
	if scope, _, _ := strings.Cut(run.Message, "; "); strings.HasPrefix(scope, onlySome) {
		run.Message = scope + "; " + cause.Error()
	} else {
		run.Message = cause.Error()
	}
	update := s.finish(run).SQL + " AND outcome <> " + s.dialect.Quote(Succeeded)
	// A failure is not reported: the cause is what the user must hear, and the next run marks this one.
	if fit {
		_, _ = s.exec(ctx, update)
	} else {
		s.discard()
		_, _ = s.db.pool.ExecContext(ctx, update)
	}
}

// forget deletes a target's rows from tables of the history.
func (s *Session) forget(ctx context.Context, target string, tables ...string) error {
	var statements []string
	for _, table := range tables {
		statements = append(statements, "DELETE FROM "+s.db.historyTable(table)+" WHERE "+s.is("target", target))
	}
	return s.execAll(ctx, statements...)
}
