package sat

// order is a heap of the atoms that took part in a conflict during the current repair, the most
// active first. No other atom is ever in it, which keeps a repair local.
type order struct {
	heap      []Atom
	atoms     []rank
	involved  []Atom
	increment float64
}

type rank struct {
	activity float64
	place    int32 // in the heap, counting from 1; 0 if it is not there
	involved bool
}

func (o *order) reset(atoms int) {
	*o = order{heap: o.heap[:0], atoms: zeroed(o.atoms, atoms), involved: o.involved[:0], increment: 1}
}

// forget empties the heap for a new repair.
func (o *order) forget() {
	for _, a := range o.involved {
		o.atoms[a] = rank{}
	}
	o.heap, o.involved, o.increment = o.heap[:0], o.involved[:0], 1
}

// bump notes that an atom on the trail took part in a conflict.
func (o *order) bump(a Atom) {
	r := &o.atoms[a]
	r.activity += o.increment
	if !r.involved {
		r.involved = true
		o.involved = append(o.involved, a)
	}
	if r.place > 0 {
		o.raise(a, r.place)
	}
}

// decay makes later conflicts count for more than earlier ones.
func (o *order) decay() {
	const ceiling = 1e100
	if o.increment /= 0.95; o.increment > ceiling {
		o.increment /= ceiling
		for _, a := range o.involved {
			o.atoms[a].activity /= ceiling
		}
	}
}

// restore notes that an atom has left the trail.
func (o *order) restore(a Atom) {
	if r := o.atoms[a]; r.involved && r.place == 0 {
		o.heap = append(o.heap, a)
		o.raise(a, int32(len(o.heap)))
	}
}

// next removes and returns the most active atom of which neither literal holds.
func (o *order) next(holds []bool) (Atom, bool) {
	for len(o.heap) > 0 {
		a, last := o.heap[0], o.heap[len(o.heap)-1]
		o.heap = o.heap[:len(o.heap)-1]
		if len(o.heap) > 0 {
			o.sink(last)
		}
		o.atoms[a].place = 0
		if !holds[positive(a)] && !holds[negative(a)] {
			return a, true
		}
	}
	return 0, false
}

func (o *order) activityAt(place int32) float64 { return o.atoms[o.heap[place-1]].activity }

func (o *order) put(a Atom, place int32) { o.heap[place-1], o.atoms[a].place = a, place }

// raise puts a at place or above it.
func (o *order) raise(a Atom, place int32) {
	for ; place > 1 && o.activityAt(place/2) < o.atoms[a].activity; place /= 2 {
		o.put(o.heap[place/2-1], place)
	}
	o.put(a, place)
}

// sink puts a at the top or below it.
func (o *order) sink(a Atom) {
	place, size := int32(1), int32(len(o.heap))
	for child := 2 * place; child <= size; place, child = child, 2*child {
		if child < size && o.activityAt(child+1) > o.activityAt(child) {
			child++
		}
		if o.activityAt(child) <= o.atoms[a].activity {
			break
		}
		o.put(o.heap[child-1], place)
	}
	o.put(a, place)
}
