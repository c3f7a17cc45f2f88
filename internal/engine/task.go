package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/engine/question"
	"github.com/rewritesql/rewrite-sql/internal/sparql"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/wording"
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
	whole, err := e.problem(task{}).saturation.Saturate(ctx)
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
	problem, err := e.boundProblem(ctx, t, query)
	if err != nil {
		return nil, err
	}
	rules, err := e.saturated(ctx, t, problem)
	if err != nil {
		return nil, err
	}
	program := e.withTables(rules, t)
	compiled, err := e.compilations(ctx, program.Program, t.use, e.options.mergings(program.Program))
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
	rules, err := problem.saturation.Saturate(ctx)
	if err != nil {
		return nil, err
	}
	return e.withAbove(ctx, rules, t), nil
}

func (e *Engine) withTables(rules []*logic.Rule, t task) *binding.Program {
	program := e.binding.Program(e.options.wanted(rules), t.goals, t.use.findsTablesLater())
	assignRoles(program, t.roles)
	return program
}

// compile runs the passes. They may ask the database, in the session unless that is nil.
func (e *Engine) compile(ctx context.Context, session *dbadapter.Session, p *datalog.Program, goal datalog.Goal) (*datalog.Program, error) {
	if err := checkStrata(p); err != nil {
		return nil, err
	}
	constants := &constantReader{ctx: ctx, Engine: e, session: session}
	goal.Constants = constants
	compiled := datalog.Compile(p, goal)
	if constants.err != nil {
		return nil, constants.err
	}
	return compiled, cmp.Or(checkReadable(compiled), checkConditions(compiled), checkAggregates(compiled))
}

// cautionSpellings names the columns whose text depends on who runs the SQL. Our own transactions and
// scripts fix the settings, but for the time zone, which a mapping may rely on.
func (e *Engine) cautionSpellings(p *datalog.Program, u use) {
	for _, c := range p.SpelledBySetting() {
		if setting := value.SpellingSetting(c.Type); u == forViews || u == forStatement || setting == "TimeZone" {
			e.options.caution(wording.Printable(fmt.Sprintf(
				"column %s of %s is used as text, and the text of %s depends on each session's %s: convert it in a mapping",
				c.Name, c.Table.Name, value.DefinitionOf(c.Type).Name, setting)))
		}
	}
}

func (e *Engine) goal(u use, merging datalog.Merging) datalog.Goal {
	return datalog.Goal{Question: u.wantsFewRows(), Solver: u.needsSolver(), Kinds: e.isRDF, Merging: merging}
}

func checkConditions(p *datalog.Program) error {
	wrong, err := p.WrongCondition()
	if err == nil {
		return nil
	}
	return errors.New(wording.At(wrong.Origin, err.Error()))
}

func checkReadable(p *datalog.Program) error {
	for _, t := range tablesOf(p) {
		if t.Unreadable {
			return fmt.Errorf("permission denied for table %s: the role needs SELECT on it", t.Name)
		}
	}
	return nil
}

// tablesOf lists the user's tables that a program reads.
func tablesOf(p *datalog.Program) []*catalog.Table {
	var tables []*catalog.Table
	seen := map[*catalog.Table]bool{}
	for _, r := range p.Relations() {
		if r.Table != nil && !seen[r.Table] {
			seen[r.Table] = true
			tables = append(tables, r.Table)
		}
	}
	return tables
}
