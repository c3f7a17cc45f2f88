package rewriter

import "slices"

// match unifies some atoms of a body with variants. Each argument of those is a new variable, a leaf.
type match struct {
	// atoms has those of the variants, in the order of the body.
	atoms []atom
	// values are those of the rule's variables, or nil.
	values []*value
	// leaves has what each leaf is bound to, which is itself if it is free.
	leaves []term
}

func newMatch(r *tgd) match {
	width := slices.Max(append(variables(r.body...), 0)) + 1
	return match{atoms: make([]atom, len(r.body)), values: make([]*value, width)}
}

// with returns a copy of the match in which the ith atom of the body is of a variant, if it can be.
func (m match) with(i int, a atom, v *variant) (match, bool) {
	for j, t := range a.args { // most attempts fail, and need no copy
		isKnown := !t.isVar() || m.values[t] != nil
		if isKnown && m.valueOf(t).function != v.pattern[j].function {
			return m, false
		}
	}
	first := term(len(m.leaves))
	m = match{slices.Clone(m.atoms), slices.Clone(m.values), slices.Clip(slices.Clone(m.leaves))}
	for column := range term(v.arity) {
		m.leaves = append(m.leaves, first+column)
	}
	m.atoms[i] = atom{v.pred, slices.Clone(m.leaves[first:])}
	for j, arg := range withLeaves(v.pattern, func(column term) term { return first + column }) {
		if t := a.args[j]; t.isVar() && m.values[t] == nil {
			m.values[t] = &arg
		} else if !m.unify(m.valueOf(t), arg) {
			return m, false
		}
	}
	return m, true
}

// valueOf returns the value of a term of the rule.
func (m match) valueOf(t term) value {
	if t.isVar() {
		return *m.values[t]
	}
	return value{leaf: t}
}

func (m match) unify(v, w value) bool {
	if !v.isLeaf() || !w.isLeaf() {
		return v.function == w.function && slices.EqualFunc(v.args, w.args, m.unify)
	}
	a, b := m.resolve(v.leaf), m.resolve(w.leaf)
	if later := max(a, b); later.isVar() {
		m.leaves[later] = min(a, b)
		return true
	}
	return a == b
}

func (m match) resolve(t term) term {
	for t.isVar() && m.leaves[t] != t {
		t = m.leaves[t]
	}
	return t
}
