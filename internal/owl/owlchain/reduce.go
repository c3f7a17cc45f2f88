package owlchain

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
)

// simulation says, for each two states, whether the second can do all that the first can.
type simulation struct {
	out    [][]numberedMove
	covers [][]bool
	// implies is the hierarchy's, by the numbers of the roles.
	implies [][]bool
}

// numberedMove has a number for its role, since roles are slow to compare.
type numberedMove struct {
	move
	number int
}

// acceptance says what a reduced automaton must accept of each path.
type acceptance uint8

const (
	wholePath acceptance = iota
	somePrefix
)

// reduce merges the states of a that simulate each other, and drops each move that another of the
// same state outdoes.
func (h *hierarchy) reduce(a automaton, needed acceptance) automaton {
	s := h.simulate(a, needed)
	var reduced automaton
	states, numbers := []int{start}, map[int]int{start: 0}
	for from := 0; from < len(states); from++ {
		reduced.accepts = append(reduced.accepts, a.accepts[states[from]])
		for _, m := range s.best(s.out[states[from]]) {
			to := s.leader(m.to)
			if _, met := numbers[to]; !met {
				numbers[to], states = len(states), append(states, to)
			}
			reduced.moves = append(reduced.moves, move{from, m.role, numbers[to]})
		}
	}
	return reduced
}

// simulate starts from all pairs of states, and strikes out those that fail until none does.
func (h *hierarchy) simulate(a automaton, needed acceptance) *simulation {
	n := len(a.accepts)
	roles := lists.Distinct(lists.Map(a.moves, func(m move) owllogic.Role { return m.role }))
	s := &simulation{out: make([][]numberedMove, n), covers: make([][]bool, n)}
	numbers := map[owllogic.Role]int{}
	for i, sub := range roles {
		numbers[sub] = i
		s.implies = append(s.implies, lists.Map(roles, func(super owllogic.Role) bool { return h.implies(sub, super) }))
	}
	for _, m := range a.moves {
		if needed == wholePath || !a.accepts[m.from] {
			s.out[m.from] = append(s.out[m.from], numberedMove{m, numbers[m.role]})
		}
	}
	for p := range n {
		s.covers[p] = make([]bool, n)
		for q := range n {
			s.covers[p][q] = !a.accepts[p] || a.accepts[q]
		}
	}
	for changed := true; changed; {
		changed = false
		for p := n - 1; p >= 0; p-- {
			for q := range n {
				if s.covers[p][q] && p != q && (needed == wholePath || !a.accepts[q]) && !s.answers(p, q) {
					s.covers[p][q], changed = false, true
				}
			}
		}
	}
	return s
}

// answers reports whether q has a move as good as each of p's.
func (s *simulation) answers(p, q int) bool {
	for _, m := range s.out[p] {
		if !slices.ContainsFunc(s.out[q], func(better numberedMove) bool { return s.outdoes(better, m) }) {
			return false
		}
	}
	return true
}

func (s *simulation) outdoes(better, m numberedMove) bool {
	return s.covers[m.to][better.to] && s.implies[m.number][better.number]
}

// best returns as few of the moves as outdo them all.
func (s *simulation) best(moves []numberedMove) []numberedMove {
	var best []numberedMove
	for _, m := range moves {
		if !slices.ContainsFunc(best, func(better numberedMove) bool { return s.outdoes(better, m) }) {
			best = append(slices.DeleteFunc(best, func(worse numberedMove) bool { return s.outdoes(m, worse) }), m)
		}
	}
	return best
}

// leader returns the first state that is as good as the given one, and no better.
func (s *simulation) leader(state int) int {
	for q := range state {
		if s.covers[state][q] && s.covers[q][state] {
			return q
		}
	}
	return state
}

// prefixes returns an automaton that accepts the start of each path that implies r. That is enough
// where nothing is asked of the path's far end.
func (p *Paths) prefixes(r owllogic.Role) automaton {
	if _, built := p.shortened[r]; !built {
		p.shortened[r] = p.reduce(p.automaton(r), somePrefix)
	}
	return p.shortened[r]
}
