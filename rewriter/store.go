package rewriter

// store holds rules and clauses.
type store struct {
	rules    slab[tgd]
	heads    slab[[]atom]
	clauses  slab[clause]
	atoms    slab[atom]
	terms    slab[term]
	premises slab[*clause]
}

// clone returns a copy of c that shares no memory with it.
func (s *store) clone(c *clause) *clause {
	d := s.clauses.add(*c)
	d.body, d.head = s.cloneAtoms(c.body), s.cloneAtoms(c.head)
	d.premises = s.premises.take(len(c.premises))
	copy(d.premises, c.premises)
	return d
}

func (s *store) cloneAtoms(atoms []atom) []atom {
	cloned := s.atoms.take(len(atoms))
	for i, a := range atoms {
		cloned[i] = atom{a.pred, append(s.terms.take(len(a.args))[:0], a.args...)}
	}
	return cloned
}

// newClause returns the normal form of c, whose atoms are left as they are.
func (s *store) newClause(c clause) *clause {
	d := s.clone(&c)
	d.normalise()
	return d
}
