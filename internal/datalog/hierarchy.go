package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// closeHierarchy follows the inclusions of a packed relation once for each predicate, not for each fact:
//
//	f(P, X) :- f(Q, X), rules(P, Q).    becomes    f(P, X) :- f(Q, X), above(Q, P).
//
// and the facts that the recursion starts from are raised before it does. That saves a round for
// each level of the hierarchy. The relation above starts from the predicates that the data has, and
// from the heads of the other recursive rules if those have few above them.
func closeHierarchy(p *Program) *Program {
	var rules []*Rule
	for _, s := range p.Strata() {
		own := s.Rules
		for _, r := range s.Rules {
			if h, ok := asHierarchy(r); ok {
				own = h.closed(own, s)
			}
		}
		rules = append(rules, own...)
	}
	return Prune(p.WithRules(rules))
}

// hierarchy is a packed rule of inclusions.
type hierarchy struct {
	rule *Rule
	// table has a row for each inclusion, with the two tags in the columns lower and upper.
	table        *Relation
	lower, upper int
}

func asHierarchy(r *Rule) (hierarchy, bool) {
	f := r.Head.Relation
	i := slices.IndexFunc(r.Body, func(a Atom) bool { return a.Relation == f })
	if len(r.Body) != 2 || i < 0 || !f.holdsTags(0) {
		return hierarchy{}, false
	}
	included, table := r.Body[i], r.Body[1-i]
	differsOnlyInTag := slices.Equal(r.Head.Args[1:], included.Args[1:]) && len(Variables(r.Head, included)) == f.Arity+1
	h := hierarchy{
		rule: r, table: table.Relation,
		lower: slices.Index(table.Args, included.Args[0]), upper: slices.Index(table.Args, r.Head.Args[0]),
	}
	listsTags := h.table.Rows != nil && h.table.Arity == 2 && h.lower >= 0 && h.upper >= 0
	return h, differsOnlyInTag && listsTags
}

// closed returns the rules of a stratum with the hierarchy closed, or as they are if that does not pay.
func (h hierarchy) closed(rules []*Rule, s *Stratum) []*Rule {
	f := h.rule.Head.Relation
	given := f.Like(f.Name + "_given")
	heads := &Relation{Name: "heads", Arity: 1, Types: []value.Type{tagType}}
	var closed []*Rule
	for _, r := range rules {
		switch {
		case r == h.rule:
		case r.Head.Relation != f:
			closed = append(closed, r)
		case len(s.Recursions(r)) == 0:
			closed = append(closed, r.With(r.Head.On(given), r.Body...))
		default:
			tags := tagsOfHead(r)
			if tags == nil {
				return rules
			}
			heads.Rows = append(heads.Rows, tags...)
			closed = append(closed, r)
		}
	}
	heads.Rows = Distinct(heads.Rows)
	if !h.hasFewAbove(heads.Rows) {
		return rules
	}

	lower, middle, upper := logic.Var("Q"), logic.Var("M"), logic.Var("P")
	above := &Relation{Name: "above", Arity: 2, Types: []value.Type{tagType, tagType}}
	fact := func(r *Relation, tag logic.Term) Atom {
		return atomOf(r, append([]logic.Term{tag}, Numbered(f.Arity-1)...)...)
	}
	inclusion := atomOf(h.table, upper, upper)
	inclusion.Args[h.lower] = middle
	if heads.Rows != nil {
		raise := newRule(fact(f, upper), fact(f, lower), atomOf(above, lower, upper))
		raise.Satisfied = true
		closed = append(closed, raise)
	}
	return append(closed,
		newRule(fact(f, upper), fact(given, lower), atomOf(above, lower, upper)),
		newRule(atomOf(above, lower, lower), fact(given, lower)),
		newRule(atomOf(above, lower, lower), atomOf(heads, lower)),
		newRule(atomOf(above, lower, upper), atomOf(above, lower, middle), inclusion))
}

// tagsOfHead returns a row for each tag that a packed rule can derive, or nil if the rule does not list them.
func tagsOfHead(r *Rule) [][]logic.Term {
	tag := r.Head.Args[0]
	if !tag.IsVar() {
		return [][]logic.Term{{tag}}
	}
	i := slices.IndexFunc(r.Body, func(a Atom) bool { return !a.Not && a.Relation.Rows != nil && a.Has(tag) })
	if i < 0 {
		return nil
	}
	column := slices.Index(r.Body[i].Args, tag)
	var tags [][]logic.Term
	for _, row := range r.Body[i].Relation.Rows {
		tags = append(tags, row[column:column+1])
	}
	return tags
}

// hasFewAbove reports whether the closure of the tags is not much larger than the hierarchy itself.
func (h hierarchy) hasFewAbove(tags [][]logic.Term) bool {
	parents := digraph.Edges[string]{}
	for _, row := range h.table.Rows {
		parents.Add(row[h.lower].Text, row[h.upper].Text)
	}
	pairs := 0
	for _, tag := range tags {
		pairs += len(digraph.Reach(parents.From, tag[0].Text))
		if pairs > 1000+20*len(h.table.Rows) {
			return false
		}
	}
	return true
}
