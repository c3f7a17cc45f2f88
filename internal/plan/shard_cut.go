package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// cutting is a rule of which the body and the negated atoms are still to be joined.
type cutting struct {
	*sharding
	rule          *datalog.Rule
	body, negated []datalog.Atom
	// conditions are those that are still to be evaluated.
	conditions []datalog.Atom
}

func (s *sharding) cut(r *datalog.Rule) {
	c := &cutting{sharding: s, rule: r}
	c.body = lists.Filter(r.Body, datalog.Atom.IsPositive)
	c.conditions = datalog.Conditions(r.Body)
	c.negated = lists.Filter(r.Body, datalog.Atom.IsNegated)
	for !c.isLocal() {
		v, isJoined := s.busiest(c.body, s.isSpread)
		if isJoined && c.joinOn(v) {
			break
		}
		if !isJoined && !c.bridge() {
			c.gather()
		}
	}
	for len(c.negated) > 0 {
		beside := c.besideBody(c.negated[0])
		c.body, c.negated = append(c.body, beside), c.negated[1:]
	}
	s.rules = append(s.rules, r.With(r.Head, append(c.body, c.conditions...)...))
}

// isLocal reports whether at most one atom is spread, and the workers can read that where it lies.
func (c *cutting) isLocal() bool {
	spread := lists.Filter(c.body, c.isSpread)
	return len(c.body)+len(c.negated) <= 1 || len(spread) == 0 || len(spread) == 1 && c.placements[spread[0].Relation].Sharded
}

// step makes a relation of some atoms, with the variables that the others or the head still need.
func (c *cutting) step(atoms, others []datalog.Atom) datalog.Atom {
	isReady := func(a datalog.Atom) bool {
		return isSafeTest(a) && lists.IsSubset(datalog.Variables(a), datalog.Variables(atoms...))
	}
	atoms = slices.Concat(atoms, lists.Filter(c.conditions, isReady))
	c.conditions = slices.DeleteFunc(c.conditions, isReady)
	kept := datalog.NeededOf(atoms, slices.Concat(others, c.negated, c.conditions), c.rule.Head)
	head := datalog.Over(c.rule.Head.Relation.Name+"_step", kept, atoms)
	head.Relation.Bag = c.rule.Head.Relation.CountsMatches()
	c.rules = append(c.rules, c.rule.With(head, atoms...))
	return head
}

// bridge joins a spread atom with replicated ones that may lead on to another spread atom, and
// reports whether there are any. One of the spread ones would otherwise go to every worker.
func (c *cutting) bridge() bool {
	for _, group := range datalog.Connected(c.body) {
		spread := lists.Filter(group, c.isSpread)
		if len(spread) < 2 {
			continue
		}
		for _, v := range datalog.Variables(spread...) {
			joined := lists.Filter(group, func(a datalog.Atom) bool { return a.Has(v) })
			if len(joined) > 1 && datalog.TypeIn(v, c.body).Kind != value.Tag {
				c.joinFirst(c.readable(joined, v), lists.Filter(c.body, func(a datalog.Atom) bool { return !a.Has(v) }))
				return true
			}
		}
	}
	return false
}

// readable returns the atoms, with any that is neither sharded nor replicated moved by v.
func (c *cutting) readable(atoms []datalog.Atom, v logic.Term) []datalog.Atom {
	return lists.Map(atoms, func(a datalog.Atom) datalog.Atom {
		if c.placements[a.Relation] == (catalog.Placement{}) {
			return c.movedBy(a, v, datalog.TypeIn(v, c.body))
		}
		return a
	})
}

// gather copies a spread atom that joins no other: to every worker for a product, or into shards of
// ours if it is a table that cannot be joined where it is.
func (c *cutting) gather() {
	spread := lists.Filter(c.body, c.isSpread)
	i := slices.IndexFunc(c.body, spread[len(spread)-1].Equal)
	c.body[i] = c.step([]datalog.Atom{c.body[i]}, lists.WithoutAt(c.body, i))
	copied := c.body[i].Relation
	c.placements[copied] = replicated
	if len(spread) == 1 {
		c.placements[copied] = placementOf(copied, make([]int, copied.Arity))
	}
}

// joinOn brings the spread atoms that have v together, and reports whether those are all there are.
// If not, it joins them first.
func (c *cutting) joinOn(v logic.Term) (isLast bool) {
	var group, rest []datalog.Atom
	for _, a := range c.body {
		if c.isSpread(a) && a.Has(v) {
			group = append(group, c.movedBy(a, v, datalog.TypeIn(v, c.body)))
		} else {
			rest = append(rest, a)
		}
	}
	if !slices.ContainsFunc(rest, c.isSpread) {
		c.body = slices.Concat(group, rest)
		return true
	}
	c.joinFirst(group, rest)
	return false
}

// joinFirst joins some atoms in a step, which it shards for the join that comes next.
func (c *cutting) joinFirst(group, rest []datalog.Atom) {
	step := c.step(group, rest)
	c.body = append([]datalog.Atom{step}, rest...)
	votes := make([]int, len(step.Args))
	if next, isJoined := c.busiest(c.body, c.isSpread); isJoined && step.Has(next) {
		votes[slices.Index(step.Args, next)]++
	}
	c.placements[step.Relation] = placementOf(step.Relation, votes)
}

// besideBody returns a negated atom on rows that lie with those of the body, which it may move for that.
func (c *cutting) besideBody(a datalog.Atom) datalog.Atom {
	if !c.isSpread(a) {
		return a
	}
	i := slices.IndexFunc(a.Args, func(t logic.Term) bool { return datalog.IsVariable(t) && datalog.TypeIn(t, c.body).Kind != value.Tag })
	if i < 0 { // it has only constants, so its few rows go to every worker
		positive := datalog.Atom{Relation: a.Relation, Args: a.Args}
		few := datalog.Over(a.Relation.Name+"_few", datalog.Variables(a), []datalog.Atom{positive})
		c.placements[few.Relation] = replicated
		c.rules = append(c.rules, c.rule.With(few, positive))
		few.Not = true
		return few
	}
	v, spread := a.Args[i], lists.Filter(c.body, c.isSpread)
	if len(spread) == 0 || slices.ContainsFunc(spread, func(b datalog.Atom) bool { return !c.liesBy(b, v) }) {
		step := c.step(c.body, nil)
		c.placements[step.Relation] = shardedBy(slices.Index(step.Args, v))
		c.body, spread = []datalog.Atom{step}, []datalog.Atom{step}
	}
	beside := spread[0].Relation
	return c.movedBy(a, v, beside.Types[c.placements[beside].Column])
}

// movedBy returns the atom on its relation, or on a copy, that is sharded by v as the given type.
// Workers agree on where a value lies only if they agree on its type.
func (c *cutting) movedBy(a datalog.Atom, v logic.Term, ofType value.Type) datalog.Atom {
	ofType = ofType.Settled()
	if c.liesBy(a, v) && a.Relation.Types[c.placements[a.Relation].Column] == ofType {
		return a
	}
	scan, kept := datalog.Atom{Relation: a.Relation, Args: datalog.Numbered(len(a.Args))}, datalog.Atom{Not: a.Not}
	for i, t := range a.Args {
		if t == datalog.Any() && a.Relation.Table != nil {
			scan.Args[i] = t
		} else {
			kept.Args = append(kept.Args, t)
		}
	}
	column, isWhole := slices.Index(kept.Args, v), len(kept.Args) == len(a.Args)
	key := move{a.Relation, column, ofType, !a.Not && c.rule.Head.Relation.CountsMatches()}
	if isWhole && c.moved[key] != nil {
		return kept.On(c.moved[key])
	}
	head := datalog.Over(a.Relation.Name+"_moved", datalog.Variables(scan), []datalog.Atom{scan})
	head.Relation.Bag = key.isBag
	head.Relation.Types[column], c.placements[head.Relation] = ofType, shardedBy(column)
	c.rules = append(c.rules, &datalog.Rule{Head: head, Body: []datalog.Atom{scan}})
	if isWhole {
		c.moved[key] = head.Relation
	}
	return kept.On(head.Relation)
}
