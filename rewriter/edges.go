package rewriter

import (
	"encoding/binary"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
)

// role is a binary predicate, read forwards or backwards.
type role struct {
	pred      predicate
	backwards bool
}

// roleFrom returns the role by which a binary atom leads away from one of its terms.
func roleFrom(a atom, from term) role { return role{a.pred, a.args[0] != from} }

func (r role) inverse() role { return role{r.pred, !r.backwards} }

// roleGraph is a relation on roles that holds between two whenever it holds between their inverses.
type roleGraph map[role][]role

func (g roleGraph) link(from, to role) {
	g[from] = append(g[from], to)
	g[from.inverse()] = append(g[from.inverse()], to.inverse())
}

// reach returns the given roles and all that they lead to, in the same order on every run.
func (g roleGraph) reach(from ...role) []role {
	return slices.Collect(digraph.Walk(func(r role) []role { return g[r] }, from...))
}

// destination is a set of places, other than a child, to which an edge can lead.
type destination uint8

const (
	// The first four are from an invented value.
	toInventedParent destination = 1 << iota
	toNamedParent
	toItself
	toDatabaseValue
	// toElsewhere is any other edge that has an invented end.
	toElsewhere
)

// toNamed returns those of the places that can be database values.
func (d destination) toNamed() destination {
	if d&toElsewhere != 0 {
		d |= toDatabaseValue
	}
	return d & (toNamedParent | toDatabaseValue)
}

// child is a value that a head invents, where that head is a tree. Equal ones are one.
type child struct {
	id int
	// parent is the variable 0, a constant, or unbound if there is none.
	parent term
	// atoms are those over firstInvented, the parent and constants. roles lead from the parent to it.
	atoms    []atom
	roles    []role
	children []*child
}

// edges says which edges of the chase each role can be on. It may say too much, and never too little.
type edges struct {
	// sources leads from a role to those on whose edges a rule may put it, and supers to those that
	// all its edges have.
	sources, supers roleGraph
	// children and destinations say where heads put a role themselves.
	children     map[role][]*child
	destinations map[role]destination
	known        map[string]*child
}

func (s *symbols) edges(rules []*tgd, affected []bool) *edges {
	e := &edges{
		sources: roleGraph{}, supers: roleGraph{},
		children: map[role][]*child{}, destinations: map[role]destination{}, known: map[string]*child{},
	}
	for _, r := range rules {
		isOpen := func(t term) bool { return s.canBeInvented(t, r, affected) }
		for _, conjunction := range r.head {
			for piece := range pieces(conjunction) {
				switch a := piece[0]; {
				case a.isLocal():
					e.addPiece(piece, isOpen)
				case len(a.args) == 2 && !s.isEquality(a):
					e.addAtom(r, a, isOpen)
				}
			}
		}
	}
	return e
}

// addAtom notes a binary atom of a head that invents neither of its ends.
func (e *edges) addAtom(r *tgd, a atom, isOpen func(term) bool) {
	from, to := a.args[0], a.args[1]
	i := slices.IndexFunc(r.body, func(b atom) bool { return b.joins(from, to) })
	if i < 0 {
		e.addEdge(a, isOpen)
		return
	}
	derived, source := roleFrom(a, from), roleFrom(r.body[i], from)
	if isOpen(from) || isOpen(to) {
		e.sources.link(derived, source)
	}
	if len(r.body) == 1 && len(r.head) == 1 && !r.source.Named && from.isVar() && to.isVar() {
		e.supers.link(source, derived)
	}
}

// addEdge notes an edge that does not join a parent to its child.
func (e *edges) addEdge(a atom, isOpen func(term) bool) {
	for i, from := range a.args {
		switch to, r := a.args[1-i], (role{a.pred, i == 1}); {
		case isOpen(to) && from == to:
			e.destinations[r] |= toItself
		case isOpen(to):
			e.destinations[r] |= toElsewhere
		case isOpen(from):
			e.destinations[r] |= toDatabaseValue
		}
	}
}

func (e *edges) addPiece(piece []atom, isOpen func(term) bool) {
	c, parent := e.asTree(piece)
	if c != nil {
		e.addChild(c, parent != unbound && isOpen(parent))
		return
	}
	for _, a := range piece {
		if len(a.args) == 2 {
			e.addEdge(a, isOpen)
		}
	}
}

func (e *edges) addChild(c *child, parentIsOpen bool) {
	for _, r := range c.roles {
		e.destinations[r.inverse()] |= toNamedParent
		if parentIsOpen {
			e.destinations[r.inverse()] |= toInventedParent
		}
	}
	for _, a := range c.atoms {
		if len(a.args) == 2 && !a.has(c.parent) {
			e.addEdge(a, term.isInvented)
		}
	}
	for _, below := range c.children {
		e.addChild(below, true)
	}
}

// asTree reads a piece as a tree. It returns the top child, or nil if it is no tree, and that one's parent.
func (e *edges) asTree(piece []atom) (*child, term) {
	var invented []term
	parent := unbound
	for _, a := range piece {
		for _, t := range a.args {
			switch {
			case t.isInvented():
				indexIn(&invented, t)
			case t.isVar(), parent == unbound && len(a.args) == 2:
				parent = t
			}
		}
	}
	return e.subtree(piece, parent, invented), parent
}

// subtree returns the child from which some connected values hang, or nil if they are no tree.
func (e *edges) subtree(piece []atom, parent term, values []term) *child {
	atoms, _ := touching(piece, values)
	isForeign := func(t term) bool { return t >= 0 && t != parent && !slices.Contains(values, t) }
	if slices.ContainsFunc(atoms, func(a atom) bool { return slices.ContainsFunc(a.args, isForeign) }) {
		return nil
	}
	value := values[0]
	if i := slices.IndexFunc(atoms, func(a atom) bool { return a.has(parent) }); i >= 0 {
		value = atoms[i].args[slices.IndexFunc(atoms[i].args, func(t term) bool { return slices.Contains(values, t) })]
	}
	lower := without(values, []term{value})
	c := &child{parent: parent}
	if parent >= 0 && parent != unbound {
		c.parent = 0
	}
	for _, component := range components(atoms, lower) {
		below := e.subtree(atoms, value, component)
		if below == nil {
			return nil
		}
		c.children = append(c.children, below)
	}
	_, own := touching(atoms, lower)
	for _, a := range own {
		c.atoms = append(c.atoms, a.renamed(map[term]term{parent: c.parent, value: firstInvented}))
	}
	return e.intern(c)
}

// intern returns the one child that is equal to c.
func (e *edges) intern(c *child) *child {
	c.atoms = sortedSet(c.atoms)
	key := binary.AppendVarint(nil, int64(c.parent))
	key = binary.AppendVarint(key, int64(len(c.children)))
	for _, below := range c.children {
		key = binary.AppendVarint(key, int64(below.id))
	}
	key = appendKey(key, c.atoms...)
	if known := e.known[string(key)]; known != nil {
		return known
	}
	c.id, e.known[string(key)] = len(e.known), c
	for _, a := range c.atoms {
		if a.joins(c.parent, firstInvented) {
			r := roleFrom(a, c.parent)
			c.roles, e.children[r] = append(c.roles, r), append(e.children[r], c)
		}
	}
	return c
}

// along returns where a role can lead.
func (e *edges) along(r role) (children []*child, others destination) {
	for _, source := range e.sources.reach(r) {
		children, others = append(children, e.children[source]...), others|e.destinations[source]
	}
	slices.SortFunc(children, func(a, b *child) int { return a.id - b.id })
	return slices.Compact(children), others
}

// implies reports whether some atoms imply another: it is one of them, or includes one.
func (e *edges) implies(atoms []atom, implied atom) bool {
	return slices.ContainsFunc(atoms, func(a atom) bool {
		if len(implied.args) != 2 || !a.joins(implied.args[0], implied.args[1]) {
			return a.equal(implied)
		}
		return slices.Contains(e.supers.reach(roleFrom(a, implied.args[0])), role{pred: implied.pred})
	})
}
