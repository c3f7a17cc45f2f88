package engine

import (
	"context"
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
	q, err := e.questions.ReadForProof(ctx, query)
	if err != nil {
		return nil, err
	}
	return e.proveAnswer(ctx, q, query)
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
	v, err := e.consistent(ctx, c, query)
	if err != nil {
		return logic.Atom{}, err
	}
	defer v.session.Close()
	var answers [][]logic.Term
	isGoal := func(o datalog.Output) bool { return o.Predicate == q.Goals[0] }
	for r, err := range v.rows(ctx, isGoal, plan.Order{Sorted: true, Limit: 2}) {
		if err != nil {
			return logic.Atom{}, err
		}
		answers = append(answers, r.arguments(q.Constants))
	}
	if answers == nil {
		return logic.Atom{}, ErrNotEntailed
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
