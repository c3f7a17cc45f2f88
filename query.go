package rewritesql

import (
	"context"
	"iter"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/evaluate"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Answers is the certain answers to a query, read as they arrive. It holds a connection until it is closed.
type Answers struct {
	Columns []string
	// YesNo is set for a query without answer variables. The answer is yes if there is a row.
	YesNo bool
	// SQL is the statement whose rows these are.
	SQL string
	// Incomplete is set if answers may be missing.
	Incomplete *IncompleteError

	session   *dbadapter.Session
	rows      *dbadapter.Rows
	asTerms   bool
	constants *input.Constants
}

// Query answers a query. If the data violates a constraint, the error is an *InconsistentError.
func (r *Reasoner) Query(ctx context.Context, query Query) (*Answers, error) {
	q, err := r.question(ctx, query)
	if err != nil {
		return nil, err
	}
	return r.answer(ctx, q)
}

func (r *Reasoner) answer(ctx context.Context, q *question) (*Answers, error) {
	program, incomplete, err := r.bound(ctx, q.task)
	if err != nil {
		return nil, err
	}
	e, err := r.run(ctx, program, true, evaluate.PreferStatement)
	if err != nil {
		return nil, err
	}
	a := &Answers{Incomplete: incomplete, session: e.Session, constants: q.constants}
	if a.SQL, a.asTerms, err = r.statement(q, e.Planner, e.Dialect, true); err == nil && e.Single {
		err = e.Session.ReadOnly(ctx)
	}
	if err == nil {
		err = r.cautionLostRows(ctx, q, e)
	}
	if err == nil {
		a.rows, err = e.Session.Query(ctx, a.SQL)
	}
	if err != nil {
		e.Session.Close()
		return nil, err
	}
	if a.Columns = a.rows.Columns; q.query != nil {
		a.Columns, a.YesNo = q.query.Columns, q.query.YesNo
	}
	return a, nil
}

// Rows yields each answer, then an error if there was one, and closes the answers. The slice is used
// again for the next row. The zero Term is NULL, or a variable that SPARQL leaves unbound.
func (a *Answers) Rows() iter.Seq2[[]logic.Term, error] {
	return func(yield func([]logic.Term, error) bool) {
		defer a.Close()
		row := make([]logic.Term, len(a.Columns))
		for values, err := range a.rows.All {
			if err != nil {
				yield(nil, err)
				return
			}
			for i := range row {
				if a.asTerms {
					row[i] = termOf(values[2*i], values[2*i+1].Text, a.constants)
				} else {
					row[i] = termOf(values[i], termtype.Plain, a.constants)
				}
			}
			if !yield(row, nil) {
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
