package engine

import (
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/engine/question"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sqlmap"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Statement is a query as one SELECT, for others to run.
type Statement struct {
	SQL        string
	Args       []any
	Violations string
	Incomplete *IncompleteError
}

// template is a Statement before its parameters have values.
type template struct {
	Statement
	arguments []value.Argument
	types     []value.Type
}

// constantForm is how a query's constants and parameters get into its SELECT.
type constantForm uint8

const (
	inPlace constantForm = iota
	asParameters
)

// Compile returns a query as SQL with parameters. The first call saturates the rules for all.
func (e *Engine) Compile(ctx context.Context, query Query) (*Statement, error) {
	if err := e.Saturate(ctx); err != nil {
		return nil, err
	}
	t, isReused, err := cached(e, &e.templates, query, func() (*template, error) { return e.template(ctx, query, asParameters) })
	if err != nil {
		return nil, err
	}
	if isReused && t.Incomplete != nil {
		e.options.Warn(t.Incomplete)
	}
	parameters, err := e.parameters(ctx, nil, query, t.types)
	if err != nil {
		return nil, err
	}
	statement := t.Statement
	statement.Args = e.arguments(t.arguments, parameters)
	return &statement, nil
}

// QuerySQL is Compile for people: the SELECT has its constants in place, and each table its schema.
func (e *Engine) QuerySQL(ctx context.Context, query Query) (string, error) {
	statement, err := e.template(ctx, query, inPlace)
	if err != nil {
		return "", err
	}
	if statement.Violations != "" {
		e.options.note("one SELECT does not look for violated constraints: use check, or the view violations")
	}
	qualified, complete, err := e.db.Qualify(ctx, sqlmap.PortableSQL(statement.SQL), private.Token{})
	if err != nil {
		return "", err
	}
	if !complete {
		e.options.note("the SELECT has an operator or a name that each session looks up on its own search_path")
	}
	return e.withCaveat(string(qualified) + ";\n"), nil
}

func (e *Engine) template(ctx context.Context, query Query, constants constantForm) (*template, error) {
	q, err := e.questions.Read(ctx, query)
	if err != nil {
		return nil, err
	}
	e.cautionLosableRows(q)
	program, incomplete, err := e.standalone(ctx, asking(q, forStatement))
	if err != nil {
		return nil, err
	}
	planned, err := e.planStandalone(program, forStatement)
	if err != nil {
		return nil, err
	}
	p := planned.planner
	statement := &template{Statement: Statement{Incomplete: incomplete}, types: program.ParameterTypes()}
	if slices.ContainsFunc(program.Outputs, isViolation) {
		statement.Violations = e.portable(p.Violations())
	}
	if constants == asParameters {
		p.Constants.Pass(constantsOf(q.Rules))
	} else if p.Constants.Parameters, err = e.parameters(ctx, nil, query, statement.types); err != nil {
		return nil, err
	}
	answers, _, err := e.questions.Select(q, p, question.Values)
	if err != nil {
		return nil, err
	}
	statement.SQL = e.portable(answers)
	statement.arguments = p.Constants.Arguments()
	return statement, nil
}

// portable prints a query for a session whose settings are not ours to choose.
func (e *Engine) portable(query plan.Query) string {
	text := sqlgen.Query(e.dialect, query)
	if e.dialect == sqlgen.SQLite() {
		return text
	}
	return string(sqlmap.Portable(text))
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
