package rewriter

import "slices"

// unifier builds a most general unifier of two clauses, and the conclusion under it. The second
// clause's variables are shifted to lie above the first's. It treats invented values as constants,
// and it makes half of the existential variable check: the second clause, which invents them,
// never has a variable bound to one.
type unifier struct {
	shift term
	value []term
	trail []term

	// draft is the conclusion being built, in memory that the next one uses again.
	draft clause
	terms []term
	// by is the inference that draws it.
	by inference
}

func (u *unifier) reset(first, second term) {
	u.shift, u.value, u.trail = first, u.value[:0], u.trail[:0]
	for v := range first + second {
		u.value = append(u.value, v)
	}
}

// resolve returns what t stands for, if it is from a clause shifted by the given amount.
func (u *unifier) resolve(t, shift term) term {
	if t.isVar() {
		for t += shift; t.isVar() && u.value[t] != t; {
			t = u.value[t]
		}
	}
	return t
}

// equate unifies two resolved terms.
func (u *unifier) equate(s, t term) bool {
	if s == t {
		return true
	}
	if !s.isVar() || t.isVar() && t < s {
		s, t = t, s
	}
	if !s.isVar() || s >= u.shift && t.isInvented() {
		return false
	}
	u.value[s] = t
	u.trail = append(u.trail, s)
	return true
}

// unify unifies a, from the first clause, with b, from the second.
func (u *unifier) unify(a, b atom) bool {
	if a.pred != b.pred {
		return false
	}
	for i, t := range a.args {
		if !u.equate(u.resolve(t, 0), u.resolve(b.args[i], u.shift)) {
			return false
		}
	}
	return true
}

// share makes a skolem clause one of several that together play the second clause. Their variables
// are positions of the one origin, so what a clause's origin asks of those holds for all.
func (u *unifier) share(c *clause) bool {
	for i, t := range c.body[0].args {
		if t != term(i) && !u.equate(u.resolve(term(i), u.shift), u.resolve(t, u.shift)) {
			return false
		}
	}
	return true
}

// undo takes back all bindings since the trail had the given length.
func (u *unifier) undo(mark int) {
	for _, v := range u.trail[mark:] {
		u.value[v] = v
	}
	u.trail = u.trail[:mark]
}

// isLocal reports whether an atom of the first clause has come to hold an invented value.
func (u *unifier) isLocal(a atom) bool {
	return slices.ContainsFunc(a.args, func(t term) bool { return u.resolve(t, 0).isInvented() })
}

// begin starts a conclusion. The first of its premises is the first clause.
func (u *unifier) begin(by inference, premises ...*clause) *clause {
	u.by, u.terms = by, u.terms[:0]
	u.draft = clause{body: u.draft.body[:0], head: u.draft.head[:0], premises: append(u.draft.premises[:0], premises...)}
	return &u.draft
}

func (u *unifier) drafter() *unifier { return u }

// apply appends the atoms, under the unifier, to a side of the conclusion.
func (u *unifier) apply(side *[]atom, shift term, atoms ...atom) {
	for _, a := range atoms {
		start := len(u.terms)
		for _, t := range a.args {
			u.terms = append(u.terms, u.resolve(t, shift))
		}
		*side = append(*side, atom{a.pred, u.terms[start:]})
	}
}
