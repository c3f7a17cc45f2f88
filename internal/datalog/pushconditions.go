package datalog

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
)

// pushConditions does for a question's tests what magic sets do for its constants. An atom that has all
// the inputs of one reads a copy of its relation, whose rules make that test:
//
//	q(X) :- p(X, A), A > 9.    p(X, A) :- t(X, A).    become    q(X) :- p2(X, A).    p2(X, A) :- t(X, A), A > 9.
//
// A copy has just the rows of its relation that pass. A test that may overflow stays where it is, since
// it would meet rows that other atoms reject.
func pushConditions(p *Program) *Program {
	k := &pushing{definitions: p.ByHead(), strata: stratumOf(p.Strata()), pinned: p.pinned(), copies: map[demand]*Relation{}}
	isWhole := p.below(p.unrestricted()...)
	for _, r := range p.Rules {
		if !isWhole[r.Head.Relation] {
			r = k.rule(r)
		}
		k.rules = append(k.rules, r)
	}
	return Prune(p.WithRules(k.rules))
}

type pushing struct {
	definitions map[*Relation][]*Rule
	strata      map[*Relation]*Stratum
	pinned      map[*Relation]bool
	// copies has each by its relation, its condition, and the columns that this reads.
	copies map[demand]*Relation
	rules  []*Rule
}

// rule moves each test that it can into the relations below a rule.
func (k *pushing) rule(r *Rule) *Rule {
	for _, test := range lists.Filter(r.Body, func(a Atom) bool { return a.IsCondition() && !a.assigns() && !a.MayFail() }) {
		r = k.moved(r, test)
	}
	return r
}

// moved returns the rule with a test made in the first atom from a lower stratum that can take it.
func (k *pushing) moved(r *Rule, test Atom) *Rule {
	for i, a := range r.Body {
		if !a.IsPositive() || k.strata[a.Relation] == k.strata[r.Head.Relation] {
			continue
		}
		if filtered := k.copyFor(a, test); filtered != nil {
			body := slices.Clone(r.Body)
			body[i] = a.On(filtered)
			return r.withBody(slices.DeleteFunc(body, test.Equal))
		}
	}
	return r
}

// copyFor returns the rows of an atom's relation that pass a test, or nil.
func (k *pushing) copyFor(a, test Atom) *Relation {
	r := a.Relation
	columns := make([]int, len(test.Args))
	for i, t := range test.Args {
		columns[i] = slices.Index(a.Args, t)
		if !IsVariable(t) || columns[i] < 0 || r.Types[columns[i]].Kind != test.Relation.Types[i].Kind {
			return nil
		}
	}
	key := demand{r, test.Relation, fmt.Sprint(columns)}
	if known := k.copies[key]; known != nil {
		return known
	}
	if len(columns) == 0 || k.definitions[r] == nil || k.pinned[r] || r.IsAggregate() || len(k.copies) >= maxCopies || !k.carries(r, columns) {
		return nil
	}
	filtered := new(*r)
	k.copies[key], k.strata[filtered] = filtered, k.strata[r]
	for _, definition := range k.definitions[r] {
		own := atomOf(test.Relation, lists.Pick(definition.Head.Args, columns)...)
		rule := definition.With(definition.Head.On(filtered), append(slices.Clone(definition.Body), own)...)
		rule = recursing(rule, r, filtered, own)
		k.definitions[filtered] = append(k.definitions[filtered], rule)
	}
	for _, rule := range k.definitions[filtered] {
		pushed := k.rule(rule)
		k.rules = append(k.rules, pushed)
	}
	return filtered
}

// recursing has a rule of a copy read that in place of its relation. The rows then pass the test already.
func recursing(r *Rule, relation, filtered *Relation, test Atom) *Rule {
	body := slices.Clone(r.Body)
	for i, a := range r.Body {
		if a.Relation == relation {
			body[i] = a.On(filtered)
		}
	}
	if slices.EqualFunc(body, r.Body, Atom.Equal) {
		return r
	}
	return r.withBody(slices.DeleteFunc(body, test.Equal))
}

// carries reports whether each row of a relation has, in some columns, the values of every row of its
// stratum from which it is derived. That holds of a relation that does not recurse.
func (k *pushing) carries(r *Relation, columns []int) bool {
	for _, rule := range k.definitions[r] {
		for _, a := range rule.Body {
			isCarried := a.Relation == r && slices.Equal(lists.Pick(a.Args, columns), lists.Pick(rule.Head.Args, columns))
			if k.strata[a.Relation] == k.strata[r] && !isCarried {
				return false
			}
		}
	}
	return true
}
