package digraph

// Horn is a set of propositional Horn clauses over the numbers from 0. It finds their least model
// in linear time (Dowling and Gallier).
type Horn[T ~int32] struct {
	// Clause i waits for missing[i] more premises, then yields conclusions[ends[i]:ends[i+1]].
	missing     []int32
	ends        []int32
	conclusions []T
	// waiting[x] is the first link of the clauses that have premise x. Links count from 1.
	waiting []int32
	links   []link
	agenda  []T
}

type link struct{ clause, next int32 }

// NewHorn returns no clauses, over the numbers below size.
func NewHorn[T ~int32](size int) *Horn[T] {
	return &Horn[T]{ends: []int32{0}, waiting: make([]int32, size), links: make([]link, 1)}
}

// Add states that the premises together imply each conclusion. It keeps neither slice.
func (h *Horn[T]) Add(premises []T, conclusions ...T) {
	if len(premises) == 0 {
		h.agenda = append(h.agenda, conclusions...)
		return
	}
	for _, x := range premises {
		h.links = append(h.links, link{int32(len(h.missing)), h.waiting[x]})
		h.waiting[x] = int32(len(h.links) - 1)
	}
	h.missing = append(h.missing, int32(len(premises)))
	h.conclusions = append(h.conclusions, conclusions...)
	h.ends = append(h.ends, int32(len(h.conclusions)))
}

// Solve returns the least model. It uses the clauses up.
func (h *Horn[T]) Solve() []bool {
	holds := make([]bool, len(h.waiting))
	for len(h.agenda) > 0 {
		x := h.agenda[len(h.agenda)-1]
		h.agenda = h.agenda[:len(h.agenda)-1]
		if holds[x] {
			continue
		}
		holds[x] = true
		for l := h.waiting[x]; l != 0; l = h.links[l].next {
			i := h.links[l].clause
			h.missing[i]--
			if h.missing[i] == 0 {
				h.agenda = append(h.agenda, h.conclusions[h.ends[i]:h.ends[i+1]]...)
			}
		}
	}
	return holds
}

// Implications is Horn for propositions that are not numbered. The zero value has no clauses.
type Implications[T comparable] struct {
	horn    *Horn[int32]
	numbers map[T]int32
	clause  []int32
}

// Add states that the premises together imply each conclusion. It keeps neither slice.
func (h *Implications[T]) Add(premises []T, conclusions ...T) {
	if h.horn == nil {
		h.horn, h.numbers = NewHorn[int32](0), map[T]int32{}
	}
	h.clause = h.clause[:0]
	for _, x := range premises {
		h.clause = append(h.clause, h.number(x))
	}
	for _, x := range conclusions {
		h.clause = append(h.clause, h.number(x))
	}
	h.horn.Add(h.clause[:len(premises)], h.clause[len(premises):]...)
}

func (h *Implications[T]) number(x T) int32 {
	n, isKnown := h.numbers[x]
	if !isKnown {
		n = int32(len(h.numbers))
		h.numbers[x] = n
		h.horn.waiting = append(h.horn.waiting, 0)
	}
	return n
}

// Solve returns the set of what holds in the least model. It uses the clauses up.
func (h *Implications[T]) Solve() map[T]bool {
	holds := make(map[T]bool, len(h.numbers))
	if h.horn == nil {
		return holds
	}
	model := h.horn.Solve()
	for x, n := range h.numbers {
		if model[n] {
			holds[x] = true
		}
	}
	return holds
}
