package sparql

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/logic"
)

// maxSample bounds a LIMIT that stops early, since the rows so far are then held in memory.
const maxSample = 100_000

// splitter takes the basic patterns out of the algebra, and makes a Program of them. It tells each what the
// algebra around it needs, and what is known there, so that no more is computed than can be of use.
type splitter struct {
	Program
	w3c        bool
	parameters []string
	// counted is what contents.counted says of the whole query.
	counted  set
	position logic.Position
	// helpers counts the predicates that have been made.
	helpers int
}

// demand is what the algebra above a node asks of it.
type demand struct {
	// wanted holds the variables that are read there, and substituted those that an EXISTS there gives values.
	wanted, substituted set
	// counts is set if it matters how often a solution occurs.
	counts bool
	// negated is set if a missing solution would make a wrong one.
	negated bool
	// sampled is set if any few solutions will do.
	sampled bool
	// A solution that binds a variable against these choices or seeds is of no use.
	among choices
	seeds []seed
}

// seed says that the values of some variables are among those that a goal has for them.
type seed struct {
	goal      logic.Atom
	variables set
	selective bool
}

func seedsWithin(seeds []seed, names set) (kept []seed) {
	for _, s := range seeds {
		s.variables = s.variables.within(names)
		if len(s.variables) > 0 {
			kept = append(kept, s)
		}
	}
	return kept
}

// only returns the demand on a node of which just these variables are passed up.
func (d demand) only(names set) demand {
	d.among, d.seeds = d.among.within(names), seedsWithin(d.seeds, names)
	return d
}

// split returns n with a *matched for each basic pattern, and seeds that hold of all its solutions.
func (s *splitter) split(n node, d demand) (node, []seed) {
	d.among = d.among.and(n.summary().among)
	switch n := n.(type) {
	case *basic:
		if !n.isEmpty() {
			return s.splitBasic(n, d)
		}
	case *join:
		return s.splitJoin(*n, d)
	case *union:
		own := *n
		own.branches = lists.Map(n.branches, func(branch node) node {
			branch, _ = s.split(branch, d)
			return branch
		})
		return &own, nil
	case *modified:
		return s.splitModified(*n, d)
	case *grouped:
		return s.splitGrouped(*n, d)
	case *selection:
		return s.splitSelection(*n, d)
	}
	return n, nil
}

func (s *splitter) splitBasic(b *basic, d demand) (node, []seed) {
	names := slices.DeleteFunc(variablesIn(b.steps()...), func(name string) bool {
		isCounted := d.counts && (s.w3c || s.counted[name])
		return !d.wanted[name] && !d.substituted[name] && !isCounted
	})
	goal := atom(helper(fmt.Sprint("pattern-", len(s.Goals)+1), len(names)), lists.Map(names, logic.Var)...)
	s.Goals = append(s.Goals, goal.Predicate)
	isSelective := s.define(goal, b, d)
	if d.sampled && !isSelective {
		s.Sampled = append(s.Sampled, goal.Predicate)
	}
	return &matched{b.outline, len(s.Goals) - 1, names}, []seed{{goal, setOf(names), isSelective}}
}

// splitJoin lets each operand restrict those after it, and starts with the selective ones.
func (s *splitter) splitJoin(j join, d demand) (_ node, found []seed) {
	d.sampled = false
	d.wanted, j.operands = merged(d.wanted, j.shared()), slices.Clone(j.operands)
	for _, selective := range []bool{true, false} {
		for i, operand := range j.operands {
			if operand.summary().selective == selective {
				var more []seed
				j.operands[i], more = s.split(operand, d)
				d.seeds, found = slices.Concat(d.seeds, more), append(found, more...)
			}
		}
	}
	return &j, found
}

func (s *splitter) splitModified(m modified, d demand) (_ node, found []seed) {
	left := m.inner.summary()
	d.sampled = d.sampled && d.counts && m.kind == binding
	d.counts = d.counts || m.isFresh()
	d.wanted = merged(d.wanted, m.reads, m.binds().within(left.possible))
	m.inner, found = s.split(m.inner, d)

	// Where the left leaves a variable unbound, even a match that is of no use changes what becomes of it.
	d = d.only(left.certain)
	d.among, d.seeds = d.among.and(left.among), slices.Concat(d.seeds, found)
	m.modifier = s.splitModifier(m.modifier, left.possible, d)
	return &m, found
}

// splitModifier splits the patterns of a modifier whose solutions may bind the given variables.
func (s *splitter) splitModifier(m modifier, bound set, d demand) modifier {
	switch m.kind {
	case optional:
		m.marks = lists.Map(m.marks, func(mark modifier) modifier { return s.splitModifier(mark, merged(bound, m.binds()), d) })
		d.among = d.among.and(required(m.conditions))
	case minus:
		d.wanted, d.counts, d.negated = m.reads.within(bound), false, true
	case exists, notExists, marking:
		d.wanted, d.counts, d.negated = nil, false, d.negated || m.kind != exists
		d.substituted = merged(d.substituted, m.reads.within(bound))
		d = d.only(m.reads)
	default:
		return m
	}
	m.pattern, _ = s.split(m.pattern, d)
	return m
}

func (s *splitter) splitGrouped(g grouped, d demand) (_ node, found []seed) {
	keys := setOf(lists.Map(g.keys, variableOfBind))
	d = d.only(keys)
	d.sampled = false
	d.wanted, d.counts = keys, slices.ContainsFunc(g.aggregates, countsRepeats)
	for _, a := range g.aggregates {
		d.wanted = merged(d.wanted, variablesOf(a.Arg))
	}
	g.inner, found = s.split(g.inner, d)
	return &g, seedsWithin(found, keys)
}

func (s *splitter) splitSelection(n selection, d demand) (_ node, found []seed) {
	selected := setOf(n.variables)
	d = d.only(selected)
	if n.slices() { // any solution may take the place of one that is of use
		d = d.only(nil)
	}
	d.counts = !n.distinct && (d.counts || s.w3c && n.slices())
	d.sampled = s.w3c && n.order == nil && n.limit != syntax.NoLimit && max(n.limit, n.offset) <= maxSample
	n.distinct = n.distinct || !d.counts && !n.groups
	d.wanted, d.substituted = merged(selected, variablesOf(lists.Map(n.order, exprOfKey)...)), nil
	n.inner, found = s.split(n.inner, d)
	return &n, seedsWithin(found, selected)
}
