package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// withoutEquality drops equalities from heads, which is sound, and returns a gap for each.
func (s *symbols) withoutEquality(rules []*tgd) ([]*tgd, []logic.Gap) {
	equality, used := s.ids[logic.Equality()]
	if !used {
		return rules, nil
	}
	isEquality := func(a atom) bool { return a.pred == equality }
	places := s.meetingPlaces(rules, equality)
	var kept []*tgd
	var gaps []logic.Gap
	for _, r := range rules {
		head := slices.Concat(r.head...)
		if !slices.ContainsFunc(head, isEquality) {
			kept = append(kept, r)
			continue
		}
		gap := s.gapOf(r, "equality is not supported")
		gap.Affects = nil
		for _, a := range head {
			if !isEquality(a) && len(r.head) > 1 {
				gap.Affects = append(gap.Affects, s.predicates[a.pred])
			}
			for _, t := range a.args {
				if isEquality(a) {
					// A constant may be anywhere in the data.
					gap.AffectsAll = gap.AffectsAll || len(r.body) == 0 && t < 0
					gap.Affects = append(gap.Affects, places.holding(s.positionsOf(nil, t, slices.Concat(r.body, head)...))...)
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

// meetingPlaces partitions the positions: two are in one class if rules join them or carry values
// from one to the other. Equating two values changes the predicates that can hold them, and as
// far as the rules tell, those have a position in the values' class.
type meetingPlaces struct {
	leader  []position
	members map[position][]logic.Predicate
}

func (s *symbols) meetingPlaces(rules []*tgd, equality predicate) *meetingPlaces {
	m := &meetingPlaces{leader: make([]position, s.positions), members: map[position][]logic.Predicate{}}
	for i := range m.leader {
		m.leader[i] = position(i)
	}
	for _, r := range rules {
		atoms := slices.DeleteFunc(slices.Concat(r.body, slices.Concat(r.head...)), func(a atom) bool { return a.pred == equality })
		first := map[term]position{}
		for _, a := range atoms {
			for i, t := range a.args {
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
				m.members[class] = append(m.members[class], name)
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

// holding returns the predicates in the classes of the positions.
func (m *meetingPlaces) holding(positions []position) []logic.Predicate {
	var found []logic.Predicate
	for i, p := range positions {
		if !slices.ContainsFunc(positions[:i], func(q position) bool { return m.find(q) == m.find(p) }) {
			found = append(found, m.members[m.find(p)]...)
		}
	}
	return found
}
