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
	// demand, unless nil, puts off the matches that nothing needs yet.
	demand *demand

	watch *watch
	bag   *bag
	// chosen has the premise for each body atom, or a zero one for an atom that stays.
	chosen []premise
}

// addFull makes a full clause active, with a watch on each variable that may take an invented value.
func (m *pieceMatcher) addFull(c *clause, mayBeInvented func(v term) bool) {
	for v := range c.width {
		if !mayBeInvented(v) {
			continue
		}
		_, atoms := m.watched(c)
		w := m.index.watch(c, v, atoms)
		m.demand.add(w)
		m.matchInBags(w, func(b *bag, a atom, j int) bool {
			isFoundByAnother := slices.IndexFunc(a.args, term.isInvented) != j
			return !isFoundByAnother && !w.skips(b, a.args[j])
		})
	}
}

// watched returns the body atoms that are matched, and the index of the first.
func (m *pieceMatcher) watched(c *clause) (first int, atoms []atom) {
	if !m.guardOnly {
		return 0, c.body
	}
	first = guardOf(c.body)
	return first, c.body[first : first+1]
}

// matchInBags starts a watch from those active atoms that isWanted picks. Its variable meets argument j of them.
func (m *pieceMatcher) matchInBags(w *watch, isWanted func(b *bag, a atom, j int) bool) {
	first, atoms := m.watched(w.clause)
	i := slices.IndexFunc(atoms, func(a atom) bool { return a.has(w.variable) })
	j := slices.Index(atoms[i].args, w.variable)
	at := m.index.symbols.position(atoms[i], j)
	m.index.bagsFor(w, func(b *bag) {
		for _, p := range b.atoms[at] {
			if isWanted(b, p.atom(), j) {
				m.start(w, b, first+i, p)
			}
		}
	})
}

// addLocal makes an atom active in a bag.
func (m *pieceMatcher) addLocal(b *bag, p premise) {
	m.index.put(b, p)
	local := p.atom()
	m.demand.hold(b, local)
	j := slices.IndexFunc(local.args, term.isInvented) // every match binds the variable here
	m.index.watchers(b, m.index.symbols.position(local, j), func(w *watch) {
		if w.skips(b, local.args[j]) {
			return
		}
		for i, a := range w.clause.body {
			if a.pred == local.pred && a.args[j] == w.variable && (!m.guardOnly || i == guardOf(w.clause.body)) {
				m.start(w, b, i, p)
			}
		}
	})
}

func (m *pieceMatcher) start(w *watch, b *bag, i int, p premise) {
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
