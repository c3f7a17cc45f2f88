package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
)

// complete returns the query under the definitions of all that it reads, unless that is in tables.
func (p *Planner) complete(q Query, reads []*datalog.Relation) Query {
	if p.inTables {
		return q
	}
	needed, listed, strata := p.below(reads, func(r *datalog.Relation) bool { return p.tableOf(r).Kind == Named })
	var definitions []Definition
	for _, r := range listed {
		definitions = append(definitions, Definition{Table: p.tableOf(r), Query: p.listed(p.tableOf(r), r.Rows)})
	}
	for _, s := range strata {
		definitions = append(definitions, p.define(s, needed)...)
	}
	if len(definitions) == 0 {
		return q
	}
	return &With{Definitions: definitions, Query: q}
}

// below finds the relations that some need, as far as they are wanted. It returns them, those among
// them that no rule derives, and the strata of the others, each after those that it reads.
func (p *Planner) below(reads []*datalog.Relation, isWanted func(*datalog.Relation) bool) (needed map[*datalog.Relation]bool, listed []*datalog.Relation, strata []*datalog.Stratum) {
	needed = map[*datalog.Relation]bool{}
	need := func(r *datalog.Relation) {
		if needed[r] || r.Table != nil || !isWanted(r) {
			return
		}
		needed[r] = true
		if p.stratumOf[r] == nil {
			listed = append(listed, r)
		}
	}
	for _, r := range reads {
		need(r)
	}
	for _, s := range slices.Backward(p.strata) {
		if !slices.ContainsFunc(s.Relations, func(r *datalog.Relation) bool { return needed[r] }) {
			continue
		}
		strata = append(strata, s)
		for _, r := range relationsRead(s.Rules) {
			if !s.Has(r) {
				need(r)
			}
		}
	}
	slices.Reverse(strata)
	return needed, listed, strata
}

func relationsRead(rules []*datalog.Rule) []*datalog.Relation {
	var relations []*datalog.Relation
	for _, r := range rules {
		for _, a := range r.Body {
			if !a.IsCondition() {
				relations = append(relations, a.Relation)
			}
		}
	}
	return relations
}

// define returns the definitions of a stratum's relations, as far as they are needed.
func (p *Planner) define(s *datalog.Stratum, needed map[*datalog.Relation]bool) []Definition {
	if !s.IsRecursive() {
		r := s.Relations[0]
		if p.isSampled(r) {
			return []Definition{{Table: p.tableOf(r), Query: p.streamed(p.branches(s.Rules), p.tableOf(r))}}
		}
		// A planner may otherwise compute the few rows of a restricted relation anew for each row of a join.
		return []Definition{{Table: p.tableOf(r), Query: p.setOfRules(s.Rules, p.tableOf(r)), Once: r.Restricted || p.joinsOnComputed(s)}}
	}
	r := p.newRecursion(s)
	whole, feeding := r.table, s.Feeding()
	if feeding != nil {
		r.table = p.namedTable(s.Relations[0].Name+"_found", whole.Columns)
	}
	definitions := []Definition{r.define(s.Rules, p.usualMethod())}
	if feeding != nil {
		definitions = r.limited(definitions[0], whole, feeding)
	}
	for _, member := range s.Relations {
		if needed[member] && r.isShared() {
			definitions = append(definitions, Definition{Table: p.tableOf(member), Query: r.rowsOf(member, whole)})
		}
	}
	return definitions
}
