package rewriter

// implications is a set of propositional Horn clauses over small numbers. Every analysis in this
// package that asks for a least fixpoint is put this way, and so takes linear time.
type implications[T ~int32] struct {
	// Clause i waits for missing[i] more premises, then yields conclusions[ends[i]:ends[i+1]].
	missing     []int32
	ends        []int32
	conclusions []T
	// waiting[x] is the first link of the clauses that have premise x. Links count from 1.
	waiting []int32
	links   []link
	holds   []bool
	agenda  []T
}

type link struct{ clause, next int32 }

func newImplications[T ~int32](size int) *implications[T] {
	return &implications[T]{ends: []int32{0}, waiting: make([]int32, size), links: make([]link, 1), holds: make([]bool, size)}
}

// add states that the premises together imply each conclusion. It keeps neither slice.
func (h *implications[T]) add(premises []T, conclusions ...T) {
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

// solve returns the least model.
func (h *implications[T]) solve() []bool {
	for len(h.agenda) > 0 {
		x := h.agenda[len(h.agenda)-1]
		h.agenda = h.agenda[:len(h.agenda)-1]
		if h.holds[x] {
			continue
		}
		h.holds[x] = true
		for l := h.waiting[x]; l != 0; l = h.links[l].next {
			i := h.links[l].clause
			if h.missing[i]--; h.missing[i] == 0 {
				h.agenda = append(h.agenda, h.conclusions[h.ends[i]:h.ends[i+1]]...)
			}
		}
	}
	return h.holds
}
