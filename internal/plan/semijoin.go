package plan

import (
	"math"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// semiJoins picks the atoms that need only be tested, because the others give all the values of
// theirs that matter, and stay connected without them. Narrow atoms are the first to go, and those
// that a constant restricts the last.
func (b *body) semiJoins(joined []int) []int {
	weight := func(i int) int {
		a := b.rule.Body[i]
		if a.Relation.Table != nil && slices.ContainsFunc(a.Args, datalog.IsConstant) {
			return math.MaxInt32
		}
		return len(datalog.Variables(a))
	}
	var tested []int
	for _, i := range slices.SortedStableFunc(slices.Values(joined), func(i, j int) int { return weight(i) - weight(j) }) {
		_, isRecursive := b.instead[i]
		others := except(joined, i)
		if !isRecursive && b.areGivenBy(i, others) && b.countConnected(others) <= b.countConnected(joined) {
			joined, tested = others, append(tested, i)
		}
	}
	slices.Sort(tested)
	return tested
}

// areGivenBy reports whether the other atoms bind each variable of the ith that anything else needs.
func (b *body) areGivenBy(i int, others []int) bool {
	elsewhere := b.neededBy(except(lists.Indexes(b.rule.Body), i))
	given := datalog.Variables(lists.Map(others, func(j int) datalog.Atom { return b.rule.Body[j] })...)
	return lists.IsSubset(lists.Filter(datalog.Variables(b.rule.Body[i]), func(v logic.Term) bool { return slices.Contains(elsewhere, v) }), given)
}

// countConnected counts the groups of atoms that shared variables connect.
func (b *body) countConnected(atoms []int) int {
	return len(datalog.Connected(lists.Map(atoms, func(i int) datalog.Atom { return b.rule.Body[i] })))
}

// onlyTests reports whether an atom gives no value that is needed, and could repeat rows if it were
// joined. Where the database orders the joins, semiJoins has settled that.
func (b *body) onlyTests(l link, needed []logic.Term) bool {
	a := b.rule.Body[l.atom]
	if _, isRecursive := b.instead[l.atom]; isRecursive || b.method == Free || b.countsMatches() || identifiesRow(a.Relation, l.given) {
		return false
	}
	return !slices.ContainsFunc(b.respelled, a.Has) && lists.IsSubset(a.Positions(func(t logic.Term) bool { return slices.Contains(needed, t) }), l.given)
}
