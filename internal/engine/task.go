package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/engine/question"
	"github.com/rewritesql/rewrite-sql/internal/sparql"
	"github.com/rewritesql/rewrite-sql/internal/strata"
	"github.com/rewritesql/rewrite-sql/logic"
)

// task is something to compute.
type task struct {
	use use
	// goals are the predicates that are wanted: the questions' heads, if there are questions.
	goals     []logic.Predicate
	questions []*logic.Rule
	// extra are rules that only the questions need.
	extra []*logic.Rule
	// gaps are what those leave out.
	gaps []logic.Gap
	// above and roles are as in a question.Question.
	above []*logic.Rule
	roles sparql.Roles
	// anyData keeps the rules that the tables at hand can never set off.
	anyData bool
	// asStored are read straight from their tables, which is complete unless a gap can add to them.
	asStored []logic.Predicate
}

// asking returns the task of answering a question.
func asking(q *question.Question, u use) task {
	return task{
		use: u, goals: q.Goals, questions: q.Rules, extra: q.Extra, gaps: q.Gaps, asStored: q.AsStored,
		above: q.Above, roles: q.Roles,
	}
}

// Saturate does now, and once, the part of the work that no query changes.
func (e *Engine) Saturate(ctx context.Context) error {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.whole != nil {
		return nil
	}
	problem, err := e.problem(ctx, task{})
	if err != nil {
		return err
	}
	whole, err := problem.saturate(ctx)
	if err != nil {
		return err
	}
	e.whole = append([]*logic.Rule{}, whole...)
	return nil
}

// computation is a task that is ready to run, whatever the data and the values of its parameters.
type computation struct {
	*binding.Program
	problem  *problem
	compiled *compilations
}

// computation saturates for a task, adds the tables, and compiles. The query has the values of any parameters.
func (e *Engine) computation(ctx context.Context, t task, query Query) (*computation, error) {
	problem, err := e.boundProblem(ctx, t)
	if err != nil {
		return nil, err
	}
	if refusal := e.options.refusal(e.gapsGiven(problem, nil)); refusal != nil { // it is one on any data
		return nil, cmp.Or(e.refusalNow(ctx, problem, query), refusal)
	}
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}
	rules, err := e.saturated(ctx, t, problem)
	if err != nil {
		return nil, err
	}
	program := e.withTables(rules, t)
	compiled, err := e.compilations(ctx, program.Program, t.use, e.options.mergings(program.Program, t.use))
	return &computation{program, problem, compiled}, err
}

// saturated returns the Datalog for a task. It reuses that of all the rules where it can.
func (e *Engine) saturated(ctx context.Context, t task, problem *problem) ([]*logic.Rule, error) {
	e.mutex.Lock()
	whole := e.whole
	e.mutex.Unlock()
	if whole != nil && t.extra == nil && problem.isDirect() {
		return e.withAbove(ctx, slices.Concat(whole, t.questions), t), nil
	}
	rules, err := problem.saturate(ctx)
	if err != nil {
		return nil, err
	}
	return e.withAbove(ctx, rules, t), nil
}

func (e *Engine) withTables(rules []*logic.Rule, t task) *binding.Program {
	program := e.binding.Program(e.options.wanted(rules), t.goals, t.use.tables())
	assignRoles(program, t.roles)
	return program
}

// lowered returns written rules as saturation takes them, unless they have no strata.
func lowered(rules []*logic.Rule) ([]*logic.Rule, error) {
	if err := strata.Check(rules); err != nil {
		return nil, err
	}
	changed, helpers := strata.Lower(rules, nil)
	return append(slices.Clip(changed), helpers...), nil
}
