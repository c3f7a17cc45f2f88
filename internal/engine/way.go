package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// way is how a program is computed.
type way uint8

const (
	// inStatements has each statement compute all that it needs, with WITH RECURSIVE.
	inStatements way = iota
	// inTables puts each relation into a work table.
	inTables
	// onCluster does that with tables that are spread over the workers of Citus.
	onCluster
)

func (w way) String() string {
	return [...]string{inStatements: "single statements", inTables: "tables", onCluster: "tables on a cluster"}[w]
}

// situation is all that the way depends on.
type situation struct {
	use     use
	via     Via
	program *datalog.Program
	engine  value.Engine
	// able says what the session may do. SQL that runs without us has no session.
	able dbadapter.Abilities
}

// choice is a way, and in words the reason for it.
type choice struct {
	way    way
	reason string
}

var errShards = errors.New("on Citus, one statement cannot recurse or join freely across shards: use materialize, or query without --via recursive")

// choose picks the way for every use. The first case that holds decides: what is required comes
// before what is faster.
func choose(s situation) (choice, error) {
	via := s.via
	if s.use == forProof { // it reads many relations, and a statement for each would repeat the work
		via = ""
	}
	publishesSolutions := s.use == forMaterialize && s.program.NeedsSolver()

	var c choice
	switch {
	case s.use == forViews:
		c = choice{inStatements, "a view is one statement"}
	case s.use == forStatement:
		c = choice{inStatements, "one SELECT was asked for"}
	case via == viaRecursive && publishesSolutions:
		c = choice{s.tables(), "what the solver finds under disjunction is added to tables, even with --via recursive"}
	case via == viaRecursive:
		c = choice{inStatements, "--via recursive asks for that"}
	case via == viaFixpoint:
		c = choice{s.tables(), "--via fixpoint asks for that"}
	case s.readsShards():
		c = choice{s.tables(), "one statement cannot recurse or join freely across shards"}
	case s.use == forMaterialize || s.use == forScript:
		c = choice{s.tables(), "every result is wanted in full, and in a table each relation is computed once"}
	case !s.able.Temporary:
		c = choice{inStatements, "the session may not make temporary tables"}
	case s.use == forQuery || s.use == forWhy:
		c = s.forQuestion()
	default:
		c = choice{inTables, "many relations are read, and in a table each is computed once"}
	}
	if c.way == inStatements && s.readsShards() {
		return choice{}, errShards
	}
	return c, nil
}

// forQuestion takes single statements, which write nothing, unless something would make them slow.
func (s situation) forQuestion() choice {
	isSampled := len(s.program.Outputs) > 0 && !slices.ContainsFunc(s.program.Outputs, func(o datalog.Output) bool { return !o.Sampled })
	switch {
	case s.program.NeedsSolver():
		return choice{inTables, "disjunctions need the solver, which reads many relations"}
	case !isSampled && !s.program.SuitsOneStatement(), s.engine == value.SQLite && plan.MayExceedSQLite(s.program):
		return choice{inTables, "the program is too large for one statement"}
	}
	untraced := &datalog.Program{Rules: s.program.Rules, Outputs: s.program.Outputs}
	p := plan.InStatements(untraced, plan.Options{Engine: s.engine})
	switch {
	case p.Slow() != nil:
		return choice{inTables, "the recursion of " + slowRelations(p) + " is not linear"}
	case isSampled:
		return choice{inStatements, "only the first rows are wanted, and one statement can stop at those"}
	case s.program.ConstraintsShareWork():
		return choice{inTables, "several constraints read one relation, and in a table it is computed once"}
	case p.ScansInRecursion():
		return choice{inTables, "a recursive rule joins a relation that has no index for it"}
	case s.engine == value.Postgres && s.program.JoinsRestricted():
		return choice{inTables, "within one statement, PostgreSQL cannot tell how few rows the query's constants leave"}
	}
	return choice{inStatements, "the program is small, and has no recursion that is slow in one statement"}
}

// tables says where tables go. A cluster gets them if it has the sources, is to have the results, or is asked to.
func (s situation) tables() way {
	isWanted := s.readsShards() || s.use == forMaterialize || s.via == viaFixpoint && s.use != forProof
	if s.able.Cluster && isWanted || s.use == forScript && s.readsShards() {
		return onCluster
	}
	return inTables
}

func (s situation) readsShards() bool {
	return slices.ContainsFunc(tablesOf(s.program), func(t *catalog.Table) bool { return t.Distributed })
}

// planner returns one that computes a program this way.
func (w way) planner(program *datalog.Program, options plan.Options) *plan.Planner {
	switch w {
	case inStatements:
		return plan.InStatements(program, options)
	case onCluster:
		options.Cluster = true
		return plan.InTables(datalog.ForCluster(program), options)
	}
	return plan.InTables(datalog.ForTables(program), options)
}

// dialect returns the SQL of this way. Only a cluster needs a schema for its work tables.
func (w way) dialect(own sqlgen.Dialect, workSchema func() (string, error)) (sqlgen.Dialect, error) {
	if w != onCluster {
		return own, nil
	}
	schema, err := workSchema()
	return sqlgen.Citus(schema), err
}

// failure returns an error of this way's steps. Where a cluster's keys cannot hold a value, it names
// the column that the value came from.
func (w way) failure(ctx context.Context, session *dbadapter.Session, program *datalog.Program, err error) error {
	if w == onCluster && errors.Is(err, dbadapter.ErrTooLong) {
		if column := session.FindLongColumn(ctx, tablesOf(program)); column != "" {
			return fmt.Errorf("%s holds a value of over 2 kB, which is too long for a key on Citus: map a hash of it instead", column)
		}
	}
	return err
}
