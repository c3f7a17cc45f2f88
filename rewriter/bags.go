package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/slab"
)

// bag stands for all nodes of the chase that one existential head makes. It holds the atoms about
// their invented values that have been derived so far.
type bag struct {
	// width exceeds every variable of the clauses in it.
	width term
	// atoms has a list for each position at which some atom holds an invented value.
	atoms map[position][]premise
	// positions lists the keys of atoms, in order of arrival.
	positions []position
	// sorts has that of each invented value, where there is a demand.
	sorts []sortSet
}

// premise is a head atom of a clause.
type premise struct {
	clause *clause
	index  int
}

func (p premise) atom() atom { return p.clause.head[p.index] }

// watch says that a full clause applies in a bag where one of its variables takes an invented
// value. All atoms with that variable must then be in the bag.
type watch struct {
	clause   *clause
	variable term
	// node is where it lies in the trie.
	node *trieNode
	// open has the sorts of invented value for which it is demanded, and skipped those that it met while it was not.
	open, skipped sortSet
}

// bagIndex pairs bags with the full clauses that can apply in them, whichever comes first.
//
// Thousands of rules may share a guard, and thousands of bags hold it, so neither side may be
// walked for one atom. Watches lie in a trie, under the sorted set of their variable's positions,
// and a bag visits only paths whose positions it has.
type bagIndex struct {
	symbols *symbols
	root    trieNode
	// frequency counts the input's uses of each position. Frequent ones lie near the root.
	frequency []int32
	// nodes and bags list, for each position, the trie nodes and the bags that have it.
	nodes    [][]*trieNode
	bags     [][]*bag
	path     []position
	premises slab.Slab[premise]
	watches  slab.Slab[watch]
	trie     slab.Slab[trieNode]
}

type trieNode struct {
	label    position
	parent   *trieNode
	children []*trieNode
	byLabel  map[position]*trieNode
	watches  []*watch
}

func newBagIndex(s *symbols, input []*clause) *bagIndex {
	x := &bagIndex{
		symbols: s, frequency: make([]int32, s.positions),
		nodes: make([][]*trieNode, s.positions), bags: make([][]*bag, s.positions),
	}
	for _, c := range input {
		for _, a := range c.body {
			for i := range a.args {
				x.frequency[s.position(a, i)]++
			}
		}
	}
	return x
}

// grow makes room for the positions of predicates that saturation has added.
func (x *bagIndex) grow() {
	for len(x.frequency) < x.symbols.positions {
		x.frequency, x.nodes, x.bags = append(x.frequency, 0), append(x.nodes, nil), append(x.bags, nil)
	}
}

func (b *bag) has(p position) bool { return b.atoms[p] != nil }

// put adds an atom to a bag.
func (x *bagIndex) put(b *bag, p premise) {
	if b.atoms == nil {
		b.atoms = map[position][]premise{}
	}
	a := p.atom()
	for i, t := range a.args {
		if at := x.symbols.position(a, i); t.isInvented() {
			known := b.atoms[at]
			if known == nil {
				b.positions = append(b.positions, at)
				x.bags[at] = append(x.bags[at], b)
			}
			b.atoms[at] = x.premises.Append(known, p)
		}
	}
}

// watch returns a new watch, filed under the positions of its variable in the given atoms.
func (x *bagIndex) watch(c *clause, v term, atoms []atom) *watch {
	x.path = x.symbols.positionsOf(x.path[:0], v, atoms...)
	slices.SortFunc(x.path, func(p, q position) int {
		if x.frequency[p] != x.frequency[q] {
			return int(x.frequency[q] - x.frequency[p])
		}
		return int(p - q)
	})
	node := &x.root
	for _, at := range slices.Compact(x.path) {
		node = x.child(node, at)
	}
	w := x.watches.New(watch{clause: c, variable: v, node: node})
	node.watches = append(node.watches, w)
	return w
}

// bagsFor calls visit with each bag that has all the positions of a watch.
func (x *bagIndex) bagsFor(w *watch, visit func(*bag)) {
	fewest := x.bags[w.node.label]
	for n := w.node.parent; n.parent != nil; n = n.parent {
		if len(x.bags[n.label]) <= len(fewest) {
			fewest = x.bags[n.label]
		}
	}
	for _, b := range fewest {
		if w.node.isReachedBy(b) {
			visit(b)
		}
	}
}

func (x *bagIndex) child(parent *trieNode, label position) *trieNode {
	child := parent.byLabel[label]
	if child == nil {
		if parent.byLabel == nil {
			parent.byLabel = map[position]*trieNode{}
		}
		child = x.trie.New(trieNode{label: label, parent: parent})
		parent.byLabel[label], parent.children = child, append(parent.children, child)
		x.nodes[label] = append(x.nodes[label], child)
	}
	return child
}

func (n *trieNode) isReachedBy(b *bag) bool {
	for ; n.parent != nil; n = n.parent {
		if !b.has(n.label) {
			return false
		}
	}
	return true
}

// watchers calls visit with each watch that has the position, and all of whose positions b has.
func (x *bagIndex) watchers(b *bag, at position, visit func(*watch)) {
	for _, node := range x.nodes[at] {
		if node.parent.isReachedBy(b) {
			node.descend(b, visit)
		}
	}
}

func (n *trieNode) descend(b *bag, visit func(*watch)) {
	for _, w := range n.watches {
		if !w.clause.dead {
			visit(w)
		}
	}
	if len(n.children) <= len(b.positions) {
		for _, child := range n.children {
			if b.has(child.label) {
				child.descend(b, visit)
			}
		}
		return
	}
	for _, at := range b.positions {
		if child := n.byLabel[at]; child != nil {
			child.descend(b, visit)
		}
	}
}
