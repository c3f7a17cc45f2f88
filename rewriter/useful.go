package rewriter

import "github.com/rewritesql/rewrite-sql/internal/digraph"

// usefulness marks the positions from which an invented value can lead to a fact about older
// values, or to a contradiction. Most facts about invented values cannot, and are never derived.
type usefulness struct {
	symbols *symbols
	useful  []bool
}

// newUsefulness works backwards. Suppose that a clause's variable takes an invented value. That is
// of use if the head is rid of the value, or holds it only at useful positions. The origin of a
// skolem clause is of use if, besides, the head's own invented values are.
func newUsefulness(s *symbols, input []*clause) usefulness {
	h := digraph.NewHorn[position](s.positions)
	var inHead, inBody []position
	for _, c := range input {
		for v := range c.width {
			inHead = s.positionsOf(inHead[:0], v, c.head...)
			if c.reach == plain || c.reach == rooted && len(inHead) > 0 {
				continue
			}
			for _, a := range c.head {
				for i, t := range a.args {
					if t.isInvented() {
						inHead = append(inHead, s.position(a, i))
					}
				}
			}
			inBody = s.positionsOf(inBody[:0], v, c.body...)
			h.Add(inHead, inBody...)
		}
	}
	return usefulness{s, h.Solve()}
}

// grow counts the positions of predicates that saturation has added as useful.
func (u *usefulness) grow() {
	for len(u.useful) < u.symbols.positions {
		u.useful = append(u.useful, true)
	}
}

// allows reports whether the head holds invented values only where they are of use. One useless
// alternative is enough to spoil a head, as nothing can resolve it away.
func (u usefulness) allows(head []atom) bool {
	for _, a := range head {
		for i, t := range a.args {
			if t.isInvented() && !u.useful[u.symbols.position(a, i)] {
				return false
			}
		}
	}
	return true
}

// mayBeInvented reports whether it can be of use to give a full clause's variable an invented value.
func (u usefulness) mayBeInvented(c *clause, v term) bool {
	if c.reach == plain || c.reach == rooted && occurs(v, c.head) {
		return false
	}
	for _, atoms := range [][]atom{c.head, c.body} {
		for _, a := range atoms {
			for i, t := range a.args {
				if t == v && !u.useful[u.symbols.position(a, i)] {
					return false
				}
			}
		}
	}
	return true
}
