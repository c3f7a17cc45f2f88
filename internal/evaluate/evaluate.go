// Package evaluate runs a compiled program in a database session: it picks a way, computes, looks
// for violated constraints, and has the SAT solver decide what the database could not.
package evaluate

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Way is how a program runs.
type Way uint8

const (
	// PreferStatement takes single statements where they are fast, as for a question.
	PreferStatement Way = iota
	// PreferTables takes tables wherever the session may make them.
	PreferTables
	// Statement takes single statements, however slow.
	Statement
	// Tables takes tables, or fails.
	Tables
)

// Job is a program and how to run it.
type Job struct {
	Program *datalog.Program
	Binding *binding.Binding
	Way     Way
	// Target, if set, is where results will be published.
	Target  string
	Note    func(string)
	Observe func(dbadapter.Event)
}

// Evaluation is a job under way, within a transaction.
type Evaluation struct {
	Job
	Session   *dbadapter.Session
	Generator *sqlgen.Generator
	// Single is set where relations are not put into tables.
	Single  bool
	dialect sqlgen.Dialect
}

// TablesOf lists the user's tables that a program reads.
func TablesOf(p *datalog.Program) []*datalog.Table {
	var tables []*datalog.Table
	seen := map[*datalog.Table]bool{nil: true}
	for _, r := range p.Relations() {
		if !seen[r.Table] {
			seen[r.Table], tables = true, append(tables, r.Table)
		}
	}
	return tables
}

// IsDistributed reports whether a program reads shards of a cluster.
func IsDistributed(p *datalog.Program) bool {
	return slices.ContainsFunc(TablesOf(p), func(t *datalog.Table) bool { return t.Distributed })
}

// ErrShards is the error for single statements over the shards of a cluster.
var ErrShards = errors.New("on Citus, one statement cannot recurse or join freely across shards: use materialize, or query without --via recursive")

// New picks a way to run the job, and loads the CSV files that it reads.
func New(ctx context.Context, session *dbadapter.Session, dialect sqlgen.Dialect, job Job) (*Evaluation, error) {
	able, err := session.Abilities(ctx)
	if err != nil {
		return nil, err
	}
	e := &Evaluation{Job: job, Session: session, dialect: dialect}
	distributed, staged := IsDistributed(job.Program), map[string]bool{}
	for _, t := range TablesOf(job.Program) {
		for _, f := range job.Binding.Files(t) {
			if err == nil && !staged[f.Name] {
				staged[f.Name], err = true, session.Stage(ctx, f, true)
			}
		}
	}
	switch e.Generator = sqlgen.New(dialect, job.Program, job.Binding.Reserved()); {
	case err != nil:
		return nil, err
	case job.Way == Statement && distributed:
		return nil, ErrShards
	case job.Way == Tables, distributed:
	case job.Way == Statement, !able.Temporary:
		e.Single = true
	case job.Way == PreferStatement:
		e.Single = e.Generator.Slow() == nil && job.Program.SuitsOneStatement() &&
			(dialect == sqlgen.SQLite() || !job.Program.JoinsRestricted())
	}
	if e.Single {
		e.Program = ForStatements(job.Program, dialect)
		e.Generator = sqlgen.New(dialect, e.Program, job.Binding.Reserved())
		NoteSlow(e.Generator, job.Note)
		return e, nil
	}

	if able.Cluster && (distributed || job.Target != "" || job.Way == Tables) {
		schema, err := session.WorkSchema(ctx)
		if err != nil {
			return nil, err
		}
		e.Program, e.dialect = datalog.ForCluster(job.Program), sqlgen.Citus(schema)
	} else if e.Program = datalog.ForTables(job.Program); dialect != sqlgen.SQLite() {
		if e.Program, err = withoutDuplicates(ctx, session, e.Program); err != nil {
			return nil, err
		}
	}
	e.Generator = sqlgen.New(e.dialect, e.Program, job.Binding.Reserved())
	return e, nil
}

// ForStatements finishes a compiled program that will run as single statements.
func ForStatements(p *datalog.Program, d sqlgen.Dialect) *datalog.Program {
	if d == sqlgen.SQLite() {
		return datalog.ForSQLiteStatements(p)
	}
	return p
}

// NoteSlow says so if single statements need the slow form of recursion.
func NoteSlow(g *sqlgen.Generator, note func(string)) {
	if slow := slices.Compact(slices.Sorted(slices.Values(g.Slow()))); slow != nil {
		note(fmt.Sprintf("the recursion of %s is not linear, which is slow in one statement on large data; materialize is not",
			strings.Join(slow[:min(len(slow), 5)], ", ")))
	}
}

// Compute fills the tables, if there are to be any.
func (e *Evaluation) Compute(ctx context.Context) error {
	if e.Single {
		return nil
	}
	return e.Run(ctx, e.Generator.Fixpoint())
}

// Run runs steps. Where a cluster's keys cannot hold a value, it names the column that it came from.
func (e *Evaluation) Run(ctx context.Context, steps []sqlgen.Step) error {
	err := e.Session.Run(ctx, steps, e.Observe)
	if errors.Is(err, dbadapter.ErrTooLong) && IsDistributed(e.Program) {
		if column := e.Session.LongColumn(ctx, TablesOf(e.Program)); column != "" {
			return fmt.Errorf("%s holds a value of over 2 kB, which is too long for a key on Citus: map a hash of it instead", column)
		}
	}
	return err
}

// Row is a row of an output. Its values are used again for the next.
type Row struct {
	Output datalog.Output
	Values []dbadapter.Value
	// TermTypes says what terms the values are, as package termtype has it.
	TermTypes []string
	// More counts the rows that were left out after this one, which violate the same constraint.
	More int
}

// IsPlain reports whether the ith value is from a plain column, rather than an RDF term.
func (r Row) IsPlain(i int) bool { return r.Output.Shapes == nil || r.Output.Shapes[i] == nil }

// Rows yields the rows of the outputs that are wanted, and then an error if there was one.
func (e *Evaluation) Rows(ctx context.Context, wanted func(datalog.Output) bool, order sqlgen.Order) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		outputs := slices.DeleteFunc(slices.Clone(e.Program.Outputs), func(o datalog.Output) bool { return !wanted(o) })
		readings, err := e.Generator.Read(outputs, order)
		for _, reading := range readings {
			var rows *dbadapter.Rows
			if rows, err = e.Session.Query(ctx, reading.SQL); err != nil {
				break
			}
			row, tag := Row{TermTypes: reading.TermTypes}, ""
			for values, err := range rows.All {
				if err != nil {
					yield(Row{}, err)
					return
				}
				if values[0].Text != tag {
					tag, row.Output = values[0].Text, reading.Outputs[values[0].Text]
				}
				if row.Values = values[1:]; !yield(row, nil) {
					return
				}
			}
		}
		if err != nil {
			yield(Row{}, err)
		}
	}
}

// Settle completes the outputs where disjunction left them open, and returns some rows for each
// constraint that is violated, if any is.
func (e *Evaluation) Settle(ctx context.Context) ([]Row, error) {
	violations, err := e.violations(ctx)
	if err != nil || violations != nil || !e.Program.NeedsSolver() {
		return violations, err
	}
	if consistent, err := e.solve(ctx); consistent || err != nil {
		return nil, err
	}
	return e.violations(ctx)
}

func isClause(o datalog.Output) bool { return o.Clause != nil }

// violations returns the first rows of each violated constraint, and counts its others.
func (e *Evaluation) violations(ctx context.Context) ([]Row, error) {
	const kept = 100
	var found []Row
	counts, last := map[*logic.Rule]int{}, map[*logic.Rule]int{}
	for row, err := range e.Rows(ctx, func(o datalog.Output) bool { return o.Violation != nil }, sqlgen.Order{Sorted: true}) {
		if err != nil {
			return nil, err
		}
		constraint := row.Output.Violation
		if counts[constraint]++; counts[constraint] > kept {
			found[last[constraint]].More++
			continue
		}
		row.Values = slices.Clone(row.Values)
		last[constraint] = len(found)
		found = append(found, row)
	}
	return found, nil
}
