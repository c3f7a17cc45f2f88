package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
)

// flow is the graph of weak acyclicity: where invented values go, and into the making of which others.
type flow struct {
	symbols   *symbols
	affected  []bool
	inventors []inventor
	// copiesTo has the positions to which a rule copies a value, and copiesFrom is its inverse. feeds and
	// fedBy also have those of the values that it invents from that one.
	copiesTo, copiesFrom, feeds, fedBy digraph.Edges[position]
}

func newFlow(s *symbols, rules []*tgd) *flow {
	f := &flow{
		symbols: s, affected: s.affected(rules),
		copiesTo: digraph.Edges[position]{}, copiesFrom: digraph.Edges[position]{}, feeds: digraph.Edges[position]{}, fedBy: digraph.Edges[position]{},
	}
	for _, r := range rules {
		connect := func(v term, to []position, forwards, backwards digraph.Edges[position]) {
			if !s.canBeInvented(v, r, f.affected) {
				return
			}
			for _, from := range s.positionsOf(nil, v, r.body...) {
				for _, target := range to {
					forwards.Add(from, target)
					backwards.Add(target, from)
				}
			}
		}
		for _, v := range variables(r.body...) {
			inHead := s.positionsOf(nil, v, r.headAtoms()...)
			connect(v, inHead, f.copiesTo, f.copiesFrom)
			connect(v, inHead, f.feeds, f.fedBy)
		}
		for _, in := range inventorsOf(r) {
			f.inventors = append(f.inventors, in)
			for _, v := range in.frontier() {
				connect(v, f.positionsOf(in), f.feeds, f.fedBy)
			}
		}
	}
	return f
}

func (f *flow) positionsOf(inventors ...inventor) []position {
	var positions []position
	for _, in := range inventors {
		positions = f.symbols.positionsOf(positions, in.variable, in.atoms()...)
	}
	return positions
}

// meeting returns the positions at which a rule meets invented values: those of its variables that can
// take one, and those of its own where they stand beside a constant.
func (f *flow) meeting(r *tgd) []position {
	var positions []position
	for _, v := range variables(r.body...) {
		if f.symbols.canBeInvented(v, r, f.affected) {
			positions = f.symbols.positionsOf(positions, v, r.body...)
		}
	}
	for _, in := range inventorsOf(r) {
		if slices.ContainsFunc(in.atoms(), func(a atom) bool { return a.has(in.variable) && slices.Min(a.args) < 0 }) {
			positions = append(positions, f.positionsOf(in)...)
		}
	}
	return positions
}

func isAnyIn(positions []position, set map[position]bool) bool {
	return slices.ContainsFunc(positions, func(p position) bool { return set[p] })
}

// within returns the inventors that put a value into one of the positions.
func (f *flow) within(positions map[position]bool, inventors []inventor) []inventor {
	return slices.DeleteFunc(slices.Clone(inventors), func(in inventor) bool { return !isAnyIn(f.positionsOf(in), positions) })
}

// inventorsFor returns those whose values the rules can meet, or go into the making of such values.
func (f *flow) inventorsFor(rules []*tgd) []inventor {
	var met []position
	for _, r := range rules {
		met = append(met, f.meeting(r)...)
	}
	return f.within(digraph.Reach(f.fedBy.From, met...), f.inventors)
}

// withEqualitiesMet adds to some rules each equality that meets what inventorsFor returns for them.
func (f *flow) withEqualitiesMet(some, all []*tgd) []*tgd {
	some = slices.Clone(some)
	for known := -1; known < len(some); {
		known = len(some)
		reached := digraph.Reach(f.copiesTo.From, f.positionsOf(f.inventorsFor(some)...)...)
		for _, r := range all {
			if f.symbols.equates(r) && isAnyIn(f.meeting(r), reached) && !slices.Contains(some, r) {
				some = append(some, r)
			}
		}
	}
	return some
}

// withNeighbours adds to some inventors each whose values can share a fact with theirs, and so on.
func (f *flow) withNeighbours(inventors []inventor) []inventor {
	for known := -1; known < len(inventors); {
		known = len(inventors)
		var shared []position
		for at := range digraph.Walk(f.feeds.From, f.positionsOf(inventors...)...) {
			shared = append(shared, f.symbols.siblingsOf(at)...)
		}
		inventors = f.within(digraph.Reach(f.fedBy.From, shared...), f.inventors)
	}
	return inventors
}

// siblingsOf returns all positions of the predicate that has this one.
func (s *symbols) siblingsOf(at position) []position {
	after, _ := slices.BinarySearch(s.firstPosition, at+1)
	siblings := make([]position, s.predicates[after-1].Arity)
	for i := range siblings {
		siblings[i] = s.firstPosition[after-1] + position(i)
	}
	return siblings
}

// unreachedBy returns the rules that meet nothing which is made from the inventors' values.
func (f *flow) unreachedBy(inventors []inventor, rules []*tgd) []*tgd {
	reached := digraph.Reach(f.feeds.From, f.positionsOf(inventors...)...)
	return slices.DeleteFunc(slices.Clone(rules), func(r *tgd) bool { return isAnyIn(f.meeting(r), reached) })
}

// mergeable returns the positions that can hold those values of the inventors that an equality can be about.
func (f *flow) mergeable(inventors []inventor) []bool {
	var equated []position
	for _, id := range f.symbols.equalities() {
		equated = append(equated, f.symbols.position(atom{pred: id}, 0), f.symbols.position(atom{pred: id}, 1))
	}
	merged := f.within(digraph.Reach(f.copiesFrom.From, equated...), inventors)
	mergeable := make([]bool, len(f.affected))
	for at := range digraph.Walk(f.copiesTo.From, f.positionsOf(merged...)...) {
		mergeable[at] = true
	}
	return mergeable
}
