package engine

import (
	"context"
	"errors"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/engine/question"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/parameter"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/proof"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// WhyAnswer proves the first answer to a query.
func (e *Engine) WhyAnswer(ctx context.Context, query Query) (*Proof, error) {
	patterns, solution, err := e.questions.ReadForProof(ctx, query)
	if err != nil {
		return nil, err
	}
	if solution == nil {
		return e.proveAnswer(ctx, patterns, query)
	}
	if query, err = e.boundToSolution(ctx, solution, query); err != nil {
		return nil, err
	}
	e.options.note("the proof is of the triple patterns of one answer; the database has decided the rest of the query")
	found, err := e.proveAnswer(ctx, patterns, query)
	if errors.Is(err, ErrNotEntailed) { // a parameter cannot be a blank node, for one
		return nil, proof.ErrNotFound
	}
	return found, err
}

// boundToSolution gives a query's variables the values of its first solution, or returns ErrNotEntailed.
func (e *Engine) boundToSolution(ctx context.Context, solution *question.Question, query Query) (Query, error) {
	p, err := e.prepare(ctx, solution, query)
	if err != nil {
		return query, err
	}
	answers, err := e.ask(ctx, p, query)
	if err != nil {
		return query, err
	}
	for terms, err := range answers.Rows() {
		for i, t := range terms {
			query = query.Bind(answers.Columns[i], t.Text)
		}
		return query, err
	}
	return query, ErrNotEntailed
}

func (e *Engine) proveAnswer(ctx context.Context, q *question.Question, query Query) (*Proof, error) {
	c, err := e.computation(ctx, asking(q, forWhy), query)
	if err != nil {
		return nil, err
	}
	answer, err := e.firstAnswer(ctx, c, q, query)
	if err != nil {
		return nil, err
	}
	asked := e.questions.AsRules(q)
	overDatabaseValues := lists.Map(asked.Rules, func(r *logic.Rule) *logic.Rule {
		named := *r
		named.Named = true
		return &named
	})
	rules := slices.Concat(e.matched, asked.Extra, overDatabaseValues, asked.Above)
	return e.proveWithMatches(ctx, c.Program, claim{
		seed: answer, goal: proof.Fact(answer), rules: slices.DeleteFunc(rules, (*logic.Rule).Warns), constants: q.Constants, query: query,
	})
}

// firstAnswer returns the least row of a question's goal, or ErrNotEntailed.
func (e *Engine) firstAnswer(ctx context.Context, c *computation, q *question.Question, query Query) (logic.Atom, error) {
	const enough = 1000 // to find the bound names among all the others of their individuals
	v, err := e.consistent(ctx, c, query)
	if err != nil {
		return logic.Atom{}, err
	}
	defer v.session.Close()
	var answers [][]logic.Term
	isGoal := func(o datalog.Output) bool { return o.Predicate == q.Goals[0] }
	for r, err := range v.rows(ctx, isGoal, plan.Order{Sorted: true, Limit: enough}) {
		if err != nil {
			return logic.Atom{}, err
		}
		answers = append(answers, r.arguments(q.Constants))
	}
	if answers == nil {
		return logic.Atom{}, ErrNotEntailed
	}
	for name, text := range query.Values() {
		if i := slices.Index(q.Query.Columns, name); i >= 0 {
			if asBound := lists.Filter(answers, func(answer []logic.Term) bool { return isSpelt(answer[i], text) }); len(asBound) > 0 {
				answers = asBound
			}
		}
	}
	if slices.ContainsFunc(answers, func(other []logic.Term) bool { return !slices.Equal(other, answers[0]) }) {
		e.options.note("the query has several answers, and this is the proof of the first: --bind chooses another")
	}
	return logic.Atom{Predicate: q.Goals[0], Args: answers[0]}, nil
}

// parameterRows gives each parameter its value, as any term among the rows that it spells.
func (c claim) parameterRows(rows []proof.Row) []proof.Row {
	var given []proof.Row
	for name, text := range c.query.Values() {
		values := []logic.Term{canonicalText(text, c.constants)}
		for _, r := range append(slices.Clip(rows), proof.Row{Atom: c.seed}) {
			values = append(values, lists.Filter(r.Atom.Args, func(t logic.Term) bool { return isSpelt(t, text) })...)
		}
		for _, t := range lists.Distinct(values) {
			given = append(given, proof.Row{Atom: logic.Atom{Predicate: parameter.Atom(name).Predicate, Args: []logic.Term{t}}})
		}
	}
	return given
}

func isSpelt(t logic.Term, text string) bool {
	if value.IsNumber(t) {
		return value.SpellDecimal(t.Text) == value.SpellDecimal(text)
	}
	return !t.IsVar() && t.Text == text
}
