package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/columns"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/owl/owldata"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

// Rewrite returns Datalog that entails the same facts as the rules, over any database. It includes
// the rules' own facts, and is disjunctive where they are.
func (r *Rules) Rewrite(ctx context.Context, options Options) ([]*logic.Rule, error) {
	resolved, err := columns.Resolve(r.read.Theory, columns.Unknown)
	if err != nil {
		return nil, err
	}
	options.caution(resolved.Cautions...)
	r = &Rules{r.read.With(resolved.Theory)}
	theory, _ := r.theory(options, r.read.IsRDF)
	if theory.Rules, err = lowered(theory.Rules); err != nil {
		return nil, err
	}
	if r.read.IsRDF {
		theory.Rules = input.LiteralsOf(theory.Rules, theory.Valued, nil, nil).MatchByValue(theory.Rules)
	}
	saturation := options.saturation()
	if options.Only != nil {
		if saturation.Goals, err = options.only(binding.NamesOf(theory)); err != nil {
			return nil, err
		}
	}
	options.note(leftOut(theory.Queries))
	return options.rewrite(ctx, *theory, saturation)
}

// leftOut returns the note for the queries of the rule files, if there are any.
func leftOut(queries []*logic.Query) string {
	switch len(queries) {
	case 0:
		return ""
	case 1:
		return wording.Printable(fmt.Sprintf("%s: this query is left out: --queries rewrites it", queries[0].Position))
	}
	return wording.Printable(fmt.Sprintf("%s: this query and %d more are left out: --queries rewrites them", queries[0].Position, len(queries)-1))
}

// rewrite saturates for any data.
func (o Options) rewrite(ctx context.Context, theory logic.Theory, saturation rewriter.Options) ([]*logic.Rule, error) {
	problem, err := o.problem(ctx, owllogic.WithoutChoices(theory), saturation)
	if err != nil {
		return nil, err
	}
	if _, err := o.report(problem.gaps); err != nil {
		return nil, err
	}
	if o.Trace != nil {
		problem.saturation.Trace(o.Trace, private.Token{})
	}
	rules, err := problem.saturate(ctx)
	return o.wanted(rules), err
}

// RewriteQuery returns Datalog, and queries that have over it the answers which those asked have over the rules.
func (r *Rules) RewriteQuery(ctx context.Context, query Query, options Options) ([]*logic.Rule, []*logic.Query, error) {
	options.Mappings, options.Data, options.RefuseUnknown = nil, nil, false
	e, err := New(ctx, r, nil, options)
	if err != nil {
		return nil, nil, err
	}
	q, labels, err := e.questions.ReadForRewriting(ctx, query)
	if err != nil {
		return nil, nil, err
	}
	asked := e.questions.AsRules(q)
	options.note(unmentioned(slices.Concat(asked.Rules, asked.Extra), e.matched))
	names := newOwnNames(e.matched, slices.Concat(asked.Rules, asked.Extra, asked.Above), q.Goals)
	goals := lists.Map(q.Goals, names.predicate)

	theory, saturation := *e.theory, options.saturation()
	theory.Rules = slices.Concat(e.matched, e.binding.Axioms, names.rules(asked.Extra))
	theory.Gaps = slices.Concat(theory.Gaps, names.gaps(slices.Concat(q.Gaps, owldata.GapsOf(asked.Rules, e.theory))))
	if saturation.Goals, err = options.only(e.names); err != nil {
		return nil, nil, err
	}
	saturation.Goals, saturation.Questions = append(saturation.Goals, goals...), names.rules(asked.Rules)
	datalog, err := options.rewrite(ctx, theory, saturation)
	if err != nil {
		return nil, nil, err
	}
	datalog = append(datalog, names.rules(asked.Above)...)
	if err := checkStrata(e.withTables(datalog, task{goals: goals}).Program); err != nil {
		return nil, nil, err
	}
	queries := make([]*logic.Query, len(goals))
	for i, goal := range goals {
		datalog, queries[i] = queryFor(datalog, goal)
		queries[i].Label = labels[i]
	}
	return datalog, queries, nil
}

// unmentioned returns the note for the predicates that only a question has, if there are any: they may be misspelt.
func unmentioned(question, rules []*logic.Rule) string {
	known := map[string]bool{logic.Top().Name: true}
	for _, r := range rules {
		for _, a := range atoms.Of(r) {
			known[a.Predicate.Name] = true
		}
	}
	var names []string
	for _, r := range question {
		for _, a := range r.Body {
			if p := a.Predicate; !p.Helper && p.Condition == nil && !known[p.Name] {
				names = append(names, p.LocalName())
			}
		}
	}
	if names == nil {
		return ""
	}
	return wording.Printable("no fact or rule mentions " + wording.List(lists.Distinct(names)) + ": taken to be in the data")
}

// queryFor returns the query that reads a goal. If one rule alone mentions the goal, the query takes its place.
func queryFor(datalog []*logic.Rule, goal logic.Predicate) ([]*logic.Rule, *logic.Query) {
	isGoal := func(a logic.Atom) bool { return a.Predicate == goal }
	mentions := lists.Filter(datalog, func(r *logic.Rule) bool {
		return slices.ContainsFunc(r.Body, isGoal) || slices.ContainsFunc(slices.Concat(r.Head...), isGoal)
	})
	if len(mentions) == 1 {
		if r := mentions[0]; len(r.Head) == 1 && len(r.Body) > 0 && !slices.ContainsFunc(r.Body, isGoal) {
			rest := slices.DeleteFunc(datalog, func(other *logic.Rule) bool { return other == r })
			return rest, &logic.Query{Answer: r.Head[0][0].Args, Branches: [][]logic.Atom{r.Body}, Aggregates: r.Aggregates}
		}
	}
	answer := make([]logic.Term, goal.Arity)
	for i := range answer {
		answer[i] = logic.Var(fmt.Sprint("X", i+1))
	}
	return datalog, &logic.Query{Answer: answer, Branches: [][]logic.Atom{{{Predicate: goal, Args: answer}}}}
}
