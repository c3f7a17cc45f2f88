package engine

import (
	"context"
	"iter"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/engine/question"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Query says where the text of a query is.
type Query = question.Source

// Answers is the certain answers to a query. It holds a session until it is closed.
type Answers struct {
	Columns    []string
	YesNo      bool
	Graph      bool
	SQL        string
	Incomplete *IncompleteError

	session   *dbadapter.Session
	rows      *dbadapter.Rows
	form      question.Form
	constants *input.Constants
	// termTypes has the type of each plain column, or nothing where that is not known.
	termTypes []string
}

// prepared is a question that is ready to run, whatever the data and the values of its parameters.
type prepared struct {
	question *question.Question
	*computation
}

// Query answers a query.
func (e *Engine) Query(ctx context.Context, query Query) (*Answers, error) {
	p, _, err := cached(e, &e.prepared, query, func() (*prepared, error) {
		q, err := e.questions.Read(ctx, query)
		if err != nil {
			return nil, err
		}
		return e.prepare(ctx, q, query)
	})
	if err != nil {
		return nil, err
	}
	return e.ask(ctx, p, query)
}

// answer is Query for a question that has no parameters.
func (e *Engine) answer(ctx context.Context, q *question.Question) (*Answers, error) {
	p, err := e.prepare(ctx, q, Query{})
	if err != nil {
		return nil, err
	}
	return e.ask(ctx, p, Query{})
}

func (e *Engine) prepare(ctx context.Context, q *question.Question, query Query) (*prepared, error) {
	c, err := e.computation(ctx, asking(q, forQuery), query)
	return &prepared{q, c}, err
}

func (e *Engine) ask(ctx context.Context, p *prepared, query Query) (*Answers, error) {
	v, err := e.consistent(ctx, p.computation, query)
	if err != nil {
		return nil, err
	}
	answers, err := e.selectAnswers(ctx, p.question, v)
	if err != nil {
		v.session.Close()
		return nil, err
	}
	answers.Incomplete = v.incomplete
	return answers, nil
}

// selectAnswers starts the statement that reads the answers.
func (e *Engine) selectAnswers(ctx context.Context, q *question.Question, v *evaluation) (*Answers, error) {
	v.planner.Constants.Pass(nil)
	query, form, err := e.questions.Select(q, v.planner, question.Terms)
	if err != nil {
		return nil, err
	}
	if v.way == inStatements {
		if err := v.session.ReadOnly(ctx); err != nil {
			return nil, err
		}
	}
	if q.Roles.Sampled != nil && e.valueEngine() == value.Postgres {
		// Each hash table takes its room when the statement starts, even if the first rows need none of them.
		if err := v.session.Exec(ctx, sqlgen.Statement{SQL: "SET LOCAL work_mem TO DEFAULT"}); err != nil {
			return nil, err
		}
	}
	if err := e.cautionLostRows(ctx, q, v); err != nil {
		return nil, err
	}
	a := &Answers{SQL: sqlgen.Query(v.dialect, query), session: v.session, form: form, constants: q.Constants}
	args := e.arguments(v.planner.Constants.Arguments(), v.parameters)
	if a.rows, err = v.session.QueryWith(ctx, a.SQL, args, private.Token{}); err != nil {
		return nil, err
	}
	a.Columns = a.rows.Columns
	if q.Query != nil {
		a.Columns, a.YesNo, a.Graph = q.Query.Columns, q.Query.YesNo, q.Query.Graph
	}
	a.termTypes = make([]string, len(a.Columns))
	copy(a.termTypes, q.PlainTypes(v.planner))
	return a, nil
}

// Rows yields each answer, then an error if there was one, and closes the answers. The slice is used
// again for the next row. The zero Term is NULL, or a variable that SPARQL leaves unbound.
func (a *Answers) Rows() iter.Seq2[[]logic.Term, error] {
	return func(yield func([]logic.Term, error) bool) {
		defer a.Close()
		terms := make([]logic.Term, len(a.Columns))
		for values, err := range a.rows.All {
			if err != nil {
				yield(nil, err)
				return
			}
			for i := range terms {
				if a.form == question.Terms {
					terms[i] = termOf(values[2*i], values[2*i+1].Text, a.constants)
				} else {
					terms[i] = plainTerm(values[i], a.termTypes[i], a.constants)
				}
			}
			if !yield(terms, nil) {
				return
			}
		}
	}
}

// Close stops the query, and gives the connection back. It may be called again.
func (a *Answers) Close() {
	if a.session != nil {
		a.rows.Close()
		a.session.Close()
		a.session = nil
	}
}
