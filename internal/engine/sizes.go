package engine

import (
	"context"
	"strconv"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// database answers a planner's questions within a session's transaction.
type database struct {
	ctx     context.Context
	session *dbadapter.Session
}

func (d *database) Ask(q plan.Query) ([][]string, error) { return d.session.Ask(d.ctx, q) }

func (d *database) Count(t *plan.Table) (float64, error) { return d.session.Count(d.ctx, t) }

// steadyDatabase is a database whose answers depend on the rows alone. PostgreSQL's estimates also
// depend on when, and from which random sample, it last gathered statistics.
type steadyDatabase struct {
	database
	// tables and rows add up what has been counted.
	tables, rows float64
}

// steadyScans makes PostgreSQL read the same first rows of a table each time, and not wait long for one that is locked.
var steadyScans = []sqlgen.Statement{
	{SQL: "SET TRANSACTION READ ONLY"},
	{SQL: "SET LOCAL synchronize_seqscans = off"},
	{SQL: "SET LOCAL max_parallel_workers_per_gather = 0"},
	{SQL: "SET LOCAL enable_indexonlyscan = off"},
	{SQL: "SET LOCAL lock_timeout = '2s'"},
}

func newSteadyDatabase(ctx context.Context, session *dbadapter.Session, engine value.Engine) (*steadyDatabase, error) {
	d := &steadyDatabase{database: database{ctx: ctx, session: session}}
	if engine == value.Postgres {
		return d, session.Exec(ctx, steadyScans...)
	}
	return d, nil
}

// Count counts exactly, up to a bound that keeps it quick.
func (d *steadyDatabase) Count(t *plan.Table) (float64, error) {
	rows, err := d.countUpTo(t, 1_000_000)
	d.tables++
	d.rows += rows
	return rows, err
}

func (d *database) countUpTo(t *plan.Table, most int64) (float64, error) {
	ones := &plan.Project{Input: &plan.Scan{Table: t, Alias: "t"}, Columns: []plan.Column{{Value: sqltree.Int(1)}}}
	first := &plan.Scan{Query: &plan.Limit{Query: ones, Count: most}, Alias: "counted"}
	answer, err := d.Ask(&plan.Aggregate{Input: first, Columns: []plan.Column{{Value: sqltree.Form("count(*)")}}})
	if err != nil {
		return 0, err
	}
	return strconv.ParseFloat(answer[0][0], 64)
}

// isBlank reports whether the tables are all empty, as in a copy of the schema. They then say nothing
// of the data that a script will meet.
func (d *steadyDatabase) isBlank() bool { return d.tables > 0 && d.rows == 0 }

// storedTable returns one of the user's tables as a plan reads it.
func storedTable(t *catalog.Table) *plan.Table {
	return &plan.Table{Kind: plan.Stored, Name: t.Name, Columns: t.Columns, Source: t}
}
