package rewriter

import (
	"cmp"
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/slab"
)

// demand keeps hyperresolution from deriving atoms that their own bag has no use for. Usefulness knows
// only that an atom can be of use in some bag. With inverse roles that is too little: each of a thousand
// rules passes a class down to the values of each of a thousand bags, and nearly none comes back.
//
// Eager predicates are always derived. An atom of any other is derived once a watch demands it: one
// that reads it, whose eager atoms are held, and whose own head is demanded. By induction on a
// derivation, that finds every conclusion without invented values, whichever predicates are eager.
// Both are recorded for sorts of invented values, and not for each, so that the work stays linear.
type demand struct {
	symbols *symbols
	isEager []bool
	// sorts has, for a position of an eager predicate, the sorts that some bag holds there, and for
	// any other, those that are demanded there.
	sorts []sortSet
	// dependents lists, for each position, the watches that open as its sorts grow.
	dependents [][]*watch
	lists      slab.Slab[*watch]
	// reopened has the watches that are now open to a sort that they have skipped.
	reopened []*watch
}

// sortSet has a bit for each sort of invented value.
type sortSet uint64

const (
	maxSorts = 64
	allSorts = ^sortSet(0)
)

// newDemand makes those predicates eager that lead from one value to another, as roles do.
func newDemand(s *symbols, input []*clause) *demand {
	d := &demand{
		symbols: s, isEager: make([]bool, len(s.predicates)),
		sorts: make([]sortSet, s.positions), dependents: make([][]*watch, s.positions),
	}
	for _, c := range input {
		isInHead := func(t term) bool { return occurs(t, c.head) }
		isLost := func(t term) bool { return t.isVar() && !isInHead(t) }
		for _, a := range c.body {
			if slices.ContainsFunc(a.args, isInHead) && slices.ContainsFunc(a.args, isLost) {
				d.isEager[a.pred] = true
			}
		}
	}
	return d
}

// assignSorts gives each invented value a sort. Values are alike if their heads link them to other values
// at the same positions. The rarest kinds share the last sort. Any choice is right; a bad one is slower.
func (d *demand) assignSorts(input []*clause, bagOf func(*clause) *bag) {
	type kind uint64 // a hash of a set of positions
	kinds := map[*bag][]kind{}
	for _, c := range input {
		if c.form != skolem {
			continue
		}
		b, a := bagOf(c), c.head[0]
		links := d.isEager[a.pred] || slices.ContainsFunc(a.args, term.isVar)
		for i, t := range a.args {
			if !t.isInvented() {
				continue
			}
			for len(kinds[b]) <= t.ordinal() {
				kinds[b] = append(kinds[b], 0)
			}
			if links {
				at := kind(d.symbols.position(a, i)) + 1
				kinds[b][t.ordinal()] += at * at * at
			}
		}
	}
	count := map[kind]int{}
	for _, ofBag := range kinds {
		for _, k := range ofBag {
			count[k]++
		}
	}
	commonestFirst := slices.SortedFunc(maps.Keys(count), func(a, b kind) int { return cmp.Or(count[b]-count[a], cmp.Compare(a, b)) })
	sortOf := map[kind]sortSet{}
	for rank, k := range commonestFirst {
		sortOf[k] = 1 << min(rank, maxSorts-1)
	}
	for b, ofBag := range kinds {
		b.sorts = lists.Map(ofBag, func(k kind) sortSet { return sortOf[k] })
	}
}

// add has a new watch follow the demand. With a nil demand, it is open to all.
func (d *demand) add(w *watch) {
	if d == nil {
		w.open = allSorts
		return
	}
	var buffer [8]position
	for _, at := range d.conditions(buffer[:0], w) {
		d.dependents[at] = d.lists.Append(d.dependents[at], w)
	}
	d.update(w)
}

// conditions appends the positions of a watch's variable in its eager body atoms, and in those of its head that are not.
func (d *demand) conditions(found []position, w *watch) []position {
	for _, a := range w.clause.body {
		if d.isEager[a.pred] {
			found = d.symbols.positionsOf(found, w.variable, a)
		}
	}
	for _, a := range w.clause.head {
		if !d.isEager[a.pred] {
			found = d.symbols.positionsOf(found, w.variable, a)
		}
	}
	return found
}

// update opens a watch to the sorts that meet all its conditions, and demands its body for those.
func (d *demand) update(w *watch) {
	var buffer [8]position
	opened := ^w.open
	for _, at := range d.conditions(buffer[:0], w) {
		opened &= d.sorts[at]
	}
	if opened == 0 {
		return
	}
	w.open |= opened
	if w.skipped&opened != 0 {
		d.reopened = append(d.reopened, w)
	}
	for _, a := range w.clause.body {
		if !d.isEager[a.pred] {
			for _, at := range d.symbols.positionsOf(buffer[:0], w.variable, a) {
				d.raise(at, opened)
			}
		}
	}
}

// hold takes an atom that has come into a bag.
func (d *demand) hold(b *bag, a atom) {
	if d == nil || !d.isEager[a.pred] {
		return
	}
	for i, t := range a.args {
		if t.isInvented() {
			d.raise(d.symbols.position(a, i), b.sorts[t.ordinal()])
		}
	}
}

func (d *demand) raise(at position, sorts sortSet) {
	if sorts&^d.sorts[at] == 0 {
		return
	}
	d.sorts[at] |= sorts
	for _, w := range d.dependents[at] {
		d.update(w)
	}
}

// skips reports whether the watch is not yet open to an invented value of the bag, and notes it if so.
func (w *watch) skips(b *bag, invented term) bool {
	if w.open == allSorts || w.open&b.sorts[invented.ordinal()] != 0 {
		return false
	}
	w.skipped |= b.sorts[invented.ordinal()]
	return true
}

// catchUp finds the matches that watches have skipped, and are now open to.
func (m *pieceMatcher) catchUp() {
	if m.demand == nil {
		return
	}
	for _, w := range m.demand.reopened {
		missed := w.skipped & w.open
		if missed == 0 || w.clause.dead {
			continue
		}
		w.skipped &^= missed
		m.matchInBags(w, func(b *bag, a atom, j int) bool { return b.sorts[a.args[j].ordinal()]&missed != 0 })
	}
	m.demand.reopened = m.demand.reopened[:0]
}
