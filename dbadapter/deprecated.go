package dbadapter

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/released"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// The product uses none of the names here. They stay for programs that were written against them.

// MaxName is where PostgreSQL cuts a name.
//
// Deprecated: It is 63, and stays so.
const MaxName = catalog.MaxName

// TableName is a table or view in the catalog.
//
// Deprecated: Use the root package.
type TableName struct {
	Schema, Name string
	// Visible is set if the name needs no schema.
	Visible bool
	// Hidden is set where a temporary table will have the same name.
	Hidden bool
}

// Tables lists the tables and views, but for the results of a target.
//
// Deprecated: Use the root package.
func (s Session) Tables(ctx context.Context, target string) ([]TableName, error) {
	found, err := s.tableNames(ctx, target)
	names := make([]TableName, len(found))
	for i, name := range found {
		names[i] = TableName{Schema: name.Schema, Name: name.Name, Visible: name.Visible}
	}
	return names, err
}

// Describe returns the tables of those names.
//
// Deprecated: Use the root package.
func (s Session) Describe(ctx context.Context, names []TableName) ([]*released.Table, error) {
	wanted := make([]catalog.TableName, len(names))
	for i, name := range names {
		wanted[i] = catalog.TableName{Schema: name.Schema, Name: name.Name, Hidden: name.Hidden}
	}
	found, err := s.describeTables(ctx, wanted)
	var tables []*released.Table
	for _, t := range found {
		tables = append(tables, released.TableOf(t))
	}
	return tables, err
}

// DescribeQuery returns a SELECT as a table.
//
// Deprecated: Use the root package.
func (s Session) DescribeQuery(ctx context.Context, query string) (*released.Table, error) {
	t, err := s.describeQuery(ctx, query)
	return released.TableOf(t), err
}

// LongColumn ends the transaction, and returns a column of the tables that holds a value too long
// for a key, or nothing.
//
// Deprecated: Use the root package, whose errors name the column.
func (s *Session) LongColumn(ctx context.Context, tables []*released.Table) string {
	var sources []*catalog.Table
	for _, t := range tables {
		sources = append(sources, released.Source(t))
	}
	return s.FindLongColumn(ctx, sources)
}

// Run runs steps, and tells observe of each statement.
//
// Deprecated: Use the root package.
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
			err = s.runLoop(ctx, step.Loop, run)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// runLoop runs to the fixpoint. If a value proves too long for the late indexes, it goes back to the
// round before those, and carries on without.
func (s *Session) runLoop(ctx context.Context, l *sqlgen.Loop, run func(int, ...sqlgen.Statement) error) error { //nolint:staticcheck // it serves Run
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
			err = run(round, sqlgen.Statement{SQL: "ROLLBACK TO SAVEPOINT unindexed"})
			late, round = nil, l.LateRound-1
		}
		if err != nil {
			return err
		}
	}
}
