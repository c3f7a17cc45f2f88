package rewritesql

import (
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/evaluate"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sqlmap"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Statement is a query as one SELECT, for an application to run on its own connection.
type Statement struct {
	// SQL has the query's constants as parameters, and Args their values, ready for Query in pgx or
	// database/sql. A yes/no query has one row for yes, and none for no.
	SQL  string
	Args []any
	// Violations, unless empty, is a SELECT with a row for each violated constraint. SQL alone does
	// not look for those.
	Violations string
	// Incomplete is set if answers may be missing.
	Incomplete *IncompleteError
}

// Compile turns a query into SQL, and runs nothing. The first call saturates the rules for all.
func (r *Reasoner) Compile(ctx context.Context, query Query) (*Statement, error) {
	if err := r.Saturate(ctx); err != nil {
		return nil, err
	}
	return r.compileQuery(ctx, query, true)
}

// QuerySQL is Compile for people: the SELECT has its constants in place, and each table its schema.
func (r *Reasoner) QuerySQL(ctx context.Context, query Query) (string, error) {
	statement, err := r.compileQuery(ctx, query, false)
	if err != nil {
		return "", err
	}
	if statement.Violations != "" {
		r.options.note("one SELECT does not look for violated constraints: use check, or the view violations")
	}
	qualified, complete, err := r.db.Qualify(ctx, sqlmap.PortableSQL(statement.SQL))
	if err != nil {
		return "", err
	}
	if !complete {
		r.options.note("the SELECT has an operator or a name that each session looks up on its own search_path")
	}
	return string(qualified) + ";\n", nil
}

func (r *Reasoner) compileQuery(ctx context.Context, query Query, withParameters bool) (*Statement, error) {
	q, err := r.question(ctx, query)
	if err != nil {
		return nil, err
	}
	r.cautionLosableRows(q)
	program, incomplete, err := r.standalone(ctx, q.task, datalog.Goal{Focused: true}, false)
	if err != nil {
		return nil, err
	}
	p, err := r.singleStatements(program)
	if err != nil {
		return nil, err
	}
	statement := &Statement{Incomplete: incomplete}
	if slices.ContainsFunc(program.Outputs, func(o datalog.Output) bool { return o.Violation != nil }) {
		statement.Violations = sqlgen.Query(r.dialect, p.Violations())
	}
	if withParameters {
		p.Constants.Pass(constantsOf(q.questions))
	}
	statement.SQL, _, err = r.statement(q, p, r.dialect, false)
	if r.dialect != sqlgen.SQLite() {
		statement.SQL = string(sqlmap.Portable(statement.SQL))
		statement.Violations = string(sqlmap.Portable(statement.Violations))
	}
	for _, arg := range p.Constants.Arguments() {
		statement.Args = append(statement.Args, arg)
	}
	return statement, err
}

func constantsOf(questions []*logic.Rule) []logic.Term {
	var constants []logic.Term
	for _, q := range questions {
		for _, a := range q.Body {
			constants = append(constants, slices.DeleteFunc(slices.Clone(a.Args), logic.Term.IsVar)...)
		}
	}
	return constants
}

// standalone compiles a task for SQL that runs without us, and so without a SAT solver.
func (r *Reasoner) standalone(ctx context.Context, t task, goal datalog.Goal, isScript bool) (*datalog.Program, *IncompleteError, error) {
	t.form = statements
	if isScript {
		t.form = script
	}
	problem := r.problem(t)
	if r.options.Warn == nil && problem.Gaps() != nil {
		return nil, nil, &IncompleteError{problem.Gaps()}
	}
	rules, err := r.saturated(ctx, t, problem)
	if err != nil {
		return nil, nil, err
	}
	program := datalog.Prune(r.binding.Program(rules, t.goals, isScript).Program)
	disjunctions := undecided(program)
	wording.AddNamesakes(disjunctions, r.binding.Predicates)
	incomplete, err := r.options.report(slices.Concat(problem.Gaps(), disjunctions))
	if err != nil {
		return nil, nil, err
	}
	if program, err = r.compile(program, goal); err != nil {
		return nil, nil, err
	}
	return program, incomplete, nil
}

// undecided returns a gap for each written disjunction that can matter to an output.
func undecided(p *datalog.Program) []logic.Gap {
	outputs, rules := p.Undecidable()
	var affects []logic.Predicate
	var hidesViolation bool
	for _, o := range outputs {
		if o.Violation != nil {
			hidesViolation = true
		} else {
			affects = append(affects, o.Predicate)
		}
	}
	var gaps []logic.Gap
	seen := map[*logic.Rule]bool{}
	for _, rule := range rules {
		for _, written := range rule.Origins[0].Origins() {
			if len(written.Head) > 1 && !seen[written] {
				seen[written] = true
				gap := written.Gap("SQL alone gives a sound subset under disjunction (facts, query and materialize give all)")
				gap.Affects, gap.HidesViolation = affects, hidesViolation
				gaps = append(gaps, gap)
			}
		}
	}
	return gaps
}

// singleStatements returns a planner for single statements that run without us.
func (r *Reasoner) singleStatements(program *datalog.Program) (*plan.Planner, error) {
	if evaluate.IsDistributed(program) {
		return nil, evaluate.ErrShards
	}
	options, err := evaluate.Standalone(program, r.binding, r.dialect)
	if err != nil {
		return nil, err
	}
	p := plan.InStatements(program, options)
	evaluate.NoteSlow(p, r.options.note)
	return p, nil
}
