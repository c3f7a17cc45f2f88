package rewriter

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
)

// term is a universal variable (from 0), an invented value (from firstInvented) or a constant
// (below 0). An invented value is the thesis's existential variable y, or its Skolem term f(x).
type term int32

const firstInvented term = 1 << 24

// unbound stands where there is no term yet.
const unbound term = firstInvented - 1

func (t term) isVar() bool { return 0 <= t && t < firstInvented }

func (t term) isInvented() bool { return t >= firstInvented }

// ordinal numbers the invented values of a head from 0.
func (t term) ordinal() int { return int(t - firstInvented) }

// predicate is an index into symbols.
type predicate int32

const noPredicate predicate = -1

type atom struct {
	pred predicate
	args []term
}

// isLocal reports whether the atom holds an invented value, and so stays in the bag that made it.
func (a atom) isLocal() bool { return slices.ContainsFunc(a.args, term.isInvented) }

func (a atom) has(t term) bool { return slices.Contains(a.args, t) }

func (a atom) equal(b atom) bool { return a.pred == b.pred && slices.Equal(a.args, b.args) }

// covers reports whether a holds every variable of the atoms.
func (a atom) covers(atoms ...atom) bool {
	for _, b := range atoms {
		for _, t := range b.args {
			if t.isVar() && !a.has(t) {
				return false
			}
		}
	}
	return true
}

// joins reports whether a is a binary atom between two different terms.
func (a atom) joins(t, u term) bool { return len(a.args) == 2 && t != u && a.has(t) && a.has(u) }

func (a atom) mapped(f func(term) term) atom {
	args := make([]term, len(a.args))
	for i, t := range a.args {
		args[i] = f(t)
	}
	return atom{a.pred, args}
}

func (a atom) renamed(names map[term]term) atom {
	return a.mapped(func(t term) term {
		if name, isRenamed := names[t]; isRenamed {
			return name
		}
		return t
	})
}

func compareAtoms(a, b atom) int {
	if a.pred != b.pred {
		return cmp.Compare(a.pred, b.pred)
	}
	return slices.Compare(a.args, b.args)
}

func contains(atoms []atom, a atom) bool { return slices.ContainsFunc(atoms, a.equal) }

// occurs reports whether one of the atoms has the term.
func occurs(t term, atoms []atom) bool {
	return slices.ContainsFunc(atoms, func(a atom) bool { return a.has(t) })
}

func sortedSet(atoms []atom) []atom {
	if len(atoms) < 2 {
		return atoms
	}
	slices.SortFunc(atoms, compareAtoms)
	return slices.CompactFunc(atoms, atom.equal)
}

// guardOf returns the index of an atom that holds all variables of the body, or -1.
func guardOf(body []atom) int {
	return slices.IndexFunc(body, func(a atom) bool { return a.covers(body...) })
}

// variables lists the variables of the atoms, in order of appearance.
func variables(atoms ...atom) []term {
	var vars []term
	for _, a := range atoms {
		for _, t := range a.args {
			if t.isVar() && !slices.Contains(vars, t) {
				vars = append(vars, t)
			}
		}
	}
	return vars
}

// predicatesOf appends the predicate of each atom.
func predicatesOf(found []predicate, conjunctions ...[]atom) []predicate {
	for _, atoms := range conjunctions {
		for _, a := range atoms {
			found = append(found, a.pred)
		}
	}
	return found
}

// numbered returns the atoms with their variables numbered in order, from those given.
func numbered(atoms []atom, first ...term) []atom {
	renamed := make([]atom, len(atoms))
	for i, a := range atoms {
		renamed[i] = a.mapped(func(t term) term {
			if !t.isVar() {
				return t
			}
			return indexIn(&first, t)
		})
	}
	return renamed
}

// touching splits atoms into those that hold one of the variables, and the rest.
func touching(atoms []atom, variables []term) (inside, rest []atom) {
	for _, a := range atoms {
		if slices.ContainsFunc(variables, a.has) {
			inside = append(inside, a)
		} else {
			rest = append(rest, a)
		}
	}
	return inside, rest
}

func without(terms, unwanted []term) []term {
	return slices.DeleteFunc(slices.Clone(terms), func(t term) bool { return slices.Contains(unwanted, t) })
}

// components groups the terms by whether atoms connect them, through no other term.
func components(atoms []atom, terms []term) [][]term {
	neighbours := func(t term) []term {
		inside, _ := touching(atoms, []term{t})
		return slices.DeleteFunc(slices.Clone(terms), func(other term) bool {
			return !slices.ContainsFunc(inside, func(a atom) bool { return a.has(other) })
		})
	}
	var found [][]term
	for left := terms; len(left) > 0; {
		component := slices.Collect(digraph.Walk(neighbours, left[0]))
		found, left = append(found, component), without(left, component)
	}
	return found
}

// appendKey appends bytes that identify the atoms.
func appendKey(key []byte, atoms ...atom) []byte {
	for _, a := range atoms {
		key = binary.AppendVarint(key, int64(a.pred))
		for _, t := range a.args {
			key = binary.AppendVarint(key, int64(t))
		}
	}
	return key
}

// indexIn returns the index of x in the list, to which it is added if it is new.
func indexIn[T comparable](list *[]T, x T) term {
	i := slices.Index(*list, x)
	if i < 0 {
		i = len(*list)
		*list = append(*list, x)
	}
	return term(i)
}
