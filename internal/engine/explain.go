package engine

import (
	"context"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/engine/question"
	"github.com/rewritesql/rewrite-sql/internal/plan"
)

// ExplainQuery describes how Query would answer, and computes nothing.
func (e *Engine) ExplainQuery(ctx context.Context, query Query) (string, error) {
	q, err := e.questions.Read(ctx, query)
	if err != nil {
		return "", err
	}
	return e.explain(ctx, asking(q, forQuery), func(x *explanation, planned planning) error {
		planned.planner.Constants.Pass(nil)
		x.computing(planned)
		answers, _, err := e.questions.Select(q, planned.planner, question.Terms)
		if err != nil {
			return err
		}
		x.plan("the answers", plan.ExplainQuery(answers))
		return nil
	})
}

// ExplainMaterialize describes how a first run of Materialize would go, and computes nothing.
func (e *Engine) ExplainMaterialize(ctx context.Context) (string, error) {
	goals, err := e.wanted(e.derived())
	if err != nil {
		return "", err
	}
	return e.explain(ctx, task{use: forMaterialize, goals: goals}, func(x *explanation, planned planning) error {
		p := planned.planner
		tables, _ := e.resultTables(goals, p.Program)
		isNew := map[string]bool{}
		for _, t := range tables {
			isNew[t.Name] = true
		}
		p.Reserve(e.options.Target, tables, isNew)
		x.computing(planned)
		var steps []plan.Step
		for _, publication := range p.Publications() {
			steps = append(steps, publication.Fill...)
		}
		x.plan("the results that are not computed in place", plan.ExplainSteps(steps))
		return nil
	})
}

// explain takes a task as far as its planner, and has describe tell the rest.
func (e *Engine) explain(ctx context.Context, t task, describe func(*explanation, planning) error) (string, error) {
	problem, err := e.boundProblem(ctx, t)
	if err != nil {
		return "", err
	}
	if err := e.reportNow(ctx, problem, Query{}); err != nil {
		return "", err
	}
	rules, err := e.saturated(ctx, t, problem)
	if err != nil {
		return "", err
	}
	program := e.withTables(rules, t).Program
	x := &explanation{}
	x.program("saturation", program)
	goal := e.goal(t.use, e.options.mergings(program, t.use)[0])
	goal.Trace = x.program
	compiled, err := e.compile(ctx, nil, program, goal)
	if err != nil {
		return "", err
	}
	err = e.withPlanning(ctx, compiled, t.use, func(planned planning) error {
		planned.planner.Explaining = true
		x.section("the way: "+planned.way.String(), "because "+planned.reason+"\n", 1)
		if err := describe(x, planned); err != nil {
			return err
		}
		return planned.planner.Err()
	})
	if err != nil {
		return "", err
	}
	return x.text.String(), nil
}

// withPlanning plans as a run would, in a transaction that is undone. Without a database, sizes are guessed.
func (e *Engine) withPlanning(ctx context.Context, program *datalog.Program, u use, inspect func(planning) error) error {
	if e.db == nil {
		planned, err := e.plan(program, u, dbadapter.Abilities{Temporary: true}, plan.Options{})
		if err != nil {
			return err
		}
		return inspect(planned)
	}
	return e.db.Read(ctx, func(session *dbadapter.Session) error {
		planned, err := e.planIn(ctx, session, program, u)
		if err != nil {
			return err
		}
		if err := session.ReadOnly(ctx); err != nil {
			return err
		}
		return inspect(planned)
	})
}
