package owlchain

import (
	"cmp"
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/logic"
)

// chain says that a role leads wherever a path does.
type chain struct {
	path []owllogic.Role
	role owllogic.Role
	rule *logic.Rule
}

func (c chain) mirrored() chain {
	m := chain{role: c.role.Inverse(), rule: c.rule}
	for _, step := range slices.Backward(c.path) {
		m.path = append(m.path, step.Inverse())
	}
	return m
}

// asChain reads a rule whose body is a path, and whose head joins its two ends. An inclusion of one
// property in another is a chain of one step.
func asChain(r *logic.Rule) (c chain, ok bool) {
	if len(r.Head) != 1 || len(r.Head[0]) != 1 || len(r.Body) == 0 || len(r.Body) > 1 && !r.Named || !isLink(r.Head[0][0]) {
		return c, false
	}
	if r.Aggregates != nil {
		return c, false
	}
	head := r.Head[0][0]
	start := head.Args[0]
	if !slices.Contains(r.Body[0].Args, start) {
		start = head.Args[1]
	}
	c = chain{role: roleFrom(head, start), rule: r}
	at := start
	for _, a := range r.Body {
		if !isLink(a) || !slices.Contains(a.Args, at) {
			return c, false
		}
		c.path, at = append(c.path, roleFrom(a, at)), otherEnd(a, at)
	}
	return c, at == otherEnd(head, start)
}

// isLink reports whether a is a property between two variables.
func isLink(a logic.Atom) bool {
	return len(a.Args) == 2 && !a.Not && !a.Predicate.Helper && a.Args[0].IsVar() && a.Args[1].IsVar() && a.Args[0] != a.Args[1]
}

// roleFrom returns the role by which a binary atom leads away from one of its terms.
func roleFrom(a logic.Atom, from logic.Term) owllogic.Role {
	return owllogic.Role{Predicate: a.Predicate, Backwards: a.Args[0] != from}
}

func otherEnd(a logic.Atom, end logic.Term) logic.Term {
	if a.Args[0] == end {
		return a.Args[1]
	}
	return a.Args[0]
}

// roleGraph is a relation on roles that holds between two whenever it holds between their inverses.
type roleGraph map[owllogic.Role][]owllogic.Role

func (g roleGraph) link(from, to owllogic.Role) {
	g[from] = append(g[from], to)
	g[from.Inverse()] = append(g[from.Inverse()], to.Inverse())
}

type roleSet map[owllogic.Role]bool

// reach returns the given roles and all that they lead to.
func (g roleGraph) reach(from ...owllogic.Role) roleSet {
	return digraph.Reach(digraph.Edges[owllogic.Role](g).From, from...)
}

func (s roleSet) sorted() []owllogic.Role {
	return slices.SortedFunc(maps.Keys(s), owllogic.Role.Compare)
}

func (s roleSet) predicates() map[logic.Predicate]bool {
	predicates := map[logic.Predicate]bool{}
	for r := range s {
		predicates[r.Predicate] = true
	}
	return predicates
}

// hierarchy holds the inclusions between properties, and the chains of two steps or more.
type hierarchy struct {
	supers, subs roleGraph
	chains       []chain
	above        map[owllogic.Role]roleSet // made on first use
}

func newHierarchy(rules []*logic.Rule) *hierarchy {
	h := &hierarchy{supers: roleGraph{}, subs: roleGraph{}, above: map[owllogic.Role]roleSet{}}
	for _, r := range rules {
		switch c, ok := asChain(r); {
		case ok && len(c.path) > 1:
			h.chains = append(h.chains, c, c.mirrored())
		case ok:
			h.supers.link(c.path[0], c.role)
			h.subs.link(c.role, c.path[0])
		}
	}
	// Sorted, so that the automata do not depend on the order of the axioms.
	slices.SortStableFunc(h.chains, func(a, b chain) int {
		return cmp.Or(a.role.Compare(b.role), slices.CompareFunc(a.path, b.path, owllogic.Role.Compare))
	})
	return h
}

// implies reports whether every edge of sub is one of super.
func (h *hierarchy) implies(sub, super owllogic.Role) bool {
	if h.above[sub] == nil {
		h.above[sub] = h.supers.reach(sub)
	}
	return h.above[sub][super]
}

// equivalents returns the roles that have the same edges as r, sorted. The first stands for them all.
func (h *hierarchy) equivalents(r owllogic.Role) []owllogic.Role {
	same := h.subs.reach(r)
	maps.DeleteFunc(same, func(sub owllogic.Role, _ bool) bool { return !h.implies(r, sub) })
	return same.sorted()
}

// composite returns the properties that the chains imply.
func (h *hierarchy) composite() map[logic.Predicate]bool {
	var heads []owllogic.Role
	for _, c := range h.chains {
		heads = append(heads, c.role)
	}
	return h.supers.reach(heads...).predicates()
}

// Composite returns the properties that some Named chain among rules implies: those that OWL calls
// not simple.
func Composite(rules []*logic.Rule) map[logic.Predicate]bool { return newHierarchy(rules).composite() }
