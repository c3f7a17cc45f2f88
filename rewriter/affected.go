package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
)

// affected returns the positions that can hold an invented value: those where a head has one, or
// has a variable that occurs only at affected positions of the body.
func (s *symbols) affected(rules []*tgd) []bool {
	h := digraph.NewHorn[position](s.positions)
	var from, to []position
	for _, r := range rules {
		for _, conjunction := range r.head {
			for _, a := range conjunction {
				for i, t := range a.args {
					if t >= 0 {
						from, to = s.positionsOf(from[:0], t, r.body...), append(to[:0], s.position(a, i))
						h.Add(from, to...)
					}
				}
			}
		}
	}
	return h.Solve()
}

// canBeInvented reports whether a term of a rule can take an invented value.
func (s *symbols) canBeInvented(t term, r *tgd, affected []bool) bool {
	return t >= 0 && !slices.ContainsFunc(s.positionsOf(nil, t, r.body...), func(p position) bool { return !affected[p] })
}
