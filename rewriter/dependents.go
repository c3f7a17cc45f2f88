package rewriter

import "github.com/rewritesql/rewrite-sql/internal/digraph"

// dependents lists, for each predicate, those that a rule derives from it.
type dependents [][]predicate

func (s *symbols) dependents(rules []*tgd) dependents {
	d := make(dependents, len(s.predicates))
	for _, r := range rules {
		for _, a := range r.body {
			d[a.pred] = predicatesOf(d[a.pred], r.head...)
		}
	}
	return d
}

// downstream returns the given predicates and those derived from them.
func (d dependents) downstream(from []predicate) map[predicate]bool {
	return digraph.Reach(func(p predicate) []predicate { return d[p] }, from...)
}

// upstream returns the given predicates and those that they are derived from.
func (s *symbols) upstream(rules []*tgd, from []predicate) []bool {
	h := digraph.NewHorn[predicate](len(s.predicates))
	h.Add(nil, from...)
	for _, r := range rules {
		for _, head := range predicatesOf(nil, r.headAtoms()) {
			h.Add([]predicate{head}, predicatesOf(nil, r.body)...)
		}
	}
	return h.Solve()
}
