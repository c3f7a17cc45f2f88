package proof

import "slices"

// fact numbers the ground atoms of a store, in the order added.
type fact int32

const noFact fact = -1

// store is a set of ground atoms that can be cut back to an earlier size.
type store struct {
	facts     []storedFact
	args      []term
	byHash    map[uint64]fact // the latest fact with each hash
	relations []storedRelation
}

type storedFact struct {
	predicate  predicate
	start, end int32 // in args
	sameHash   fact
}

type storedRelation struct {
	facts []fact
	// columns has an index for each column that a join has asked about, and nil for the others.
	columns []map[term][]fact
}

func newStore(predicates int) store {
	return store{byHash: map[uint64]fact{}, relations: make([]storedRelation, predicates)}
}

func (s *store) atom(f fact) pattern {
	stored := s.facts[f]
	return pattern{stored.predicate, s.args[stored.start:stored.end]}
}

func hash(a pattern) uint64 {
	const multiplier = 0x9e3779b97f4a7c15
	h := uint64(a.predicate) * multiplier
	for _, t := range a.args {
		h = (h ^ h>>29 + uint64(t)) * multiplier
	}
	return h
}

func (s *store) latest(hash uint64) fact {
	if f, ok := s.byHash[hash]; ok {
		return f
	}
	return noFact
}

// find returns the fact that is a, or noFact.
func (s *store) find(a pattern) fact {
	f := s.latest(hash(a))
	for f != noFact && (s.facts[f].predicate != a.predicate || !slices.Equal(s.atom(f).args, a.args)) {
		f = s.facts[f].sameHash
	}
	return f
}

// add stores a copy of an atom that find does not find.
func (s *store) add(a pattern) fact {
	f, h, start := fact(len(s.facts)), hash(a), int32(len(s.args))
	s.args = append(s.args, a.args...)
	s.facts = append(s.facts, storedFact{a.predicate, start, int32(len(s.args)), s.latest(h)})
	s.byHash[h] = f
	r := &s.relations[a.predicate]
	r.facts = append(r.facts, f)
	for i, index := range r.columns {
		if index != nil {
			index[a.args[i]] = append(index[a.args[i]], f)
		}
	}
	return f
}

// with returns, in ascending order, the facts of a's predicate that agree with a in one column.
func (s *store) with(a pattern, column int) []fact {
	r := &s.relations[a.predicate]
	if r.columns == nil {
		r.columns = make([]map[term][]fact, len(a.args))
	}
	if r.columns[column] == nil {
		index := map[term][]fact{}
		for _, f := range r.facts {
			t := s.atom(f).args[column]
			index[t] = append(index[t], f)
		}
		r.columns[column] = index
	}
	return r.columns[column][a.args[column]]
}

// truncate removes the facts from size on.
func (s *store) truncate(size fact) {
	for f := fact(len(s.facts)) - 1; f >= size; f-- {
		a, stored := s.atom(f), s.facts[f]
		if stored.sameHash == noFact {
			delete(s.byHash, hash(a))
		} else {
			s.byHash[hash(a)] = stored.sameHash
		}
		r := &s.relations[a.predicate]
		r.facts = r.facts[:len(r.facts)-1]
		for i, index := range r.columns {
			if list := index[a.args[i]]; len(list) > 0 {
				index[a.args[i]] = list[:len(list)-1]
			}
		}
		s.facts, s.args = s.facts[:f], s.args[:stored.start]
	}
}
