package engine

import (
	"context"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Script returns a script for psql or sqlite3 that gives the same tables as Materialize.
func (e *Engine) Script(ctx context.Context) (string, error) {
	goals, err := e.wanted(e.derived())
	if err != nil {
		return "", err
	}
	program, _, err := e.standalone(ctx, task{use: forScript, goals: goals})
	if err != nil {
		return "", err
	}
	site, err := e.db.Site(ctx, e.options.Target, private.Token{})
	if err != nil {
		return "", err
	}
	planned, err := e.planStandalone(program, forScript)
	if err != nil {
		return "", err
	}
	dialect, err := planned.way.dialect(e.dialect, e.scriptSchema)
	if err != nil {
		return "", err
	}
	script, isMeasured, err := e.measuredScript(ctx, planned.planner, goals)
	if err == nil && !isMeasured { // a planner serves once
		guessing := planned.planner.Options
		guessing.Database = nil
		script, err = e.script(planned.way.planner(program, guessing), goals)
	}
	if err != nil {
		return "", err
	}
	return e.withCaveat(sqlgen.Script(dialect, script, site)), nil
}

func (e *Engine) script(p *plan.Planner, goals []logic.Predicate) (plan.Script, error) {
	tables, _ := e.resultTables(goals, p.Program)
	script := p.Script(e.options.Target, tables)
	return script, p.Err()
}

// measuredScript plans from the sizes of the tables, if they tell anything. To read them is no
// condition of printing a script, which another role may run.
func (e *Engine) measuredScript(ctx context.Context, p *plan.Planner, goals []logic.Predicate) (script plan.Script, isMeasured bool, err error) {
	if e.db == nil {
		return plan.Script{}, false, nil
	}
	err = e.db.Read(ctx, func(session *dbadapter.Session) error {
		sizes, err := newSteadyDatabase(ctx, session, p.Engine)
		if err != nil {
			return err
		}
		p.Database = sizes
		script, err = e.script(p, goals)
		isMeasured = err == nil && !sizes.isBlank()
		return err
	})
	if err != nil && ctx.Err() == nil {
		e.options.note("the script is planned from guessed sizes, since the tables could not be measured: " + err.Error())
		return plan.Script{}, false, nil
	}
	return script, isMeasured, err
}

// scriptSchema names the schema for a script's work tables, where they cannot be temporary.
func (e *Engine) scriptSchema() (string, error) {
	const longest = 40
	target := e.options.Target
	return "rewrite_sql_work_" + target[:min(len(target), longest)], nil
}
