package engine

import (
	"context"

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
	site, err := e.db.Site(ctx, e.options.Target)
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
	tables, _ := e.resultTables(goals, planned.planner.Program)
	script := planned.planner.Script(e.options.Target, tables)
	return sqlgen.Script(dialect, script, site), planned.planner.Err()
}

// scriptSchema names the schema for a script's work tables, where they cannot be temporary.
func (e *Engine) scriptSchema() (string, error) {
	const longest = 40
	target := e.options.Target
	return "rewrite_sql_work_" + target[:min(len(target), longest)], nil
}
