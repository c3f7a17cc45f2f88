package ruletext

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/logic"
)

// UnboundError says that a statement needs the value of a variable to which its body gives none.
type UnboundError struct {
	Variable logic.Term
	message  string
}

func (e *UnboundError) Error() string { return e.message }

func isTest(a logic.Atom) bool { return a.Not || a.Predicate.Condition != nil }

// checkSafety refuses a body, without equalities, in which a condition or a negated atom cannot be
// evaluated, or which cannot give an aggregate its values.
func checkSafety(s Statement, head [][]logic.Atom, body []logic.Atom) error {
	if s.Aggregates == nil && !slices.ContainsFunc(body, isTest) {
		return nil
	}
	isBound := bound(body)
	unbound := func(t logic.Term, format string) error {
		name := t.Text
		if slices.Contains(s.Anonymous, t) {
			name = "_"
		}
		return &UnboundError{t, fmt.Sprintf(format, name)}
	}
	for _, a := range body {
		for i, t := range a.Args {
			switch {
			case !t.IsVar() || isBound[t]:
			case a.Not && !slices.Contains(s.Anonymous, t):
				return unbound(t, "%s gets no value, as a negated atom gives none: put it in a positive atom too, or write _ for any value")
			case !a.Not && i+1 != assigned(a):
				return unbound(t, "%s gets no value, as a comparison gives none: put it in a positive atom too")
			}
		}
	}
	for _, a := range body {
		if at := assigned(a); at > 0 && a.Args[at-1].IsVar() && !isBound[a.Args[at-1]] {
			return unbound(a.Args[at-1], "%s gets no value, as it is computed from itself")
		}
	}
	if s.Aggregates != nil {
		for _, t := range head[0][0].Args {
			if t.IsVar() && !isBound[t] {
				return unbound(t, "%s is not in the body, but a head with an aggregate invents no value")
			}
		}
	}
	return nil
}

// assigned returns the argument, counting from 1, that an atom can compute, or else 0.
func assigned(a logic.Atom) int {
	if a.Predicate.Condition == nil {
		return 0
	}
	argument, _ := atoms.Assigned(a.Predicate.Condition)
	return argument
}

// bound returns the terms of the positive atoms, and those that are computed from them.
func bound(body []logic.Atom) map[logic.Term]bool {
	isBound := map[logic.Term]bool{}
	isReady := func(a logic.Atom) bool {
		for i, t := range a.Args {
			if t.IsVar() && !isBound[t] && i+1 != assigned(a) {
				return false
			}
		}
		return true
	}
	for known := -1; known < len(isBound); {
		known = len(isBound)
		for _, a := range body {
			if !isTest(a) || isReady(a) {
				for _, t := range a.Args {
					isBound[t] = true
				}
			}
		}
	}
	return isBound
}

var (
	errAggregateHead     = errors.New("a head with an aggregate is one atom: write a rule for each")
	errAggregateBranches = errors.New("the body of an aggregate cannot have alternatives: derive a predicate from them, and aggregate that")
	errAggregateFalse    = errors.New("the body of this aggregate equates two different constants")
)

// checkAggregates refuses a statement whose aggregates would change meaning as it is taken apart.
func checkAggregates(s Statement, head [][]logic.Atom) error {
	switch {
	case s.Aggregates == nil:
		return nil
	case Size(head) > 1:
		return errAggregateHead
	case len(s.Body) > 1:
		return errAggregateBranches
	}
	if _, _, possible := removeEqualities(head, s.Body[0]); !possible {
		return errAggregateFalse
	}
	return nil
}
