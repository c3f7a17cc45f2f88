package rewriter

import "github.com/rewritesql/rewrite-sql/internal/slab"

// store holds rules and clauses.
type store struct {
	rules    slab.Slab[tgd]
	heads    slab.Slab[[]atom]
	clauses  slab.Slab[clause]
	atoms    slab.Slab[atom]
	terms    slab.Slab[term]
	premises slab.Slab[*clause]
}

// clone returns a copy of c that shares no memory with it.
func (s *store) clone(c *clause) *clause {
	d := s.clauses.New(*c)
	d.body, d.head = s.cloneAtoms(c.body), s.cloneAtoms(c.head)
	d.premises = s.premises.Copy(c.premises...)
	return d
}

func (s *store) cloneAtoms(atoms []atom) []atom {
	cloned := s.atoms.Take(len(atoms))
	for i, a := range atoms {
		cloned[i] = atom{a.pred, s.terms.Copy(a.args...)}
	}
	return cloned
}

// newClause returns the normal form of c, whose atoms are left as they are.
func (s *store) newClause(c clause) *clause {
	d := s.clone(&c)
	d.normalise()
	return d
}
