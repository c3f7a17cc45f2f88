package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// ownNames gives the helpers of a question names that no later question has, so that its rewriting can
// be read as rules, and asked something else.
type ownNames struct {
	prefix string
	isOwn  map[logic.Predicate]bool
}

// newOwnNames takes the rules of the theory, which may be a rewriting themselves, and those of the question.
func newOwnNames(theory, question []*logic.Rule, goals []logic.Predicate) ownNames {
	helpers := map[logic.Predicate]bool{}
	for _, r := range theory {
		for _, a := range slices.Concat(r.Body, slices.Concat(r.Head...)) {
			if a.Predicate.Helper {
				helpers[a.Predicate] = true
			}
		}
	}
	names := ownNames{prefix: "query-", isOwn: lists.Set(goals)}
	for _, r := range question {
		for _, a := range slices.Concat(r.Head...) {
			if p := a.Predicate; p.Helper && p != logic.Equality() && !helpers[p] {
				names.isOwn[p] = true
			}
		}
	}
	for n := 2; names.isTaken(helpers); n++ {
		names.prefix = fmt.Sprintf("query%d-", n)
	}
	return names
}

func (n ownNames) isTaken(helpers map[logic.Predicate]bool) bool {
	for p := range helpers {
		if strings.HasPrefix(p.Name, n.prefix) {
			return true
		}
	}
	return false
}

func (n ownNames) predicate(p logic.Predicate) logic.Predicate {
	if n.isOwn[p] {
		p.Name = n.prefix + p.Name
	}
	return p
}

func (n ownNames) gaps(gaps []logic.Gap) []logic.Gap {
	return lists.Map(gaps, func(gap logic.Gap) logic.Gap {
		gap.Needs, gap.Affects = lists.Map(gap.Needs, n.predicate), lists.Map(gap.Affects, n.predicate)
		return gap
	})
}

func (n ownNames) rules(rules []*logic.Rule) []*logic.Rule {
	return lists.Map(rules, func(r *logic.Rule) *logic.Rule {
		return input.Rewritten(r, func(a logic.Atom) logic.Atom {
			a.Predicate = n.predicate(a.Predicate)
			return a
		})
	})
}
