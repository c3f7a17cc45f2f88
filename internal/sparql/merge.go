package sparql

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

const (
	// maxNodes bounds the algebra of a query, which can double with each UNION that is multiplied out.
	maxNodes = 2000
	// maxEffort bounds the variables looked at while joins are pushed down, which is cubic at worst.
	maxEffort = 1_000_000
)

// join returns the join of the operands, pushed as far down as is right and useful.
func (t *translator) join(operands []node) node {
	operands = gather(operands)
	if len(operands) == 1 {
		return operands[0]
	}
	whole := newJoin(operands...)
	t.effort += len(whole.possible) + len(operands)
	if t.effort > maxEffort {
		t.tooLarge = true
	}
	if t.tooLarge {
		return whole
	}
	shared := whole.shared()
	for i, operand := range operands {
		if m, ok := operand.(*modified); ok && commutes(m, whole, shared) {
			return modify(t.join(replaced(operands, i, m.inner)), m.modifier)
		}
	}
	for i, operand := range operands {
		if u, ok := operand.(*union); ok && t.hidesAny(u.possible.within(shared)) {
			return t.distribute(u, operands, i)
		}
	}
	return whole
}

func (t *translator) hidesAny(names set) bool { return !t.w3c && !t.named.covers(names) }

// distribute rewrites A ⋈ (B ∪ C) as (A ⋈ B) ∪ (A ⋈ C).
func (t *translator) distribute(u *union, operands []node, at int) node {
	var branches []node
	size := 0
	for _, branch := range u.branches {
		joined := t.join(replaced(operands, at, branch))
		branches = append(branches, joined)
		size += joined.summary().size
		if size > maxNodes || t.tooLarge {
			t.tooLarge = true
			return newBasic(nil)
		}
	}
	return newUnion(branches...)
}

// commutes reports whether m can as well be applied after the join of which it is an operand. That
// is so if the other operands bind nothing that the modifier touches and could find unbound.
func commutes(m *modified, whole *join, shared set) bool {
	binds := m.binds()
	for name := range whole.possible {
		elsewhere := shared[name] || !m.possible[name]
		if elsewhere && !m.certain[name] && (m.reads[name] || binds[name]) {
			return false
		}
	}
	return !m.isFresh()
}

func replaced(operands []node, at int, n node) []node {
	operands = slices.Clone(operands)
	operands[at] = n
	return operands
}

// gather flattens the joins among operands, and merges their basic patterns into one.
func gather(operands []node) []node {
	var atoms []logic.Atom
	var paths []pathPattern
	var others []node
	var add func([]node)
	add = func(operands []node) {
		for _, operand := range operands {
			switch n := operand.(type) {
			case *join:
				add(n.operands)
			case *basic:
				atoms, paths = append(atoms, n.atoms...), append(paths, n.paths...)
			default:
				others = append(others, n)
			}
		}
	}
	add(operands)
	if len(atoms)+len(paths) == 0 && len(others) > 0 {
		return others
	}
	return append([]node{newBasic(atoms, paths...)}, others...)
}
