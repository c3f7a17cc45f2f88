package engine

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/proof"
	"github.com/rewritesql/rewrite-sql/logic"
)

// listedMatches is how many a proof shows of one aggregate, and listedAggregates of how many aggregates.
const listedMatches, listedAggregates = 20, 50

// matchesOf is the question for the matches that gave an aggregate's row.
type matchesOf struct {
	row proof.Row
	// group has the values of the group's variables.
	group map[logic.Term]logic.Term
	// rule derives the values of the other variables, and then how many times they match.
	rule *logic.Rule
}

// addMatches finds, for the aggregates that a proof rests on, the matches that they were made of.
func (e *Engine) addMatches(ctx context.Context, found *Proof, program *binding.Program, c claim) error {
	rows := found.Aggregated()
	if len(rows) == 0 {
		return nil
	}
	questions := map[logic.Predicate]matchesOf{}
	var rules []*logic.Rule
	for i, row := range rows[:min(len(rows), listedAggregates)] {
		q := askMatches(row, fmt.Sprint("match ", i))
		questions[q.rule.Head[0][0].Predicate], rules = q, append(rules, q.rule)
	}
	v, err := e.evaluateForProof(ctx, program.Asking(rules).Program, c.query)
	if err != nil {
		return err
	}
	defer v.session.Close()
	for r, err := range v.rows(ctx, func(o datalog.Output) bool { return !isOfMerging(o) }, plan.Order{Sorted: true}) {
		if err == nil {
			err = questions[r.output.Predicate].add(r.arguments(c.constants))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// askMatches returns the question for a row, with a helper of that name. A variable that its rule has
// just once may be NULL, so it is not asked for.
func askMatches(row proof.Row, name string) matchesOf {
	r := row.Aggregate.Rule
	q := matchesOf{row: row, group: map[logic.Term]logic.Term{}}
	occurrences := map[logic.Term]int{}
	for i, t := range r.Head[0][0].Args {
		occurrences[t]++
		if t.IsVar() && !slices.ContainsFunc(r.Aggregates, func(a logic.Aggregate) bool { return a.Argument == i }) {
			q.group[t] = row.Atom.Args[i]
		}
	}
	var head logic.Atom
	q.rule = input.Rewritten(&logic.Rule{Body: r.Body, Parents: []*logic.Rule{r}}, func(a logic.Atom) logic.Atom {
		a.Args = slices.Clone(a.Args)
		for i, t := range a.Args {
			occurrences[t]++
			if value, isGroup := q.group[t]; isGroup {
				a.Args[i] = value
			} else if t.IsVar() && occurrences[t] > 1 && !slices.Contains(head.Args, t) {
				head.Args = append(head.Args, t)
			}
		}
		return a
	})
	q.rule.Aggregates = []logic.Aggregate{{Function: logic.Sum, Argument: len(head.Args)}}
	head.Args = append(head.Args, logic.Typed("1", logic.XSD+"integer"))
	head.Predicate = logic.Predicate{Name: name, Arity: len(head.Args), Helper: true}
	q.rule.Head = [][]logic.Atom{{head}}
	return q
}

// add enters an answer to the question.
func (q matchesOf) add(answer []logic.Term) error {
	values, count := answer[:len(answer)-1], answer[len(answer)-1]
	times, err := strconv.Atoi(count.Text)
	if err != nil {
		return err
	}
	aggregate := q.row.Aggregate
	if len(aggregate.Matches) == listedMatches {
		aggregate.More += times
		return nil
	}
	match := proof.Match{Values: maps.Clone(q.group), Times: times}
	for i, t := range values {
		match.Values[q.rule.Head[0][0].Args[i]] = t
	}
	aggregate.Matches = append(aggregate.Matches, match)
	return nil
}
