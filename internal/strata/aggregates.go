package strata

import (
	"fmt"
	"slices"
	"sync"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/value/aggregate"
	"github.com/rewritesql/rewrite-sql/logic"
)

// lowerAggregates leaves each aggregate with a body that need only be matched with database values. It
// returns the rules so changed, and those of the helpers that this takes. Others are the rules that they may read.
//
// The body of #sum or #avg is so already. In that of any other, a variable that the head lacks may be
// invented, so the body becomes a rule for saturation:
//
//	size(D, #count(E)) :- matches(D, E).    matches(D, E) :- worksFor(E, D), hasBoss(E, B).
//
// A head with both kinds is split, if they can differ in their matches.
func lowerAggregates(rules, others []*logic.Rule) (changed, helpers []*logic.Rule) {
	inventive := sync.OnceValue(func() map[logic.Predicate]bool { return inventivePredicates(slices.Concat(rules, others)) })
	mayInvent := func(a logic.Atom) bool { return !a.Not && inventive()[a.Predicate] }
	changed = slices.Clone(rules)
	for i, r := range rules {
		var added []*logic.Rule
		switch {
		case r.Aggregates == nil || readsMatches(r):
		case !slices.ContainsFunc(r.Aggregates, adds):
			changed[i], added = overMatches(r, r.Head[0][0])
		case !slices.ContainsFunc(r.Aggregates, ignoresRepeats) || !slices.ContainsFunc(r.Body, mayInvent):
		default:
			changed[i], added = split(r)
		}
		helpers = append(helpers, added...)
	}
	return changed, helpers
}

func adds(a logic.Aggregate) bool { return aggregate.Adds(a.Function) }

func ignoresRepeats(a logic.Aggregate) bool { return !adds(a) }

// readsMatches reports whether a rule is as overMatches leaves it.
func readsMatches(r *logic.Rule) bool {
	first := r.Body[0]
	isHelper := first.Predicate.Helper && first.Predicate.Condition == nil && !first.Not
	return len(r.Body) == 1 && isHelper && slices.Equal(first.Args, atoms.Variables(r.Head[0][0]))
}

// overMatches returns r over a helper that has the variables of an atom, and the helper's rule.
func overMatches(r *logic.Rule, kept logic.Atom) (*logic.Rule, []*logic.Rule) {
	matches := helperFor(r, "matches", atoms.Variables(kept))
	definition := partOf(r, matches, nil, r.Body...)
	definition.Named = true
	return partOf(r, r.Head[0][0], r.Aggregates, matches), []*logic.Rule{definition}
}

// split returns r as a join of its sums with its other aggregates, and the rules for those.
func split(r *logic.Rule) (*logic.Rule, []*logic.Rule) {
	head := r.Head[0][0]
	joined := logic.Atom{Predicate: head.Predicate, Args: slices.Clone(head.Args)}
	taken := atoms.Variables(r.Body...)
	for _, a := range r.Aggregates {
		joined.Args[a.Argument] = unusedVariable(&taken)
	}
	part := func(role string, isOwn func(logic.Aggregate) bool) (*logic.Rule, logic.Atom) {
		var given, results []logic.Term
		var own []logic.Aggregate
		for i, t := range head.Args {
			at := slices.IndexFunc(r.Aggregates, func(a logic.Aggregate) bool { return a.Argument == i })
			if at >= 0 && !isOwn(r.Aggregates[at]) {
				continue
			}
			if at >= 0 {
				own = append(own, logic.Aggregate{Function: r.Aggregates[at].Function, Argument: len(given)})
			}
			given, results = append(given, t), append(results, joined.Args[i])
		}
		helper := helperFor(r, role, given)
		return partOf(r, helper, own, r.Body...), logic.Atom{Predicate: helper.Predicate, Args: results}
	}
	sums, ofSums := part("sums", adds)
	others, ofOthers := part("counts", ignoresRepeats)
	others, helpers := overMatches(others, head)
	return partOf(r, joined, nil, ofSums, ofOthers), append(helpers, sums, others)
}

func unusedVariable(taken *[]logic.Term) logic.Term {
	v := logic.Var("Result")
	for n := 2; slices.Contains(*taken, v); n++ {
		v = logic.Var(fmt.Sprint("Result", n))
	}
	*taken = append(*taken, v)
	return v
}

// helperFor returns an atom of a helper, whose name tells it from those of other rules.
func helperFor(r *logic.Rule, role string, args []logic.Term) logic.Atom {
	return logic.Atom{Predicate: atoms.Helper(role, len(args), r.Append(nil)), Args: args}
}

func partOf(r *logic.Rule, head logic.Atom, aggregates []logic.Aggregate, body ...logic.Atom) *logic.Rule {
	return &logic.Rule{Head: [][]logic.Atom{{head}}, Aggregates: aggregates, Body: body, Label: r.Label, Parents: []*logic.Rule{r}}
}

// inventivePredicates returns those that may hold of an invented value.
func inventivePredicates(rules []*logic.Rule) map[logic.Predicate]bool {
	derived := digraph.Edges[logic.Predicate]{}
	var inventing []logic.Predicate
	for _, r := range rules {
		for _, head := range slices.Concat(r.Head...) {
			if atoms.Invents(head, r) {
				inventing = append(inventing, head.Predicate, logic.Top())
			}
			for _, a := range r.Body {
				if !a.Not && r.Aggregates == nil {
					derived.Add(a.Predicate, head.Predicate)
				}
			}
		}
	}
	return digraph.Reach(derived.From, inventing...)
}
