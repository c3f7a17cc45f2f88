package rewriter

import "slices"

// pieceMatcher finds the ways to apply a full clause in a bag. It unifies one body atom with an
// atom of the bag, and then every other that has come to hold an invented value. That is the other
// half of the existential variable check.
//
// A match is found when its last premise becomes active, by the watch on a variable that takes an
// invented value there.
type pieceMatcher struct {
	unifier
	loop  *loop
	index *bagIndex
	// found is called with each match.
	found func()
	// guardOnly stops a match at the clause's guard.
	guardOnly bool

	watch watch
	bag   *bag
	// chosen has the premise for each body atom, or a zero one for an atom that stays.
	chosen []premise
}

// addFull makes a full clause active, with a watch on each variable that may take an invented value.
func (m *pieceMatcher) addFull(c *clause, mayBeInvented func(v term) bool) {
	atoms, first := c.body, 0
	if m.guardOnly && len(atoms) > 0 {
		first = guardOf(atoms)
		atoms = atoms[first : first+1]
	}
	for v := range c.width {
		if !mayBeInvented(v) {
			continue
		}
		w := watch{c, v}
		m.index.watch(w, atoms, func(b *bag) {
			i := first + slices.IndexFunc(atoms, func(a atom) bool { return a.has(v) })
			j := slices.Index(c.body[i].args, v)
			for _, p := range b.atoms[m.index.symbols.position(c.body[i], j)] {
				if slices.IndexFunc(p.atom().args, term.isInvented) == j { // else another watch finds it
					m.start(w, b, i, p)
				}
			}
		})
	}
}

// addLocal makes an atom active in a bag.
func (m *pieceMatcher) addLocal(b *bag, p premise) {
	m.index.put(b, p)
	local := p.atom()
	j := slices.IndexFunc(local.args, term.isInvented) // every match binds the variable here
	m.index.watchers(b, m.index.symbols.position(local, j), func(w watch) {
		for i, a := range w.clause.body {
			if a.pred == local.pred && a.args[j] == w.variable && (!m.guardOnly || i == guardOf(w.clause.body)) {
				m.start(w, b, i, p)
			}
		}
	})
}

func (m *pieceMatcher) start(w watch, b *bag, i int, p premise) {
	m.watch, m.bag = w, b
	m.reset(w.clause.width, b.width)
	m.chosen = append(m.chosen[:0], make([]premise, len(w.clause.body))...)
	m.try(i, p)
}

func (m *pieceMatcher) try(i int, p premise) {
	c, mark := m.watch.clause, len(m.trail)
	if p.clause.dead || c.dead || !m.loop.running() {
		return
	}
	if m.unify(c.body[i], p.atom()) && (p.clause.form != skolem || m.share(p.clause)) {
		m.chosen[i] = p
		m.extend()
		m.chosen[i] = premise{}
	}
	m.undo(mark)
}

// extend matches the body atom that holds an invented value and has the fewest candidates.
func (m *pieceMatcher) extend() {
	next, fewest := -1, []premise(nil)
	for i, a := range m.watch.clause.body {
		if m.chosen[i].clause != nil || m.guardOnly {
			continue
		}
		if j := slices.IndexFunc(a.args, func(t term) bool { return m.resolve(t, 0).isInvented() }); j >= 0 {
			if candidates := m.bag.atoms[m.index.symbols.position(a, j)]; next < 0 || len(candidates) < len(fewest) {
				next, fewest = i, candidates
			}
		}
	}
	if next < 0 {
		m.found()
	}
	for _, p := range fewest {
		m.try(next, p)
	}
}

// applyRest appends the body atoms that were not matched to the conclusion.
func (m *pieceMatcher) applyRest(conclusion *clause) {
	for i, p := range m.chosen {
		if p.clause == nil {
			m.apply(&conclusion.body, 0, m.watch.clause.body[i])
		}
	}
}
