package question

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/results"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Form says what the columns of a SELECT hold.
type Form uint8

const (
	// Values has a column for each of the answer's.
	Values Form = iota
	// Terms has two: the value, and its term type.
	Terms
)

// Select returns the query that answers a question, from a planner for its goals. It has the form that
// is preferred, except that SPARQL's algebra always gives terms, and plain columns give values.
func (r *Reader) Select(q *Question, p *plan.Planner, preferred Form) (plan.Query, Form, error) {
	switch {
	case q.Query == nil:
		return r.selectSQL(q, p), Values, p.Err()
	case q.Query.Algebra != nil:
		query, err := r.selectAlgebra(q, p)
		return query, Terms, cmp.Or(err, p.Err())
	}
	selection := plan.Selection{Outputs: outputsOf(p, q.Goals[0]), Columns: q.Query.Columns}
	form := Values
	if slices.ContainsFunc(selection.Outputs, hasTerms) {
		form = preferred
	}
	selection.AsTerms = form == Terms
	return p.Select(selection), form, p.Err()
}

// PlainTypes returns the term type of each column of the answers, if those come straight from one pattern.
func (q *Question) PlainTypes(p *plan.Planner) []string {
	if q.Query == nil || q.Query.Algebra != nil {
		return nil
	}
	return plan.PlainTypes(plan.Selection{Outputs: outputsOf(p, q.Goals[0]), Columns: q.Query.Columns})
}

func outputsOf(p *plan.Planner, goal logic.Predicate) []datalog.Output {
	return slices.DeleteFunc(slices.Clone(p.Program.Outputs), func(o datalog.Output) bool { return o.Predicate != goal })
}

func hasTerms(o datalog.Output) bool {
	return slices.ContainsFunc(o.Shapes, func(shape *datalog.Shape) bool { return shape != nil })
}

// selectSQL puts the user's own SELECT under a definition of each result that it names.
func (r *Reader) selectSQL(q *Question, p *plan.Planner) plan.Query {
	var named []plan.Definition
	for _, result := range results.Separate(q.Goals, q.Names, r.Binding, p.Program.Outputs) {
		named = append(named, p.Define(plan.NamedSelection{Name: result.Name, Selection: result.Selection}))
	}
	return p.Over(plan.Subquery(&plan.Verbatim{SQL: q.SQL}, "asked"), named)
}

// selectAlgebra combines the answers to the patterns of a SPARQL query.
func (r *Reader) selectAlgebra(q *Question, p *plan.Planner) (plan.Query, error) {
	var outputs [][]datalog.Output
	for _, goal := range q.Goals {
		outputs = append(outputs, outputsOf(p, goal))
	}
	query, err := q.Query.Algebra.Plan(p, r.Charset, outputs)
	if err != nil {
		return nil, &Error{err}
	}
	return query, nil
}
