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
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/value"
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
	Session *dbadapter.Session
	Planner *plan.Planner
	Dialect sqlgen.Dialect
	// Single is set where relations are not put into tables.
	Single bool
}

// TablesOf lists the user's tables that a program reads.
func TablesOf(p *datalog.Program) []*catalog.Table {
	var tables []*catalog.Table
	seen := map[*catalog.Table]bool{nil: true}
	for _, r := range p.Relations() {
		if !seen[r.Table] {
			seen[r.Table], tables = true, append(tables, r.Table)
		}
	}
	return tables
}

// IsDistributed reports whether a program reads shards of a cluster.
func IsDistributed(p *datalog.Program) bool {
	return slices.ContainsFunc(TablesOf(p), func(t *catalog.Table) bool { return t.Distributed })
}

// ErrShards is the error for single statements over the shards of a cluster.
var ErrShards = errors.New("on Citus, one statement cannot recurse or join freely across shards: use materialize, or query without --via recursive")

// New picks a way to run the job, and loads the CSV files that it reads.
func New(ctx context.Context, session *dbadapter.Session, dialect sqlgen.Dialect, job Job) (*Evaluation, error) {
	able, err := session.Abilities(ctx)
	if err != nil {
		return nil, err
	}
	e := &Evaluation{Job: job, Session: session, Dialect: dialect}
	distributed, staged := IsDistributed(job.Program), map[string]bool{}
	for _, t := range TablesOf(job.Program) {
		for _, f := range job.Binding.Files(t) {
			if err == nil && !staged[f.Name] {
				staged[f.Name], err = true, session.Stage(ctx, f, true)
			}
		}
	}
	options := plan.Options{Engine: engineOf(dialect), Reserved: job.Binding.Reserved(), Database: &database{ctx: ctx, session: session}}
	switch {
	case err != nil:
		return nil, err
	case job.Way == Statement && distributed:
		return nil, ErrShards
	case job.Way == Tables, distributed:
	case job.Way == Statement, !able.Temporary:
		e.Single = true
	case job.Way == PreferStatement && job.Program.IsSmall() && !job.Program.NeedsSolver():
		p := plan.InStatements(job.Program, options)
		e.Single = p.Slow() == nil && !p.ScansInRecursion() && (dialect == sqlgen.SQLite() || !job.Program.JoinsRestricted())
	}
	switch {
	case e.Single:
		e.Planner = plan.InStatements(job.Program, options)
		NoteSlow(e.Planner, job.Note)
	case able.Cluster && (distributed || job.Target != "" || job.Way == Tables):
		schema, err := session.WorkSchema(ctx)
		if err != nil {
			return nil, err
		}
		options.Cluster, e.Dialect = true, sqlgen.Citus(schema)
		e.Planner = plan.InTables(datalog.ForCluster(job.Program), options)
	default:
		e.Planner = plan.InTables(datalog.ForTables(job.Program), options)
	}
	e.Program = e.Planner.Program
	return e, nil
}

func engineOf(d sqlgen.Dialect) value.Engine {
	if d == sqlgen.SQLite() {
		return value.SQLite
	}
	return value.Postgres
}

// NoteSlow says so if single statements need the slow form of recursion.
func NoteSlow(p *plan.Planner, note func(string)) {
	if slow := slices.Compact(slices.Sorted(slices.Values(p.Slow()))); slow != nil {
		note(fmt.Sprintf("the recursion of %s is not linear, which is slow in one statement on large data; materialize is not",
			strings.Join(slow[:min(len(slow), 5)], ", ")))
	}
}

// Compute fills the tables, if there are to be any. Where a cluster's keys cannot hold a value, it
// names the column that it came from.
func (e *Evaluation) Compute(ctx context.Context) error {
	if e.Single {
		return nil
	}
	err := e.Planner.Execute(func(step plan.Step, at plan.Position) (int64, error) {
		return e.Session.Apply(ctx, e.Dialect, step, func(event dbadapter.Event) {
			event.Step, event.Steps, event.Round = at.Stratum, at.Strata, max(at.Round, event.Round)
			e.Observe(event)
		})
	})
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
func (e *Evaluation) Rows(ctx context.Context, wanted func(datalog.Output) bool, order plan.Order) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		outputs := slices.DeleteFunc(slices.Clone(e.Program.Outputs), func(o datalog.Output) bool { return !wanted(o) })
		readings := e.Planner.Read(outputs, order)
		err := e.Planner.Err()
		if err != nil {
			readings = nil
		}
		for _, reading := range readings {
			var rows *dbadapter.Rows
			if rows, err = e.Session.Query(ctx, sqlgen.Query(e.Dialect, reading.Query)); err != nil {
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
	for row, err := range e.Rows(ctx, func(o datalog.Output) bool { return o.Violation != nil }, plan.Order{Sorted: true}) {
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
