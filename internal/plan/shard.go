package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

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

// withMatchesGathered returns the rules with one for each aggregate. Where that had several, their
// matches first go into a table, which is sharded as the groups are.
func (s *sharding) withMatchesGathered(p *datalog.Program) []*datalog.Rule {
	var rules []*datalog.Rule
	definitions := p.ByHead()
	gathered := map[*datalog.Relation]*datalog.Relation{}
	for _, rule := range p.Rules {
		r := rule.Head.Relation
		if !r.IsAggregate() || len(definitions[r]) == 1 {
			rules = append(rules, rule)
			continue
		}
		if gathered[r] == nil {
			row := datalog.Atom{Relation: r, Args: datalog.Numbered(r.Arity)}
			types := lists.Map(lists.Indexes(r.Types), r.GivenType)
			gathered[r] = &datalog.Relation{Name: r.Name + "_matches", Arity: r.Arity, Types: types, Bag: r.CountsMatches()}
			s.placements[gathered[r]] = shardedBy(s.placements[r].Column)
			rules = append(rules, rule.With(row, row.On(gathered[r])))
		}
		rules = append(rules, rule.With(rule.Head.On(gathered[r]), rule.Body...))
	}
	return rules
}
