package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// arrangement is the order in which the atoms of a body are joined.
//
// Invariant: each joined atom shares a variable with one before it, unless none that is left does.
// So a connected body makes no cross product.
type arrangement struct {
	links []link
	// flow is what comes out, and cost about the rows that are touched on the way.
	flow flow
	cost float64
}

// link is the place of one atom in an arrangement.
type link struct {
	atom int
	kind JoinKind
	// isFirst is set for the atom that the others are joined to.
	isFirst bool
	// given lists the arguments whose values are known by then.
	given []int
	// before and after estimate the rows that come in and go out, and size those of the atom's table.
	before, after, size float64
	// kept is set where repeated rows are dropped after this atom. It lists the variables still needed.
	kept []logic.Term
}

// flow estimates the matches of some atoms: how many, and how many values each variable takes.
type flow struct {
	rows   float64
	values map[logic.Term]float64
}

func (f flow) binds(t logic.Term) bool {
	_, isBound := f.values[t]
	return isBound
}

// distinct estimates the combinations of values that some variables take.
func (f flow) distinct(variables []logic.Term) float64 {
	combinations := 1.0
	for _, v := range variables {
		combinations *= max(1, f.values[v])
	}
	return max(1, min(f.rows, combinations))
}

// arrange orders the atoms that are joined. Those that are only tested come after.
func (b *body) arrange() arrangement {
	var joined, tested []int
	for i, a := range b.rule.Body {
		if a.Not {
			tested = append(tested, i)
		} else if a.IsPositive() {
			joined = append(joined, i)
		}
	}
	if b.method != Free || b.isFlat || b.countsMatches() {
		return b.arranged(joined, tested)
	}
	semiJoined := b.semiJoins(joined)
	others := lists.Filter(joined, func(i int) bool { return !slices.Contains(semiJoined, i) })
	best := b.arranged(others, slices.Concat(semiJoined, tested))
	// A test that comes last keeps its variables needed, and so may keep repeated rows from being dropped.
	if len(semiJoined) > 0 && b.isMeasured && best.cost > muchWork {
		if plain := b.arranged(joined, tested); plain.dropsRepeats() && gain*plain.cost < best.cost {
			return plain
		}
	}
	return best
}

// muchWork is a cost that is worth a longer search, and gain how many times less a step must leave to be worth taking.
const (
	muchWork = 100_000
	gain     = 8
)

func (a arrangement) dropsRepeats() bool {
	return slices.ContainsFunc(a.links, func(l link) bool { return l.kept != nil })
}

// arranged returns the joined atoms in their cheapest order, and then the tested ones.
func (b *body) arranged(joined, tested []int) arrangement {
	best := b.cheapest(joined, tested)
	for _, i := range tested {
		l := b.link(best.flow, i)
		l.kind, l.after = Semi, min(l.before, l.after)
		if b.rule.Body[i].Not {
			l.kind, l.after = Anti, l.before
		}
		best.links, best.flow.rows = append(best.links, l), l.after
	}
	return best
}

// cheapest returns the best order that it finds. It starts from each atom and goes on greedily. Only
// if all of those promise much work does it try others, and drop repeats even among few rows.
func (b *body) cheapest(joined, tested []int) arrangement {
	const mostTries, manyRows, someRows = 2000, 10_000, 100
	s := &search{body: b, tested: tested, best: arrangement{cost: math.Inf(1)}, fewestToDeduplicate: manyRows}
	start := arrangement{flow: flow{rows: 1}}
	s.extend(start, joined)
	if s.best.cost > muchWork && b.isMeasured {
		s.tries, s.fewestToDeduplicate = mostTries, someRows
		s.extend(start, joined)
	}
	return s.best
}

// search looks for a cheaper order than the best so far.
type search struct {
	*body
	tested []int
	best   arrangement
	// tries counts how many more times it may follow another atom than the one that gives the fewest rows.
	tries int
	// fewestToDeduplicate is how many rows there must be for their repeats to be dropped.
	fewestToDeduplicate float64
}

func (s *search) extend(a arrangement, rest []int) {
	if s.best.links != nil && a.cost >= s.best.cost {
		return
	}
	if len(rest) == 0 {
		s.best = a
		return
	}
	for n, l := range s.candidates(a, rest) {
		isDetour := n > 0 && len(a.links) > 0
		if isDetour && s.tries == 0 {
			return
		}
		if isDetour {
			s.tries--
		}
		l.isFirst = len(a.links) == 0
		others := except(rest, l.atom)
		next := arrangement{flow: s.advance(a.flow, l), cost: a.cost + s.costOf(l)}
		if !l.isFirst && len(others) > 0 {
			l.kept = s.dropRepeats(&next.flow, s.neededBy(slices.Concat(others, s.tested)))
		}
		next.links = append(slices.Clip(a.links), l)
		s.extend(next, others)
	}
}

// candidates returns the links that can come next, those that give the fewest rows first.
func (s *search) candidates(a arrangement, rest []int) []link {
	if len(a.links) == 0 && s.driver != noDriver {
		return []link{s.link(a.flow, s.driver)}
	}
	links := lists.Map(s.connected(a.flow, rest), func(i int) link {
		l := s.link(a.flow, i)
		if len(a.links) > 0 && s.onlyTests(l, s.neededBy(slices.Concat(except(rest, i), s.tested))) {
			l.kind, l.after = Semi, min(l.before, l.after)
		}
		return l
	})
	slices.SortStableFunc(links, func(l, m link) int { return cmp.Compare(l.after, m.after) })
	return links
}

func except(atoms []int, unwanted int) []int {
	return lists.Filter(atoms, func(i int) bool { return i != unwanted })
}

// connected returns those of the atoms that share a variable with the flow, or all if none does.
func (b *body) connected(f flow, atoms []int) []int {
	connected := lists.Filter(atoms, func(i int) bool { return slices.ContainsFunc(b.rule.Body[i].Args, f.binds) })
	if len(connected) == 0 {
		return atoms
	}
	return connected
}

// neededBy lists the variables of the head, of the conditions that wait for the joins, and of some atoms.
func (b *body) neededBy(atoms []int) []logic.Term {
	others := lists.Map(atoms, func(i int) datalog.Atom { return b.rule.Body[i] })
	others = slices.Concat(slices.DeleteFunc(others, datalog.Atom.IsCondition), b.late)
	return append(datalog.Variables(append(others, b.rule.Head)...), b.hint.ascending...)
}

// link estimates a join with the ith atom. Of the two sides, the one with fewer values is taken to
// have only values that the other has.
func (b *body) link(f flow, i int) link {
	a, size := b.rule.Body[i], b.sizes[i]
	l := link{atom: i, before: f.rows, size: size.rows}
	l.given = a.Positions(func(t logic.Term) bool { return !t.IsVar() || f.binds(t) })
	shared := lists.Filter(datalog.Variables(a), f.binds)
	l.after = f.rows * min(1, size.distinct(l.given)/f.distinct(shared)) * size.fanOut(l.given)
	l.after *= math.Pow(passing, float64(len(b.local[i])))
	return l
}

// indexing is the cost of putting a row into an index, as a multiple of reading it.
const indexing = 5

// costOf counts the rows that a join touches. One that has no index must first make one, unless it
// shares that cost with the other rounds of a recursion.
func (b *body) costOf(l link) float64 {
	switch {
	case b.isIndexed(l):
	case l.isFirst:
		return l.size
	case !b.isRepeated || b.driver == noDriver:
		return indexing*l.size + l.before + l.after
	}
	return l.before + l.after
}

// advance returns the flow after a link.
func (b *body) advance(before flow, l link) flow {
	after := flow{rows: l.after, values: map[logic.Term]float64{}}
	for i, t := range b.rule.Body[l.atom].Args {
		if datalog.IsVariable(t) {
			after.values[t] = min(after.rows, b.sizes[l.atom].distinct([]int{i}))
		}
	}
	for v, n := range before.values {
		after.values[v] = min(n, cmp.Or(after.values[v], after.rows))
	}
	return after
}

// dropRepeats has repeated rows dropped midway, where the variables that are still needed take far fewer
// values than there are rows. It returns those variables, or nil if that would not pay.
func (s *search) dropRepeats(f *flow, needed []logic.Term) []logic.Term {
	kept := lists.Filter(needed, f.binds)
	if !s.canDropRepeats() || len(kept) == 0 || f.rows < max(s.fewestToDeduplicate, gain*f.distinct(kept)) {
		return nil
	}
	f.rows = f.distinct(kept)
	return kept
}

// canDropRepeats is false, among others, for a step of WITH RECURSIVE: SQLite allows its rows in no subquery.
func (b *body) canDropRepeats() bool {
	return !b.readsNamedRecursion() && b.isMeasured && b.Database != nil && b.hint.ascending == nil && !b.isFlat && !b.countsMatches()
}
