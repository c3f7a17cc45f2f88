package rewritesql

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/charset"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/evaluate"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owlchain"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Reasoner is rules bound to the tables of a database. It is safe for concurrent use. It reads the
// catalog once, so prepare a new one when tables are added or altered.
type Reasoner struct {
	rules   *Rules
	db      *dbadapter.DB
	dialect sqlgen.Dialect
	charset charset.Set
	options Options

	// written has the user's rules, and theory what is saturated: those with NULL settled, and then
	// the projections that this took.
	written     []*logic.Rule
	theory      *logic.Theory
	projections []*logic.Rule
	constants   *input.Constants
	kinds       bool
	names       *binding.Names
	binding     *binding.Binding
	paths       func() *owlchain.Paths

	// whole is the saturation of all the rules, once Saturate has made it.
	mutex sync.Mutex
	whole []*logic.Rule
}

// Prepare binds rules to a database: a predicate reads the table or view of its name, unless a
// mapping says otherwise. With a nil db, the Reasoner can only write SQL.
func Prepare(ctx context.Context, rules *Rules, db *DB, options Options) (*Reasoner, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	r := &Reasoner{rules: rules, options: options, dialect: sqlgen.SQLite()}
	if options.Dialect == Postgres {
		r.dialect = sqlgen.Postgres()
	}
	var err error
	if db != nil {
		if options.Dialect != "" && r.dialect != db.adapter.Dialect() {
			return nil, fmt.Errorf("the database does not speak the dialect %s", options.Dialect)
		}
		r.db, r.dialect = db.adapter, db.adapter.Dialect()
		if r.charset, err = r.db.Charset(ctx); err != nil {
			return nil, err
		}
	}
	sources := binding.Sources{DB: r.db, Dialect: r.dialect, CSV: options.csv(), Target: options.target(), Note: options.note}
	if sources.Mappings, err = input.ReadMappings(options.files(), options.Mappings); err != nil {
		return nil, err
	}
	if sources.Files, err = csv.Find(options.Data...); err != nil {
		return nil, err
	}
	r.names = binding.NamesOf(rules.read.Theory)
	if r.binding, err = binding.New(ctx, sources, rules.read.Theory, r.names); err != nil {
		return nil, err
	}

	r.kinds = rules.read.IsRDF || r.binding.IsRDF
	r.theory, r.constants = rules.theory(options, r.kinds)
	r.written = r.theory.Rules
	r.theory.Rules, r.projections = r.binding.WithNulls(r.written, nil)
	r.theory.Rules = append(r.theory.Rules, r.projections...)
	r.theory.Declared, r.theory.Valued = r.binding.Predicates, slices.Concat(r.theory.Valued, r.binding.Valued)
	r.paths = sync.OnceValue(func() *owlchain.Paths { return owlchain.New(rules.read.Theory) })
	options.note(r.binding.Empty(r.written, r.written, nil))
	return r, nil
}

// Saturate does now, and once, the part of the work that no query changes. Without it, each call
// saturates just the rules that it needs.
func (r *Reasoner) Saturate(ctx context.Context) error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.whole != nil {
		return nil
	}
	whole, err := r.problem(task{}).Saturate(ctx)
	if err == nil {
		r.whole = append([]*logic.Rule{}, whole...)
	}
	return err
}

// task is something to compute.
type task struct {
	// goals are the predicates that are wanted: the questions' heads, if there are questions.
	goals     []logic.Predicate
	questions []*logic.Rule
	// extra are rules that only the questions need.
	extra     []*logic.Rule
	constants *input.Constants
	// anyData keeps the rules that the tables at hand can never set off.
	anyData bool
	// asStored are read straight from their tables, which is complete unless a gap can add to them.
	asStored []logic.Predicate
	form     form
}

// bound saturates for a task, once it has reported what that leaves out, and adds the tables.
func (r *Reasoner) bound(ctx context.Context, t task) (*binding.Program, *IncompleteError, error) {
	problem := r.problem(t)
	incomplete, err := r.options.report(problem.Gaps())
	if err != nil {
		return nil, nil, err
	}
	rules, err := r.saturated(ctx, t, problem)
	if err != nil {
		return nil, nil, err
	}
	return r.binding.Program(rules, t.goals, false), incomplete, nil
}

func (r *Reasoner) saturated(ctx context.Context, t task, problem *problem) ([]*logic.Rule, error) {
	r.mutex.Lock()
	whole := r.whole
	r.mutex.Unlock()
	if whole != nil && t.extra == nil && problem.Direct() {
		return slices.Concat(whole, t.questions), nil
	}
	return problem.Saturate(ctx)
}

// compile runs the passes.
func (r *Reasoner) compile(p *datalog.Program, goal datalog.Goal) (*datalog.Program, error) {
	goal.Kinds = r.kinds
	compiled := datalog.Compile(p, goal)
	for _, t := range evaluate.TablesOf(compiled) {
		if t.Unreadable {
			return nil, fmt.Errorf("permission denied for table %s: the role needs SELECT on it", t.Name)
		}
	}
	return compiled, nil
}

// wanted returns the predicates that Only names, or else the usual ones.
func (r *Reasoner) wanted(usual []logic.Predicate) ([]logic.Predicate, error) {
	if r.options.Only == nil {
		return append([]logic.Predicate{}, usual...), nil
	}
	return r.options.only(r.names)
}

var errNoDatabase = errors.New("this needs a database")

// start begins a transaction, which is never committed, and computes a compiled program in it.
// The caller closes the evaluation's session.
func (r *Reasoner) start(ctx context.Context, p *datalog.Program, way evaluate.Way) (*evaluate.Evaluation, error) {
	if r.db == nil {
		return nil, errNoDatabase
	}
	session, err := r.db.Session(ctx)
	if err != nil {
		return nil, err
	}
	var e *evaluate.Evaluation
	if err = session.Begin(ctx); err == nil {
		e, err = evaluate.New(ctx, session, r.dialect, r.job(p, way))
	}
	if err == nil {
		err = e.Compute(ctx)
	}
	if err != nil {
		session.Close()
		return nil, err
	}
	return e, nil
}

func (r *Reasoner) job(p *datalog.Program, way evaluate.Way) evaluate.Job {
	return evaluate.Job{Program: p, Binding: r.binding, Way: way, Note: r.options.note, Observe: func(event dbadapter.Event) {
		r.options.progress(Progress{Stage: "computing", Done: event.Step + 1, Total: event.Steps, Round: event.Round})
	}}
}

// run computes a program's outputs, unless the data is inconsistent.
func (r *Reasoner) run(ctx context.Context, p *binding.Program, focused bool, auto evaluate.Way) (*evaluate.Evaluation, error) {
	e, violations, err := r.settle(ctx, p, focused, auto)
	if err == nil && violations != nil {
		e.Session.Close()
		return nil, r.inconsistent(ctx, p, violations)
	}
	return e, err
}

// settle is run for a caller that wants to see the violations.
func (r *Reasoner) settle(ctx context.Context, p *binding.Program, focused bool, auto evaluate.Way) (*evaluate.Evaluation, []evaluate.Row, error) {
	compiled, err := r.compile(p.Program, datalog.Goal{Focused: focused, Solver: true})
	if err != nil {
		return nil, nil, err
	}
	e, err := r.start(ctx, compiled, r.options.way(auto))
	if err != nil {
		return nil, nil, err
	}
	violations, err := e.Settle(ctx)
	if err != nil {
		e.Session.Close()
		return nil, nil, err
	}
	return e, violations, nil
}
