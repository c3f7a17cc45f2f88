package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// withoutEquality drops equalities from heads, which is sound, and returns a gap for each.
func (s *symbols) withoutEquality(rules []*tgd, facts []*logic.Rule) ([]*tgd, []gap) {
	equality, used := s.ids[logic.Equality()]
	if !used {
		return rules, nil
	}
	isEquality := func(a atom) bool { return a.pred == equality }
	places := s.meetingPlaces(rules, facts, equality)
	var kept []*tgd
	var gaps []gap
	for _, r := range rules {
		head := slices.Concat(r.head...)
		if !slices.ContainsFunc(head, isEquality) {
			kept = append(kept, r)
			continue
		}
		gap := gap{Gap: s.gapOf(r, "equality is not supported")}
		gap.Affects = nil
		for _, a := range head {
			if !isEquality(a) && len(r.head) > 1 {
				gap.Affects = append(gap.Affects, s.predicates[a.pred])
			}
			for _, t := range a.args {
				if isEquality(a) {
					// A constant may be anywhere in the data.
					gap.AffectsAll = gap.AffectsAll || len(r.body) == 0 && t < 0
					gap.merged = append(gap.merged, places.holding(t, s.positionsOf(nil, t, slices.Concat(r.body, head)...))...)
				}
			}
		}
		gaps = append(gaps, gap)

		weaker := *r
		weaker.whole, weaker.head = false, nil
		for _, conjunction := range r.head {
			weaker.head = append(weaker.head, slices.DeleteFunc(slices.Clone(conjunction), isEquality))
		}
		if !slices.ContainsFunc(weaker.head, func(c []atom) bool { return len(c) == 0 }) {
			kept = append(kept, &weaker)
		}
	}
	return kept, gaps
}

// meetingPlaces partitions the positions: two are in one class if rules join them, carry values from
// one to the other, or have the same constant in both. Equating two values changes the predicates
// that can hold them, and as far as the rules tell, those have a position in the values' class.
type meetingPlaces struct {
	leader []position
	// ofConstant has a position of each constant.
	ofConstant map[term]position
	members    map[position][]predicate
}

func (s *symbols) meetingPlaces(rules []*tgd, facts []*logic.Rule, equality predicate) *meetingPlaces {
	m := &meetingPlaces{leader: make([]position, s.positions), ofConstant: map[term]position{}, members: map[position][]predicate{}}
	for i := range m.leader {
		m.leader[i] = position(i)
	}
	rules = slices.Clip(rules)
	for _, fact := range facts {
		rules = append(rules, s.tgd(fact))
	}
	ofVariable := map[term]position{}
	for _, r := range rules {
		clear(ofVariable)
		for _, a := range slices.DeleteFunc(slices.Concat(r.body, slices.Concat(r.head...)), func(a atom) bool { return a.pred == equality }) {
			for i, t := range a.args {
				first := ofVariable
				if t < 0 {
					first = m.ofConstant
				}
				if _, seen := first[t]; !seen {
					first[t] = s.position(a, i)
				}
				m.leader[m.find(s.position(a, i))] = m.find(first[t])
			}
		}
	}
	for id, name := range s.predicates {
		for i := range position(name.Arity) {
			if class := m.find(s.firstPosition[id] + i); predicate(id) != equality {
				m.members[class] = append(m.members[class], predicate(id))
			}
		}
	}
	return m
}

func (m *meetingPlaces) find(p position) position {
	for m.leader[p] != p {
		m.leader[p] = m.leader[m.leader[p]]
		p = m.leader[p]
	}
	return p
}

// holding returns the predicates that can hold a term, which its rule has at the given positions.
func (m *meetingPlaces) holding(t term, positions []position) [][]predicate {
	if p, known := m.ofConstant[t]; known {
		positions = append(positions, p)
	}
	var classes []position
	for _, p := range positions {
		indexIn(&classes, m.find(p))
	}
	found := make([][]predicate, len(classes))
	for i, class := range classes {
		found[i] = m.members[class]
	}
	return found
}
