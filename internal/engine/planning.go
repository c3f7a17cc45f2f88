package engine

import (
	"context"
	"strings"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// planning is a program with a way, and the planner for that.
type planning struct {
	choice
	planner *plan.Planner
}

// valueEngine returns the SQL for values that goes with the dialect.
func (e *Engine) valueEngine() value.Engine {
	if e.dialect == sqlgen.SQLite() {
		return value.SQLite
	}
	return value.Postgres
}

// withSettings returns a planner's options with those that are the same for every call.
func (e *Engine) withSettings(options plan.Options) plan.Options {
	options.Engine, options.Reserved = e.valueEngine(), e.binding.Reserved()
	options.Charset, options.MaxComputed = e.questions.Charset, e.options.MaxComputed
	return options
}

// plan chooses the way for a compiled program.
func (e *Engine) plan(program *datalog.Program, u use, able dbadapter.Abilities, options plan.Options) (planning, error) {
	options = e.withSettings(options)
	c, err := choose(situation{use: u, via: e.options.Via, program: program, engine: options.Engine, able: able})
	if err != nil {
		return planning{}, err
	}
	p := c.way.planner(program, options)
	if c.way == inStatements && p.Slow() != nil {
		e.options.note("the recursion of " + slowRelations(p) + " is not linear, which is slow in one statement on large data; materialize is not")
	}
	return planning{c, p}, nil
}

// slowRelations names the first few of those that are slow in a single statement.
func slowRelations(p *plan.Planner) string {
	const few = 5
	slow := lists.SortedDistinct(p.Slow())
	return strings.Join(slow[:min(len(slow), few)], ", ")
}

// planIn plans for a session that is in a transaction, and loads the CSV files that the program reads.
func (e *Engine) planIn(ctx context.Context, session *dbadapter.Session, program *datalog.Program, u use) (planning, error) {
	able, err := session.Abilities(ctx)
	if err != nil {
		return planning{}, err
	}
	if err := e.stage(ctx, session, program); err != nil {
		return planning{}, err
	}
	return e.plan(program, u, able, plan.Options{Database: &database{ctx: ctx, session: session}})
}

// stage loads the CSV files that a program reads, unless the transaction has them.
func (e *Engine) stage(ctx context.Context, session *dbadapter.Session, program *datalog.Program) error {
	for _, t := range tablesOf(program) {
		if err := session.Stage(ctx, e.binding.Files(t)); err != nil {
			return err
		}
	}
	return nil
}
