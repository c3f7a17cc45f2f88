package rewriter

import (
	"cmp"
	"iter"
	"slices"
)

// naming brings rules into single-head normal form and Skolemises them. Each piece of a head (a set
// of atoms that invented values tie together) gets a helper, the origin of its Skolem clauses:
//
//	β → ∃y η(x, y)    becomes    β → E(x)    and    E(x) → H(x, f(x)) for each H in η
//
// Equal pieces share one helper, so that each is saturated once, however many rules have it.
type naming struct {
	symbols *symbols
	origins map[string]predicate
	// clauses collects the results.
	clauses []*clause
}

func newNaming(s *symbols) *naming { return &naming{symbols: s, origins: map[string]predicate{}} }

// add appends the clauses of r.
func (n *naming) add(r *tgd) {
	if r.isOrigin {
		n.addSkolem(r.body[0], r.head[0])
		return
	}
	if len(r.head) == 1 {
		for _, a := range n.withoutInvented(r.head[0]) {
			n.addFull(r, r.body, a)
		}
		return
	}
	var head []atom
	for _, conjunction := range r.head {
		atoms := n.withoutInvented(conjunction)
		if len(atoms) == 1 {
			head = append(head, atoms[0])
			continue
		}
		both := n.symbols.helper("case", variables(atoms...))
		for _, a := range atoms {
			n.addFull(&tgd{source: r.source}, []atom{both}, a)
		}
		head = append(head, both)
	}
	n.addFull(r, r.body, head...)
}

func (n *naming) addFull(r *tgd, body []atom, head ...atom) {
	c := n.symbols.store.newClause(clause{body: body, head: head, reach: r.reach, source: r.source})
	if r.whole && !slices.ContainsFunc(head, n.symbols.isOwn) && (len(r.head) != 1 || len(r.head[0]) == 1) {
		c.written = r.source
	}
	n.clauses = append(n.clauses, c)
}

// withoutInvented returns the conjunction with an origin in place of each piece.
func (n *naming) withoutInvented(conjunction []atom) []atom {
	if !slices.ContainsFunc(conjunction, atom.isLocal) {
		return conjunction
	}
	var atoms []atom
	for piece := range pieces(conjunction) {
		if piece[0].isLocal() {
			atoms = append(atoms, n.origin(piece))
		} else {
			atoms = append(atoms, piece[0])
		}
	}
	return atoms
}

// pieces yields copies of a conjunction's pieces. An atom with no invented value is one by itself.
func pieces(conjunction []atom) iter.Seq[[]atom] {
	return func(yield func([]atom) bool) {
		taken := make([]bool, len(conjunction))
		for i, a := range conjunction {
			if taken[i] {
				continue
			}
			taken[i] = true
			piece := []atom{a}
			for next := 0; next < len(piece); next++ {
				for j, b := range conjunction {
					if !taken[j] && slices.ContainsFunc(b.args, func(t term) bool { return t.isInvented() && piece[next].has(t) }) {
						taken[j] = true
						piece = append(piece, b)
					}
				}
			}
			if !yield(piece) {
				return
			}
		}
	}
}

// origin returns the atom that names a piece, and adds the piece's clauses if it is new.
func (n *naming) origin(piece []atom) atom {
	slices.SortStableFunc(piece, func(a, b atom) int { return cmp.Compare(a.pred, b.pred) })
	var frontier, invented []term
	key := make([]byte, 0, 128)
	for i, a := range piece {
		piece[i] = a.mapped(func(t term) term {
			switch {
			case t.isVar():
				return indexIn(&frontier, t)
			case t.isInvented():
				return firstInvented + indexIn(&invented, t)
			}
			return t
		})
		key = appendKey(key, piece[i])
	}
	id, known := n.origins[string(key)]
	if !known {
		origin := n.symbols.helper("exists", variables(piece...))
		id, n.origins[string(key)] = origin.pred, origin.pred
		n.addSkolem(origin, piece)
	}
	return atom{id, frontier}
}

func (n *naming) addSkolem(origin atom, piece []atom) {
	for i := range piece {
		n.clauses = append(n.clauses, n.symbols.store.newClause(clause{body: []atom{origin}, head: piece[i : i+1], form: skolem}))
	}
}

// headNormalForm appends the clauses of a rule without disjunction, as chapter 4 of the thesis has
// them: a full clause for each head atom without an invented value, and one existential clause for
// the rest. A rule with no guard first has its head named, which gives the head one.
func (n *naming) headNormalForm(r *tgd) {
	if len(r.head) == 0 {
		n.addFull(r, r.body)
		return
	}
	var local []atom
	for _, a := range r.head[0] {
		if a.isLocal() {
			local = append(local, a)
		} else {
			n.addFull(r, r.body, a)
		}
	}
	if local == nil {
		return
	}
	body := r.body
	if r.reach != guarded {
		body = []atom{n.symbols.helper("exists", variables(local...))}
		n.addFull(r, r.body, body...)
	}
	lineage := int32(len(n.clauses) + 1)
	n.clauses = append(n.clauses, n.symbols.store.newClause(clause{body: body, head: local, form: existential, lineage: lineage, source: r.source}))
}
