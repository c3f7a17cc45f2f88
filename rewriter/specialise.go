package rewriter

import (
	"encoding/binary"
	"slices"
)

// specialise splits each predicate by the arguments at which every rule has a constant, as in
// triple(X, type, person). Atoms that differ there never unify, but the indexes go by predicates and
// would try every pair. The parts keep the name and the arguments, so only the numbers change.
func (s *symbols) specialise(rules []*tgd) []*tgd {
	if len(s.constants) == 0 {
		return rules
	}
	var atoms []*atom
	rules = slices.Clone(rules)
	for i, r := range rules {
		own := *r
		own.body, own.head = slices.Clone(r.body), slices.Clone(r.head)
		for j := range own.head {
			own.head[j] = slices.Clone(own.head[j])
		}
		for _, conjunction := range append([][]atom{own.body}, own.head...) {
			for j, a := range conjunction {
				if !s.isOwn(a) {
					atoms = append(atoms, &conjunction[j])
				}
			}
		}
		rules[i] = &own
	}
	for again := true; again; { // within one part, another argument may always be a constant
		again = s.split(atoms)
	}
	return rules
}

// split renumbers the atoms once, and reports whether that made any new predicate.
func (s *symbols) split(atoms []*atom) bool {
	before := len(s.predicates)
	varies, taken := make([]bool, s.positions), make([]bool, before)
	for _, a := range atoms {
		for i, t := range a.args {
			varies[s.position(*a, i)] = varies[s.position(*a, i)] || t >= 0
		}
	}
	parts := map[string]predicate{}
	var key []byte
	for _, a := range atoms {
		key = binary.AppendVarint(key[:0], int64(a.pred))
		for i, t := range a.args {
			if !varies[s.position(*a, i)] {
				key = binary.AppendVarint(key, int64(t))
			}
		}
		part, known := parts[string(key)]
		if !known {
			part = a.pred
			if taken[a.pred] {
				part = s.number(s.predicates[a.pred])
			}
			parts[string(key)], taken[a.pred] = part, true
		}
		a.pred = part
	}
	return len(s.predicates) > before
}
