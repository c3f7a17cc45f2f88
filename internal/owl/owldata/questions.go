package owldata

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/logic"
)

// GapsOf returns the gaps that questions bring. A value that is one of a few, such as a boolean, is left
// unnamed if no rule tells those apart. A question may: by a branch for each, or by a join.
func GapsOf(questions []*logic.Rule, theory *logic.Theory) []logic.Gap {
	var gaps []logic.Gap
	for _, q := range questions {
		hasOtherBranch := slices.ContainsFunc(questions, func(other *logic.Rule) bool {
			return other != q && other.Head[0][0].Predicate == q.Head[0][0].Predicate
		})
		for _, a := range q.Body {
			if a.Not || !slices.Contains(theory.FewValued, a.Predicate) {
				continue
			}
			v := a.Args[1]
			isJoined := v.IsVar() && len(bindersOf(v, q.Body)) > 1 && len(having(v, q.Head[0])) == 0
			if isJoined || !v.IsVar() && hasOtherBranch {
				gap := atoms.GapAt(q, "the query does not go through the few values that an unnamed one of "+a.Predicate.LocalName()+" can be")
				gap.Needs, gap.Affects = []logic.Predicate{a.Predicate}, []logic.Predicate{q.Head[0][0].Predicate}
				gaps = append(gaps, gap)
			}
		}
	}
	return gaps
}
