package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// isInclusion reports whether r says that one derived relation has all the rows of another.
func isInclusion(r *Rule) bool {
	return len(r.Body) == 1 && len(r.Or) == 0 && !r.Body[0].Not && r.Body[0].Relation.IsDerived() &&
		slices.Equal(r.Head.Args, r.Body[0].Args) && len(Variables(r.Head)) == len(r.Head.Args)
}

// hierarchy follows inclusions upwards, within a budget that keeps the whole pass about linear.
type hierarchy[T comparable] struct {
	parents map[T][]T
	budget  int
	// visited has the number of the last search that met each node.
	visited  map[T]int
	searches int
}

// above calls visit with each node that includes from, itself too, until that returns true.
func (h *hierarchy[T]) above(from T, visit func(T) bool) bool {
	if h.searches++; h.visited == nil {
		h.visited = map[T]int{}
	}
	for stack := []T{from}; len(stack) > 0 && h.budget > 0; h.budget-- {
		next := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; h.visited[next] == h.searches {
			continue
		}
		if h.visited[next] = h.searches; visit(next) {
			return true
		}
		stack = append(stack, h.parents[next]...)
	}
	return false
}

// minimiseByInclusions is minimise for a program too large for that. It reasons only with inclusions, of which a
// large ontology mostly consists: it drops a rule whose head includes one of its body atoms, and a
// body atom that includes another.
func minimiseByInclusions(p *Program) *Program {
	h := &hierarchy[*Relation]{parents: map[*Relation][]*Relation{}, budget: 200 * len(p.Rules)}
	for _, r := range p.Rules {
		if isInclusion(r) {
			h.parents[r.Body[0].Relation] = append(h.parents[r.Body[0].Relation], r.Head.Relation)
		}
	}
	implies := func(a, b Atom) bool {
		return !a.Not && !b.Not && slices.Equal(a.Args, b.Args) && h.above(a.Relation, func(r *Relation) bool { return r == b.Relation })
	}
	var rules []*Rule
	for _, r := range p.Rules {
		if len(r.Body) > 1 && slices.ContainsFunc(r.Body, func(a Atom) bool { return implies(a, r.Head) }) {
			continue
		}
		for i := len(r.Body) - 1; i >= 0 && len(r.Body) > 1; i-- {
			rest := slices.Delete(slices.Clone(r.Body), i, i+1)
			if slices.ContainsFunc(rest, func(a Atom) bool { return implies(a, r.Body[i]) }) {
				r = &Rule{Head: r.Head, Or: r.Or, Body: rest, Origins: r.Origins}
			}
		}
		rules = append(rules, r)
	}
	return p.WithRules(rules)
}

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
		for _, r := range s.Relations {
			own = climbed(own, r, s)
		}
		rules = append(rules, own...)
	}
	return Prune(p.WithRules(rules))
}

// packedInclusion returns the table of a packed rule of inclusions: its rows are (above, below).
func packedInclusion(r *Rule) *Relation {
	if len(r.Body) != 2 || r.Body[0].Relation != r.Head.Relation || r.Body[0].Not || r.Body[1].Relation.Rows == nil || len(r.Head.Args) == 0 {
		return nil
	}
	head, below := r.Head.Args, r.Body[0].Args
	if r.Head.Relation.Types[0].Kind != value.Tag || !slices.Equal(head[1:], below[1:]) || len(Variables(r.Head, r.Body[0])) != len(head)+1 ||
		!slices.Equal(r.Body[1].Args, []logic.Term{head[0], below[0]}) {
		return nil
	}
	return r.Body[1].Relation
}

func climbed(rules []*Rule, f *Relation, s *Stratum) []*Rule {
	i := slices.IndexFunc(rules, func(r *Rule) bool { return r.Head.Relation == f && packedInclusion(r) != nil })
	if i < 0 {
		return rules
	}
	inclusions := packedInclusion(rules[i])
	tags := []value.Type{{Kind: value.Tag}, {Kind: value.Tag}}
	above := &Relation{Name: "above", Arity: 2, Types: tags, level: f.level}
	given, heads := f.Like(f.Name+"_given"), &Relation{Name: "heads", Arity: 1, Types: tags[:1]}
	lower, middle, upper := logic.Var("Q"), logic.Var("M"), logic.Var("P")
	raised := func(a Atom) *Rule {
		head := Atom{Relation: f, Args: append([]logic.Term{upper}, a.Args[1:]...)}
		return &Rule{Head: head, Body: []Atom{a, pair(above, lower, upper, false)}, Satisfied: a.Relation == f}
	}

	var result []*Rule
	for j, r := range rules {
		switch {
		case j == i:
		case r.Head.Relation != f:
			result = append(result, r)
		case len(s.Recursions(r)) == 0:
			result = append(result, r.With(r.Head.On(given), r.Body...))
		default:
			own := tagsOfHead(r)
			if own == nil {
				return rules
			}
			heads.Rows, result = append(heads.Rows, own...), append(result, r)
		}
	}
	if heads.Rows = Distinct(heads.Rows); !hasFewAbove(heads.Rows, inclusions) {
		return rules
	}
	all := Atom{Relation: given, Args: append([]logic.Term{lower}, Numbered(f.Arity-1)...)}
	if heads.Rows != nil {
		result = append(result, raised(all.On(f)))
	}
	return append(result,
		raised(all),
		&Rule{Head: pair(above, lower, lower, false), Body: []Atom{all}},
		&Rule{Head: pair(above, lower, lower, false), Body: []Atom{{Relation: heads, Args: []logic.Term{lower}}}},
		&Rule{Head: pair(above, lower, upper, false), Body: []Atom{pair(above, lower, middle, false), pair(inclusions, upper, middle, false)}})
}

// tagsOfHead returns the tags that a packed rule derives, if its own constants tell.
func tagsOfHead(r *Rule) [][]logic.Term {
	tag := r.Head.Args[0]
	if !tag.IsVar() {
		return [][]logic.Term{{tag}}
	}
	var tags [][]logic.Term
	if table := r.Body[len(r.Body)-1]; table.Has(tag) {
		for _, row := range table.Relation.Rows {
			tags = append(tags, row[slices.Index(table.Args, tag):][:1])
		}
	}
	return tags
}

func hasFewAbove(tags [][]logic.Term, inclusions *Relation) bool {
	h := &hierarchy[string]{parents: map[string][]string{}, budget: 1000 + 30*len(inclusions.Rows)}
	for _, row := range inclusions.Rows {
		h.parents[row[1].Text] = append(h.parents[row[1].Text], row[0].Text)
	}
	for _, tag := range tags {
		h.above(tag[0].Text, func(string) bool { return false })
	}
	return h.budget > 0
}
