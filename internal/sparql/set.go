package sparql

import (
	"maps"
	"slices"
)

// set holds names of variables. A set that has been handed on is not changed.
type set map[string]bool

func setOf(names []string) set {
	s := set{}
	for _, name := range names {
		s[name] = true
	}
	return s
}

func merged(sets ...set) set {
	all := set{}
	for _, s := range sets {
		maps.Copy(all, s)
	}
	return all
}

func (s set) within(other set) set {
	both := set{}
	for name := range s {
		if other[name] {
			both[name] = true
		}
	}
	return both
}

func (s set) without(name string) set {
	rest := maps.Clone(s)
	delete(rest, name)
	return rest
}

// covers reports whether s has all of the others.
func (s set) covers(others set) bool { return len(others.within(s)) == len(others) }

func (s set) sorted() []string { return slices.Sorted(maps.Keys(s)) }
