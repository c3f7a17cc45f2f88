package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
)

// folding takes apart a rule that has no guard.
type folding struct {
	symbols *symbols
	// rule is what is left of it, and parts define the helpers that it has gained.
	rule  tgd
	parts []*tgd
	// frontier lists the head's variables, and open the variables that may take invented values.
	frontier, open []term
}

func newFolding(s *symbols, r *tgd, affected []bool) *folding {
	f := &folding{symbols: s, rule: *r, frontier: variables(r.headAtoms()...)}
	for _, v := range variables(r.body...) {
		named := (r.question || r.named || r.source.Named) && slices.Contains(f.frontier, v) || slices.Contains(r.alsoNamed, v)
		if !named && s.canBeInvented(v, r, affected) {
			f.open = append(f.open, v)
		}
	}
	return f
}

func (f *folding) isOpen(v term) bool { return slices.Contains(f.open, v) }

// byPieces returns a folding for each piece of the head, if that is what makes the rule complete.
func (f *folding) byPieces(affected []bool) []*folding {
	if len(f.rule.head) != 1 || f.class() != classIncomplete {
		return []*folding{f}
	}
	var foldings []*folding
	for piece := range pieces(f.rule.head[0]) {
		r := f.rule
		r.head, r.whole = [][]atom{piece}, false
		own := newFolding(f.symbols, &r, affected)
		if own.class() == classIncomplete {
			return []*folding{f}
		}
		foldings = append(foldings, own)
	}
	return foldings
}

// fold returns rules to stand for the one given, and its class.
//
// Branches that hang from the body by one atom become guarded rules. If the head can hold invented
// values, one atom must have all its variables. If it cannot, the rule is a query: each cluster of atoms
// that open variables tie together becomes a rooted rule, so that the clusters' rewritings add up
// rather than multiply.
func (f *folding) fold() ([]*tgd, class) {
	headIsOpen := slices.ContainsFunc(f.frontier, f.isOpen)
	found := f.class()
	for len(f.open) > 0 && guardOf(f.rule.body) < 0 {
		if !f.foldBranch(headIsOpen) {
			break
		}
	}
	if len(f.open) > 0 && guardOf(f.rule.body) >= 0 {
		return append(f.parts, &f.rule), found
	}
	if headIsOpen && found == classFrontierGuarded {
		return f.withOneHeadAtom(), found
	}

	f.open = slices.DeleteFunc(f.open, func(v term) bool { return slices.Contains(f.frontier, v) })
	for _, v := range f.open {
		if occurs(v, f.rule.body) {
			f.name(f.cluster(v), rooted)
		}
	}
	f.rule.reach = plain
	return append(f.parts, &f.rule), found
}

func (f *folding) class() class {
	switch {
	case len(f.open) == 0:
		return classDatabaseValues
	case !slices.ContainsFunc(f.frontier, f.isOpen):
		return classQuery
	case slices.ContainsFunc(f.rule.body, func(a atom) bool { return a.covers(f.rule.headAtoms()...) }):
		return classFrontierGuarded
	}
	return classIncomplete
}

// withOneHeadAtom returns the rules for a body that is to be cut, which is done once for each head atom.
func (f *folding) withOneHeadAtom() []*tgd {
	if len(f.rule.headAtoms()) == 1 {
		f.rule.reach = cut
		return append(f.parts, &f.rule)
	}
	matched := []atom{f.symbols.helper("part", f.frontier)}
	f.parts = append(f.parts, &tgd{body: f.rule.body, head: [][]atom{matched}, source: f.rule.source, reach: cut})
	f.rule.body, f.rule.whole = matched, false
	return append(f.parts, &f.rule)
}

// foldBranch looks for an atom that guards all atoms of some variables, and names those atoms.
// Unless eager, it leaves alone variables that take only database values.
func (f *folding) foldBranch(eager bool) bool {
	for _, guard := range f.rule.body {
		if f.symbols.isTest(guard) { // it could not give the helper its values
			continue
		}
		inner := slices.DeleteFunc(variables(guard), func(v term) bool {
			return slices.Contains(f.frontier, v) ||
				slices.ContainsFunc(f.rule.body, func(a atom) bool { return a.has(v) && !guard.covers(a) })
		})
		if len(inner) > 0 && (eager || slices.ContainsFunc(inner, f.isOpen)) {
			f.name(inner, guarded)
			return true
		}
	}
	return false
}

// cluster returns the open variables that atoms connect with v.
func (f *folding) cluster(v term) []term {
	neighbours := func(w term) []term {
		var found []term
		for _, a := range f.rule.body {
			if a.has(w) {
				found = append(found, a.args...)
			}
		}
		return slices.DeleteFunc(found, func(t term) bool { return !f.isOpen(t) })
	}
	return slices.Collect(digraph.Walk(neighbours, v))
}

// name replaces the atoms that hold the inner variables with a helper over their other variables.
func (f *folding) name(inner []term, how reach) {
	moved, rest := touching(f.rule.body, inner)
	helper := f.symbols.helper("part", without(variables(moved...), inner))
	f.parts = append(f.parts, &tgd{body: moved, head: [][]atom{{helper}}, source: f.rule.source, reach: how})
	rest = append(rest, helper)
	f.rule.body, f.rule.whole = rest, false
}
