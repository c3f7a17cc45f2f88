package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// restrictions are all that the rest of the planner knows of a cluster. One server has none.
type restrictions struct {
	// isFlat keeps each query to one join. A subquery, a union, a sort, a DISTINCT or a recursion
	// would bring its rows to the coordinator.
	isFlat bool
	// lacksRowCounts is set where some statements do not report how many rows they wrote.
	lacksRowCounts bool
	// forListed is where a table of a few listed rows goes.
	forListed catalog.Placement
}

// spread has the planner put its tables on a cluster. The workers order their own joins, so it
// measures nothing, unless to explain. Nor could it: after an EXPLAIN, which is how PostgreSQL
// tells a table's size, Citus cannot use the reference tables that the transaction makes.
func (p *Planner) spread() {
	p.Program, p.placements = shard(p.Program)
	p.restrictions = restrictions{isFlat: true, lacksRowCounts: true, forListed: replicated}
	if !p.Explaining {
		p.Database = nil
	}
}

// shard prepares a program for a cluster. It says where each relation's rows go, and cuts each rule
// into steps that every worker can run on its own rows: in one step, all atoms that are not on
// every worker are sharded by one variable. Rows move only between steps. A guarded rule becomes a
// chain of semi-joins on its guard.
func shard(p *datalog.Program) (*datalog.Program, map[*datalog.Relation]catalog.Placement) {
	p = computedApart(p)
	s := &sharding{placements: map[*datalog.Relation]catalog.Placement{}, moved: map[move]*datalog.Relation{}}
	votes := map[*datalog.Relation][]int{}
	for _, r := range p.Relations() {
		votes[r] = make([]int, r.Arity)
	}
	for _, r := range p.Rules {
		v, isJoined := s.busiest(r.Body, func(a datalog.Atom) bool { return a.Relation.Rows == nil && !a.IsCondition() })
		for _, a := range r.Body {
			if isJoined && a.Has(v) {
				votes[a.Relation][slices.Index(a.Args, v)]++
			}
		}
	}
	for _, o := range p.Outputs { // it is sharded like its result, by its first value, so that it need not move again
		votes[o.Relation] = make([]int, o.Relation.Arity)
	}
	for r, count := range votes {
		s.placements[r] = placementOf(r, count)
	}
	for _, r := range s.withMatchesGathered(p) {
		s.cut(r)
	}
	return p.WithRules(s.rules), s.placements
}

type sharding struct {
	rules      []*datalog.Rule
	placements map[*datalog.Relation]catalog.Placement
	moved      map[move]*datalog.Relation
}

// move identifies a copy of a relation that is sharded otherwise.
type move struct {
	relation *datalog.Relation
	column   int
	ofType   value.Type
	isBag    bool
}

var replicated = catalog.Placement{Replicated: true}

func shardedBy(column int) catalog.Placement { return catalog.Placement{Sharded: true, Column: column} }

// placementOf shards a relation by the column that most joins use.
func placementOf(r *datalog.Relation, votes []int) catalog.Placement {
	if r.Table != nil {
		own := r.Table.Placement
		for i, v := range r.Values {
			if own.Sharded && v.Shape == nil && v.Columns[0] == own.Column && r.Table.Columns[own.Column].IsPlain() {
				return shardedBy(i)
			}
		}
		return catalog.Placement{Replicated: own.Replicated}
	}
	best := -1
	for i, t := range r.Types {
		if t.Kind != value.Tag && r.AggregateAt(i) == nil && (best < 0 || votes[i] > votes[best]) {
			best = i
		}
	}
	if r.Rows != nil || best < 0 {
		return replicated
	}
	return shardedBy(best)
}

// resultPlacement shards a result by its first value.
func (p *Planner) resultPlacement(r Result) catalog.Placement {
	switch {
	case !p.Cluster:
		return catalog.Placement{}
	case len(r.Columns) == 0:
		return replicated
	case r.Packed:
		return shardedBy(1)
	}
	return shardedBy(0)
}

// mainPosition returns the argument by which an atom meets the others on a term: its shard key if that
// is one, since Citus sees that shards lie together only if their own columns are compared.
func (p *Planner) mainPosition(a datalog.Atom, t logic.Term) (position int, isShardKey bool) {
	if placement := p.placements[a.Relation]; placement.Sharded && a.Args[placement.Column] == t {
		return placement.Column, true
	}
	return slices.Index(a.Args, t), false
}

func (s *sharding) isSpread(a datalog.Atom) bool { return !s.placements[a.Relation].Replicated }

// liesBy reports whether the atom's rows lie where the value of v says.
func (s *sharding) liesBy(a datalog.Atom, v logic.Term) bool {
	placement := s.placements[a.Relation]
	return placement.Sharded && a.Args[placement.Column] == v
}

// busiest returns the variable, other than a tag, that joins the most of the atoms that count.
func (s *sharding) busiest(body []datalog.Atom, counts func(datalog.Atom) bool) (logic.Term, bool) {
	var best logic.Term
	most := 0
	for _, v := range datalog.Variables(body...) {
		joined := lists.Filter(body, func(a datalog.Atom) bool { return counts(a) && a.Has(v) })
		settled := lists.Filter(joined, func(a datalog.Atom) bool { return s.liesBy(a, v) })
		score := 100*len(joined) + len(settled)
		if len(joined) > 1 && score > most && datalog.TypeIn(v, body).Kind != value.Tag {
			best, most = v, score
		}
	}
	return best, most > 0
}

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
	c.negated = lists.Filter(r.Body, func(a datalog.Atom) bool { return a.Not })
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
	later := datalog.Variables(slices.Concat(others, c.negated, c.conditions, []datalog.Atom{c.rule.Head})...)
	kept := lists.Filter(datalog.Variables(atoms...), func(v logic.Term) bool { return slices.Contains(later, v) })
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
	c.body[i] = c.step([]datalog.Atom{c.body[i]}, slices.Delete(slices.Clone(c.body), i, i+1))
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
